import { spawn } from 'node:child_process';
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { offlineEnvironment } from './offline-environment.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const BINARY = join(ROOT, 'dist/cli.mjs');

export interface Exit {
  code: number | null;
  stdout: string;
  stderr: string;
}

export interface RunOptions {
  env?: Record<string, string | undefined>;
  cwd?: string;
  input?: string;
}

/** None of the developer's ES_* variables, and a closed port in place of the default host. */
export const SHELL_ENVIRONMENT = { PATH: process.env.PATH, ES_HOST: 'http://127.0.0.1:9', ...offlineEnvironment };

export async function run(command: string, args: string[], { env, cwd, input }: RunOptions = {}): Promise<Exit> {
  const child = spawn(command, args, { cwd, env: { ...SHELL_ENVIRONMENT, ...env } });
  const closed = new Promise<number | null>((resolve, reject) => {
    child.on('close', resolve).on('error', () => reject(new Error(`This test needs ${command}, which did not start.`)));
  });
  child.stdin.on('error', () => {}).end(input);
  const [code, stdout, stderr] = await Promise.all([closed, text(child.stdout), text(child.stderr)]);
  return { code, stdout, stderr };
}

export function runBinary(args: string[], options?: RunOptions): Promise<Exit> {
  return run(process.execPath, [BINARY, ...args], options);
}

/** A folder that is removed when the current test ends. */
export function scratchFolder(): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'es-snapshot-check-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** The variable that makes Node run this module before the program. */
export function preload(source: string): { NODE_OPTIONS: string } {
  return { NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(source)}` };
}

/** The variable that sets a program's `Date.now()`, which runs on from there. */
export function clockAt(time: number): { NODE_OPTIONS: string } {
  return preload(`const real=Date.now,offset=${time}-real();Date.now=()=>real()+offset`);
}
