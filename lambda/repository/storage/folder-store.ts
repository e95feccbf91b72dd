import { open, opendir, stat } from 'node:fs/promises';
import { resolve, sep } from 'node:path';
import { codeOf } from '../../util/error-code.js';
import { errorMessage } from '../../util/phrases.js';
import { FOOTER_BYTES } from '../format/frame.js';
import { BlobError } from '../problem.js';
import { type BlobStore, basePath } from './blob-store.js';
import { ChecksumThreads } from './checksum-threads.js';
import type { BlobEntry } from './listing.js';

const PAGE_SIZE = 250;
const READ_BYTES = 2 * 1024 * 1024;

export function folderStore(location: string): BlobStore {
  const home = resolve(location).replaceAll(sep, '/').replace(/\/?$/, '/');
  const spareBuffers: Buffer[] = [];
  const threads = new ChecksumThreads();
  return {
    home,
    describe: (path) => path,
    registration: (root, base) => ({
      type: 'fs',
      settings: { location: root.replace(/(?<=.)\/$/, ''), ...basePath(base) },
    }),
    async *list(folder) {
      try {
        for await (const names of pagesOfNames(folder)) {
          const entries = await Promise.all(names.map((name) => entryOf(folder, name)));
          yield entries.filter((entry) => entry !== undefined);
        }
      } catch (error) {
        if (!isAbsent(error)) throw translate(error);
        // A mistyped path or a share that is not mounted says nothing about the backups.
        if (folder === home) throw new BlobError('unreadable', 'is not a folder that exists');
      }
    },
    read: (path) => translated(chunksOf(path, spareBuffers)),
    checksum: (path, signal) => translated(threads.checksum(path, FOOTER_BYTES, signal)),
    close: () => threads.close(),
  };
}

async function* translated<Item>(items: AsyncIterable<Item>): AsyncGenerator<Item> {
  try {
    yield* items;
  } catch (error) {
    throw translate(error);
  }
}

/** Buffers go back to `spare`, because fresh memory for each file costs more than reading it does. */
async function* chunksOf(path: string, spare: Buffer[]): AsyncGenerator<Buffer> {
  const file = await open(path);
  const buffer = spare.pop() ?? Buffer.allocUnsafe(READ_BYTES);
  try {
    for (;;) {
      const { bytesRead } = await file.read(buffer, 0, buffer.length);
      if (bytesRead === 0) return;
      yield buffer.subarray(0, bytesRead);
    }
  } finally {
    spare.push(buffer);
    await file.close();
  }
}

async function* pagesOfNames(folder: string): AsyncGenerator<string[]> {
  let names: string[] = [];
  for await (const { name } of await opendir(folder, { bufferSize: PAGE_SIZE })) {
    if (names.push(name) < PAGE_SIZE) continue;
    yield names;
    names = [];
  }
  yield names;
}

async function entryOf(folder: string, name: string): Promise<BlobEntry | undefined> {
  try {
    const stats = await stat(folder + name);
    if (stats.isDirectory()) return { name: `${name}/`, size: 0 };
    return stats.isFile() ? { name, size: stats.size } : undefined;
  } catch (error) {
    if (isAbsent(error)) return undefined;
    throw error;
  }
}

function isAbsent(error: unknown): boolean {
  return ['ENOENT', 'ENOTDIR', 'ELOOP'].includes(codeOf(error));
}

function translate(error: unknown): BlobError {
  if (isAbsent(error)) return new BlobError('missing', 'is missing');
  if (['EACCES', 'EPERM'].includes(codeOf(error))) return new BlobError('denied', `may not be read (${codeOf(error)})`);
  return new BlobError('unreadable', `could not be read (${errorMessage(error)})`);
}
