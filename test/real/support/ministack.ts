import { dirname } from 'node:path';
import { freeLoopbackUrl } from '../../support/cluster/loopback.js';
import { offlineEnvironment } from '../../support/offline-environment.js';
import { pythonTool } from './python.js';
import { inWorkspace } from './workspace.js';

/** An AWS stand-in that runs functions and alarms. The functions inherit its environment, and so reach only it. */
export async function startMinistack(): Promise<{ url: string; stop(): Promise<void> }> {
  const program = await pythonTool('ministack');
  const { origin: url, port } = await freeLoopbackUrl();
  return inWorkspace('ministack', async (workspace) => {
    workspace.start(program, [], {
      cwd: workspace.folder,
      env: {
        ...offlineEnvironment,
        AWS_ENDPOINT_URL: url,
        PATH: `${dirname(process.execPath)}:${process.env.PATH}`,
        TMPDIR: workspace.folder,
        BIND_HOST: '127.0.0.1',
        MINISTACK_HOST: '127.0.0.1',
        GATEWAY_PORT: port,
        LAMBDA_EXECUTOR: 'local',
        SFTP_ENABLED: '0',
        IOT_MTLS_ENABLED: '0',
        DOCKER_HOST: `unix://${workspace.folder}/none.sock`,
      },
    });
    await workspace.waitFor(() => fetch(`${url}/_ministack/health`).catch(() => undefined));
    return { url, stop: workspace.remove };
  });
}
