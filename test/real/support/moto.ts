import { offlineEnvironment } from '../../support/offline-environment.js';
import { pythonTool } from './python.js';
import { inWorkspace } from './workspace.js';

export interface Moto {
  /** For AWS_ENDPOINT_URL or a client's `endpoint`. S3 also needs `forcePathStyle`. */
  url: string;
  stop(): Promise<void>;
}

export async function startMoto(): Promise<Moto> {
  const program = await pythonTool('moto_server');
  return inWorkspace('moto', async (workspace) => {
    const { AWS_ENDPOINT_URL: _, ...offline } = offlineEnvironment;
    workspace.start(program, ['-H', '127.0.0.1', '-p', '0'], {
      cwd: workspace.folder,
      env: { PATH: process.env.PATH, TMPDIR: workspace.folder, PYTHONUNBUFFERED: '1', ...offline },
    });
    const url = await workspace.waitFor((output) => /Running on (http:\/\/127\.0\.0\.1:\d+)/.exec(output)?.[1]);
    return { url, stop: workspace.remove };
  });
}
