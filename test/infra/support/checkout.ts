import { execFile } from 'node:child_process';
import { symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { cdkJson, scratchFolder } from './templates.js';

/** A checkout without anyone's config file. The bundles are built already, and other tests are using them. */
export function checkout(files: Record<string, string> = {}): string {
  const folder = scratchFolder();
  for (const name of ['infra', 'node_modules']) symlinkSync(resolve(name), join(folder, name));
  const all = { 'cdk.json': JSON.stringify({ ...cdkJson, build: undefined }), ...files };
  for (const [name, content] of Object.entries(all)) writeFileSync(join(folder, name), content);
  return folder;
}

export function cdkIn(cwd: string, args: string[], environment = {}) {
  const cdk = [resolve('node_modules/aws-cdk/bin/cdk'), ...args, '--no-notices', '--no-lookups'];
  const env = { ...process.env, CDK_HOME: cwd, CI: undefined, ...environment };
  return promisify(execFile)(process.execPath, cdk, { cwd, env });
}
