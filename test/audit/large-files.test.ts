import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { closeSync, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { folderStore } from '../../lambda/repository/storage/folder-store.js';
import { Storage } from '../../lambda/repository/storage/storage.js';
import { runBinary, scratchFolder } from '../support/binary.js';
import { encodeSmile, framed, sealed } from './support/encode.js';
import { writeTree } from './support/files.js';
import { repositoryOf } from './support/jobs.js';

/** Large enough for a thread of its own. */
const WHOLE = sealed(randomBytes(5_000_001));
const CHECKSUM = WHOLE.readUInt32BE(WHOLE.length - 4).toString(36);

function flippedAt(position: number): Buffer {
  const bytes = Buffer.from(WHOLE);
  bytes[position] ^= 1;
  return bytes;
}

function storageIn(folder: string, timeout = 10_000): Storage {
  const store = folderStore(folder);
  onTestFinished(store.close);
  return new Storage(store, { concurrency: 4, timeout }, Date.now() + 60_000);
}

async function verdictOn(storage: Storage, path: string): Promise<string> {
  try {
    (await storage.checkData([path], WHOLE.length, () => {})).verifyData(CHECKSUM);
    return 'whole';
  } catch (error) {
    return error.kind;
  }
}

it('threads judge large files as the main thread would, one after another and side by side', async () => {
  const folder = scratchFolder();
  const changed = [0, 256 * 1024, WHOLE.length - 17, WHOLE.length - 16, WHOLE.length - 1].map(flippedAt);
  const resized = [WHOLE.subarray(0, -1), WHOLE.subarray(0, 5), Buffer.alloc(0), Buffer.concat([WHOLE, Buffer.of(0)])];
  const contents = [WHOLE, ...changed, ...resized, undefined, WHOLE];
  for (const [n, bytes] of contents.entries()) if (bytes) writeFileSync(join(folder, `${n}`), bytes);
  const storage = storageIn(folder);

  const verdicts = await Promise.all(contents.map((_, n) => verdictOn(storage, join(folder, `${n}`))));
  expect(verdicts).toEqual(['whole', ...Array(9).fill('corrupt'), 'missing', 'whole']);
  expect(await verdictOn(storage, folder)).toBe('unreadable');
});

it('a share that hangs is given up on, and is no damage', async () => {
  const pipe = join(scratchFolder(), 'pipe');
  execFileSync('mkfifo', [pipe]);
  // While this end is open and silent, a read waits.
  const writer = openSync(pipe, 'r+');
  const verdict = await verdictOn(storageIn(pipe, 300), pipe);
  closeSync(writer);
  expect(verdict).toBe('unreadable');
});

it.each([
  ['whole', WHOLE, 0],
  ['changed', flippedAt(4_000_000), 2],
])('the binary reads a large file that is %s', async (_, bytes, status) => {
  const root = scratchFolder();
  writeTree(root, repositoryOf([{ name: 'nightly', daysAgo: 0, indices: ['a'] }]).files);
  const files = [{ name: '__0', length: WHOLE.length, checksum: CHECKSUM }];
  writeFileSync(join(root, 'indices/a/0/__0'), bytes);
  writeFileSync(join(root, 'indices/a/0/snap-nightly.dat'), framed('snapshot', encodeSmile({ files })));
  const { stdout, stderr } = await runBinary(['audit', root, '--read-data=100', '--format=json', '--verbose']);

  expect(JSON.parse(stdout)).toMatchObject({ status, coverage: { bytesRead: WHOLE.length } });
  expect(stderr).toMatch(/ok +READ .*__0\n/);
});
