import { join } from 'node:path';
import { cachedFolder } from './cache.js';
import { runTool } from './run-tool.js';

/** The folder of a package that is no dependency of ours, installed on first use. */
export async function npmPackage(name: string, version: string): Promise<string> {
  const folder = await cachedFolder(`${name}-${version}`, async (prefix) => {
    const flags = ['--prefix', prefix, '--ignore-scripts', '--no-audit', '--no-fund'];
    await runTool('npm', ['install', ...flags, `${name}@${version}`], `Installing ${name} needs npm.`, prefix);
  });
  return join(folder, 'node_modules', name);
}
