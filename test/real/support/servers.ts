import { join } from 'node:path';
import type { ClientOptions } from './client.js';
import { DISTRIBUTIONS, distribution, type ServerIdentity } from './distributions.js';
import { type LaunchOptions, launch, makeServerFolder } from './launch.js';
import { borrowOwnServer, identifyOwnServer } from './own-server.js';
import { type RealServer, serverHandle } from './server-handle.js';
import { inWorkspace } from './workspace.js';

export type { RealServer };

const ownServer = await identifyOwnServer();

/** The servers that a test should cover: the five minimal builds, or the one that TEST_SERVER_URL names. */
export const SERVERS: ServerIdentity[] = ownServer
  ? [ownServer]
  : DISTRIBUTIONS.map(({ id, product, version }) => ({ id, product, version }));

/** All the servers, except in CI, whose time allows a long suite only these. */
export function inCiOnly(...ids: string[]): ServerIdentity[] {
  return process.env.TEST_FEWER_SERVERS && !ownServer ? SERVERS.filter(({ id }) => ids.includes(id)) : SERVERS;
}

export interface ServerOptions extends Omit<LaunchOptions, 'settings'> {
  /** Added to the server's configuration file. A function is given the `repositoryRoot`. */
  settings?: LaunchOptions['settings'] | ((repositoryRoot: string) => LaunchOptions['settings']);
  /** Another server's `repositoryRoot`, to share its repositories. The folder goes when that server stops. */
  repositoryRoot?: string;
  /** How to get in, when `settings` turn security on. */
  access?: ClientOptions;
  /** What to wait for, beside a green cluster. */
  isReady?(server: RealServer): Promise<boolean>;
}

export async function startServer(id: string, options: ServerOptions = {}): Promise<RealServer> {
  if (id === ownServer?.id) {
    if (Object.keys(options).length === 0) return borrowOwnServer(ownServer);
    throw new Error('This test needs a server with settings of its own, so it cannot run on TEST_SERVER_URL.');
  }
  const build = distribution(id);
  return inWorkspace(id, async (workspace) => {
    const { repositoryRoot = join(workspace.folder, 'repositories'), access = {}, prepare, fullSpeed } = options;
    await makeServerFolder(repositoryRoot);
    const own = typeof options.settings === 'function' ? options.settings(repositoryRoot) : options.settings;
    const settings = { 'path.repo': repositoryRoot, ...own };
    const port = await launch(build, workspace, { settings, prepare, fullSpeed });
    const url = `${access.tls ? 'https' : 'http'}://127.0.0.1:${port}`;
    const { product, version } = build;
    const server = serverHandle({ id, product, version, url, access, repositoryRoot, stop: workspace.remove });
    await workspace.waitFor(
      async () => (await server.request('GET', '/_cluster/health')).body.status === 'green' || undefined,
    );
    await workspace.waitFor(async () => ((await options.isReady?.(server)) ?? true) || undefined);
    return server;
  });
}
