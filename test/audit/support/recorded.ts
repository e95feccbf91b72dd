import { readFileSync } from 'node:fs';
import { unzipSync } from 'fflate';
import { BlobError } from '../../../lambda/repository/problem.js';
import { type BlobStore, basePath } from '../../../lambda/repository/storage/blob-store.js';
import { type Files, namesIn } from './files.js';

export const RECORDED = ['es-7.10', 'es-7.17', 'es-8.19', 'os-2.19', 'os-3.6'];

/** Soon after the recordings were made, so that the audit does not find them abandoned. */
export const RECORDED_AT = Date.parse('2026-12-19T12:00Z');

const archives = new Map<string, Record<string, Uint8Array>>();

/** A repository that a real server wrote (see test/real/audit/record.ts), in memory and free to be damaged. */
export function recorded(id: string) {
  if (!archives.has(id)) archives.set(id, unzipSync(readFileSync(new URL(`../recorded/${id}.zip`, import.meta.url))));
  const entries = Object.entries(archives.get(id));
  const files: Files = new Map(entries.map(([path, bytes]) => [path, Buffer.from(bytes)]));
  const truth = JSON.parse(String(files.get('truth.json')));
  files.delete('truth.json');
  const home = truth.home && `${truth.home}/`;
  const matching = (pattern: RegExp) => [...files.keys()].filter((path) => pattern.test(path));
  const [cataloguePath] = matching(new RegExp(`^${home}index-\\d+$`));
  const catalogue = JSON.parse(String(files.get(cataloguePath)));
  const uuidOf = (name: string): string => catalogue.snapshots.find((snapshot) => snapshot.name === name).uuid;

  return {
    files,
    home,
    truth,
    cataloguePath,
    catalogue,
    uuidOf,
    matching,
    store: memoryStore(files, home),
    /** The paths in an index's folders, wherever they are, that go on like `rest`. */
    inIndex: (name: string, rest: string) => matching(new RegExp(`indices/${catalogue.indices[name].id}/${rest}`)),
    saveCatalogue: (path = cataloguePath) => files.set(path, Buffer.from(JSON.stringify(catalogue))),
  };
}

export function memoryStore(files: Files, home = ''): BlobStore {
  return {
    home,
    describe: (path) => `s3://bucket/${path}`,
    registration: (root, base) => ({ type: 's3', settings: { bucket: 'bucket', ...basePath(root + base) } }),
    async *list(folder) {
      yield namesIn(files, folder).map((name) => ({ name, size: files.get(folder + name)?.length ?? 0 }));
    },
    async *read(path) {
      const bytes = files.get(path);
      if (!bytes) throw new BlobError('missing', 'is missing');
      yield bytes;
    },
    close() {},
  };
}

/** Calls `before` ahead of every request; it may change the files, throw or hang. */
export function watched(store: BlobStore, before: (path: string, kind: 'list' | 'read') => unknown): BlobStore {
  return {
    ...store,
    async *list(folder, signal) {
      await before(folder, 'list');
      yield* store.list(folder, signal);
    },
    async *read(path, signal) {
      await before(path, 'read');
      yield* store.read(path, signal);
    },
  };
}
