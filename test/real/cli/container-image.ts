import { spawn } from 'node:child_process';
import { chmodSync, cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { type Exit, ROOT, scratchFolder } from '../../support/binary.js';
import { offlineEnvironment } from '../../support/offline-environment.js';
import { runTool } from '../support/run-tool.js';

const PATH = '/usr/local/bin:/usr/bin:/usr/sbin:/bin';
const NEEDS = 'The container tests need Linux, buildah, and root or sudo.';

/** What a runtime is told to start. `mounts` gives the folder for each path, as `buildah run --volume` takes it. */
export interface ContainerRun {
  command?: string[];
  args?: string[];
  env?: Record<string, string>;
  mounts?: string[];
}

export type Image = Awaited<ReturnType<typeof buildImage>>;

function withRoot(words: string[]): [string, string[]] {
  return process.getuid() === 0 ? [words[0], words.slice(1)] : ['sudo', ['-n', ...words]];
}

export const asRoot = (...words: string[]) => runTool(...withRoot(words), NEEDS);

function start(words: string[]) {
  const child = spawn(...withRoot(words), { stdio: ['ignore', 'pipe', 'pipe'] });
  const closed = new Promise<number | null>((resolve, reject) => child.on('close', resolve).on('error', reject));
  const exit = Promise.all([closed, text(child.stdout), text(child.stderr)]);
  return { pid: child.pid, exit: exit.then(([code, stdout, stderr]): Exit => ({ code, stdout, stderr })) };
}

/** Builds the real Containerfile. No base can be pulled, so it gets one with only Node, sh and install. */
export async function buildImage() {
  const folder = mkdtempSync(join(tmpdir(), 'es-snapshot-check-image-'));
  const remove = () => asRoot('rm', '-rf', folder);
  const storage = ['--storage-driver', 'vfs', '--root', join(folder, 'root'), '--runroot', join(folder, 'run')];
  const buildah = async (...args: string[]) => (await asRoot('buildah', ...storage, ...args)).trim();
  try {
    const base = await buildah('from', 'scratch');
    await buildah('copy', base, await baseFiles(join(folder, 'base')), '/');
    await buildah('config', '--env', `PATH=${PATH}`, base);
    await buildah('commit', '--rm', base, 'base');
    await buildah('build', '--isolation', 'chroot', '--pull-never', '--build-arg', 'BASE=base', '-t', 'ours', ROOT);
  } catch (error) {
    await remove();
    throw error;
  }
  const { config } = JSON.parse(await buildah('inspect', '--type', 'image', 'ours')).OCIv1;
  const container = await buildah('from', '--pull-never', 'ours');
  const root = await buildah('mount', container);
  const wordsOf = ({ command = config.Entrypoint, args = [] }: ContainerRun) => [...command, ...args];
  const variablesOf = ({ env }: ContainerRun) =>
    Object.entries({ ...offlineEnvironment, ...env }).map(([name, value]) => `${name}=${value}`);

  return {
    user: config.User as string,
    root,
    remove,
    /** The log goes through a file, because buildah's relay now and then drops a container's last output. */
    async run(run: ContainerRun): Promise<{ code: number | null; log: string }> {
      const logs = scratchFolder();
      chmodSync(logs, 0o777);
      const flags = [
        ...variablesOf(run).flatMap((variable) => ['--env', variable]),
        ...[...(run.mounts ?? []), `${logs}:/run/logs`].flatMap((mount) => ['--volume', mount]),
      ];
      const words = ['sh', '-c', 'exec "$@" >/run/logs/log 2>&1', 'sh', ...wordsOf(run)];
      const { code, stderr } = await start([
        'buildah',
        ...storage,
        'run',
        '--isolation=chroot',
        ...flags,
        container,
        '--',
        ...words,
      ]).exit;
      if (!existsSync(join(logs, 'log'))) throw new Error(`buildah did not start the container: ${stderr}`);
      return { code, log: readFileSync(join(logs, 'log'), 'utf8') };
    },
    /** Under buildah's chroot the program is not process 1, so this gives it a process namespace. It mounts no volume. */
    startAsProcessOne(run: ContainerRun) {
      const [uid, gid] = config.User.split(':');
      const unshare = [
        'unshare',
        '--pid',
        '--fork',
        '--mount-proc',
        `--root=${root}`,
        `--setuid=${uid}`,
        `--setgid=${gid}`,
      ];
      const { pid, exit } = start(['env', '-i', ...config.Env, ...variablesOf(run), ...unshare, ...wordsOf(run)]);
      let hasEnded = false;
      const ended = exit.finally(() => (hasEnded = true));
      async function signal(name: string): Promise<Exit> {
        if (!hasEnded) await asRoot('sh', '-c', `kill -s ${name} ${processOneBelow(pid)}`);
        return ended;
      }
      onTestFinished(async () => void (await signal('KILL')));
      return { stop: () => signal('TERM') };
    },
  };
}

/** Follows our own child down, through sudo and unshare, to the process that is number 1 in its namespace. */
function processOneBelow(pid: number | string): string {
  if (/^NSpid:\s.*\d\s1$/m.test(readFileSync(`/proc/${pid}/status`, 'utf8'))) return String(pid);
  const [child] = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ');
  if (!child) throw new Error('The container is not running.');
  return processOneBelow(child);
}

async function baseFiles(folder: string): Promise<string> {
  const programs = {
    '/usr/local/bin/node': process.execPath,
    '/bin/sh': '/bin/sh',
    '/bin/install': '/usr/bin/install',
  };
  mkdirSync(folder);
  for (const [path, source] of Object.entries(programs)) {
    cpSync(realpathSync(source), join(folder, path));
    for (const library of (await runTool('ldd', [source], NEEDS)).match(/\/\S+/g)) {
      cpSync(realpathSync(library), join(folder, library));
    }
  }
  return folder;
}
