import { cpSync, symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import manifest from '../../../package.json' with { type: 'json' };
import { ROOT } from '../../support/binary.js';
import { runTool } from '../support/run-tool.js';

const NOT_SOURCE = /^(\.git|node_modules|dist|cdk\.out|coverage)$/;

export const QUIET = ['--prefer-offline', '--no-audit', '--no-fund'];

export const tool = (command: string, args: string[], cwd: string) =>
  runTool(command, args, `This test needs ${command}.`, cwd);

export const ownTool = (name: string) => join(ROOT, 'node_modules/.bin', name);

export const sourceIn = (folder: string) => join(folder, 'source');
export const tarballIn = (folder: string) => join(folder, `${manifest.name}-${manifest.version}.tgz`);

/** Packing builds, so it happens in a copy: other tests are running from this checkout's dist/. */
export async function packInto(folder: string): Promise<void> {
  const source = sourceIn(folder);
  cpSync(ROOT, source, { recursive: true, filter: (path) => !NOT_SOURCE.test(relative(ROOT, path)) });
  const identity = ['-c', 'user.name=Test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false'];
  for (const args of [['init'], ['add', '.'], [...identity, 'commit', '-m', 'Copy']]) await tool('git', args, source);
  symlinkSync(join(ROOT, 'node_modules'), join(source, 'node_modules'));
  await tool('npm', ['pack', '--pack-destination', folder], source);
}
