import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  chownSync,
  copyFileSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { StateFile } from '../../cli/state/state-file.js';
import { BINARY, preload, ROOT, run, scratchFolder } from '../support/binary.js';
import { serve } from '../support/check.js';
import { healthyCluster } from '../support/cluster/index.js';

const HEADER = '{"kind":"es-snapshot-check state","version":';
let path: string;
const neighbours = () => readdirSync(dirname(path)).sort();

beforeEach(() => {
  path = join(scratchFolder(), 'state');
});

test('keeps values between runs, in a private file with a version', async () => {
  await new StateFile(path).write('size#orders', { bytes: 1 });

  expect(await new StateFile(path).read('size#orders')).toEqual({ revision: 1, value: { bytes: 1 } });
  expect(readFileSync(path, 'utf8').startsWith(`${HEADER}1,`)).toBe(true);
  expect(statSync(path).mode & 0o777).toBe(0o600);
  expect(neighbours()).toEqual(['state']);
});

test('refuses a write that expects an older revision', async () => {
  const [first, second] = [new StateFile(path), new StateFile(path)];

  expect([await first.write('k', 'a', 0), await second.write('k', 'b', 0)]).toEqual([true, false]);
  expect(await second.write('k', 'c', 1)).toBe(true);
  expect(await first.read('k')).toEqual({ revision: 2, value: 'c' });
});

test('overlapping processes lose none of each other’s writes', async () => {
  const script = `
    import { StateFile } from './cli/state/state-file.ts';
    const store = new StateFile(process.env.FILE);
    for (let done = 0; done < 25; ) {
      const { value = 0, revision = 0 } = (await store.read('count')) ?? {};
      if (await store.write('count', value + 1, revision)) done++;
    }`;
  const options = { cwd: ROOT, env: { FILE: path } };
  const count = () => run(process.execPath, ['--import=tsx', '--input-type=module', '-e', script], options);

  expect((await Promise.all([count(), count(), count()])).map(({ code }) => code)).toEqual([0, 0, 0]);
  expect((await new StateFile(path).read('count'))?.value).toBe(75);
});

/** Starts a process that takes the lock and keeps it. */
async function holdLock() {
  const script = `
    import { withLock } from './cli/state/lock.ts';
    await withLock(process.env.FILE, () => {
      console.log('held');
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 30_000);
    });`;
  const holder = spawn(process.execPath, ['--import=tsx', '--input-type=module', '-e', script], {
    cwd: ROOT,
    env: { FILE: path },
  });
  onTestFinished(() => void holder.kill('SIGKILL'));
  await once(holder.stdout, 'data');
  return holder;
}

test('waits for a run that has held the lock for a minute, reads meanwhile, and takes over once it is killed', async () => {
  await new StateFile(path).write('k', 1);
  const holder = await holdLock();
  const aMinuteAgo = Date.now() / 1000 - 60;
  utimesSync(`${path}.lock`, aMinuteAgo, aMinuteAgo);
  const writing = new StateFile(path).write('k', 2);

  expect(await Promise.race([writing, sleep(200, 'waits')])).toBe('waits');
  expect((await new StateFile(path).read('k'))?.value).toBe(1);
  holder.kill('SIGKILL');
  expect(await writing).toBe(true);
  expect(neighbours()).toEqual(['state']);
});

test.each([
  ["an earlier release's", (lock) => mkdirSync(lock)],
  ["another machine's", (lock) => writeFileSync(lock, '{"machine":"other","pid":1}')],
])('takes over %s lock once it is old', async (_, leave) => {
  leave(`${path}.lock`);
  utimesSync(`${path}.lock`, 0, 0);

  expect(await new StateFile(path).write('k', 1)).toBe(true);
  expect(neighbours()).toEqual(['state']);
});

test("a run that lost the lock writes nothing, and leaves the new holder's lock", async () => {
  const store = new StateFile(path);
  const losesTheLock = { toJSON: () => writeFileSync(`${path}.lock`, 'another') ?? 1 };

  await expect(store.write('k', losesTheLock)).rejects.toThrow('took over');
  expect([await store.read('k'), neighbours()]).toEqual([undefined, ['state', 'state.lock']]);
});

describe.runIf(process.getuid?.() === 0)('a run under sudo', () => {
  const SERVICE = 65534;

  test.each([
    ['a sound file', (file) => new StateFile(file).prepare()],
    ['a damaged one', (file) => writeFileSync(file, '{"ki')],
  ])('leaves %s to its owner', async (_, create) => {
    await create(path);
    chownSync(path, SERVICE, SERVICE);
    await new StateFile(path).write('k', 1);

    expect(statSync(path)).toMatchObject({ uid: SERVICE, gid: SERVICE });
  });

  test("gives a new file and its folder to the owner of the service's folder", async () => {
    chownSync(dirname(path), SERVICE, SERVICE);
    await new StateFile(`${path}/new`).write('k', 1);

    expect([path, `${path}/new`].map((made) => statSync(made).uid)).toEqual([SERVICE, SERVICE]);
  });

  test("that left the file root's makes the service warn", async () => {
    await new StateFile(path).prepare();
    chownSync(dirname(path), SERVICE, SERVICE);
    const binary = join(dirname(path), 'cli.mjs');
    copyFileSync(BINARY, binary);
    const { url } = await serve(healthyCluster());
    const asService = preload(`process.setuid(${SERVICE})`);
    const { code, stdout } = await run(process.execPath, [binary, '--host', url, '--state-file', path], {
      env: asService,
    });

    expect([code, stdout]).toEqual([1, expect.stringContaining('chown')]);
  });
});

test('takes an empty file, a missing folder or a link for a fresh start', async () => {
  writeFileSync(path, '');
  symlinkSync('target', `${path}-link`);

  for (const file of [path, `${path}-folder/deep/state`, `${path}-link`]) {
    const store = new StateFile(file);
    expect([await store.prepare(), store.findings]).toEqual([true, []]);
  }
  expect(neighbours()).toContain('target');
});

test.each([
  ['cut short', `${HEADER}1,"items":{"a`],
  ['cut inside its header', '{"ki'],
  ['zeroed', '\0'.repeat(64)],
  ['of the wrong shape', `${HEADER}1,"items":{"a":1}}`],
])('reports a file that is %s, keeps its bytes and rebuilds it', async (_, content) => {
  writeFileSync(path, content);
  const store = new StateFile(path);

  expect(await store.prepare()).toBe(true);
  expect(store.findings).toMatchObject([{ id: 'state_file_damaged', severity: 'INFO' }]);
  expect(readFileSync(join(dirname(path), neighbours()[1]), 'utf8')).toBe(content);
  expect(JSON.parse(readFileSync(path, 'utf8')).items).toEqual({});
});

test.each([
  ['other JSON', '{"name":"my-app","version":1}', 'something other'],
  ['JSON lines', '{"a":1}\n{"a":2}\n', 'something other'],
  ['a config file', 'cluster.name: orders\n', 'something other'],
  ['a newer format', `${HEADER}2,"items":[]}`, 'a newer es-snapshot-check'],
])('leaves %s as it is', async (_, content, reason) => {
  writeFileSync(path, content);
  const store = new StateFile(path);

  expect(await store.prepare()).toBe(false);
  await expect(store.write('k', 1)).rejects.toThrow(reason);
  expect(store.findings).toMatchObject([{ id: 'state_file_unusable', message: expect.stringContaining(reason) }]);
  expect([readFileSync(path, 'utf8'), neighbours()]).toEqual([content, ['state']]);
});
