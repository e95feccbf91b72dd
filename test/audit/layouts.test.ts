import { createHash } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { encodeSmile, framed } from './support/encode.js';
import { flipped } from './support/files.js';
import { memoryStore, recorded } from './support/recorded.js';
import { audit, snapshotsThatAre, verdicts } from './support/run.js';

const scrambled = (bytes: Buffer) =>
  createHash('shake256', { outputLength: bytes.length + 28 })
    .update(bytes)
    .digest();
const moved = (files, rename: (path: string) => string) =>
  new Map([...files].map(([path, bytes]) => [rename(path), bytes]));

describe('a layout that the audit does not know', () => {
  const fileList = ({ inIndex, uuidOf }) => inIndex('constructor', `0/snap-${uuidOf('nightly-2')}`)[0];

  it.each([
    ['encrypted', ({ files }) => files.forEach((bytes, path) => void files.set(path, scrambled(bytes)))],
    ['an encrypted repository', ({ files }) => files.set('.encryption-metadata/key', Buffer.alloc(1))],
    [
      'is encrypted or',
      ({ files, matching }) => matching(/\.dat$/).map((path) => files.set(path, scrambled(files.get(path)))),
    ],
    [
      'needs version 10.2.0',
      (repo) => Object.assign(repo.catalogue, { min_version: '10.2.0' }) && repo.saveCatalogue(),
    ],
    [
      'path type that is not known (7)',
      (repo) => Object.assign(repo.catalogue.indices.orders, { shard_path_type: 7 }) && repo.saveCatalogue(),
    ],
    [
      'unexpected content at indices',
      (repo) => Object.assign(repo.catalogue.indices.orders, { id: '../..' }) && repo.saveCatalogue(),
    ],
    [
      'leads to only 2',
      (repo) => Object.assign(repo.catalogue.indices.événements, { snapshots: [] }) && repo.saveCatalogue(),
    ],
    [
      'Elasticsearch 5.0 to 5.4, which is too old',
      (repo) =>
        Object.assign(repo.catalogue, {
          min_version: undefined,
          indices: { a: { id: 'b', snapshots: [{ name: 'c', uuid: 'd' }] } },
        }) && repo.saveCatalogue(),
    ],
    ['version 2', (repo) => repo.files.set(fileList(repo), framed('snapshot', encodeSmile({ files: [] }), 2))],
    ['compression', (repo) => repo.files.set(fileList(repo), framed('snapshot', Buffer.from('LZ4\0....')))],
    [
      'unexpected content at files',
      (repo) => repo.files.set(fileList(repo), framed('snapshot', encodeSmile({ blobs: [] }))),
    ],
  ])('is UNKNOWN and says "%s"', async (words, change) => {
    const repository = recorded('es-8.19');
    change(repository);

    const report = await audit(repository.store);

    expect(verdicts(report)).toEqual(['UNKNOWN layout_unknown']);
    expect(report.messages[0]).toContain(words);
  });

  it.each(['shallow-v1', 'shallow-v2'])("includes OpenSearch's %s copies", async (id) => {
    const report = await audit(recorded(id).store);

    expect(verdicts(report)).toEqual(['UNKNOWN layout_unknown']);
    expect(report.messages[0]).toContain('shallow copy');
  });

  it('includes a location that lacks the base path', async () => {
    const report = await audit(memoryStore(recorded('os-2.19').files));

    expect(verdicts(report)).toEqual(['UNKNOWN layout_unknown']);
    expect(report.messages[0]).toMatch(/lacks the base path .*prod\//);
  });
});

describe('hashed paths', () => {
  it('are found in a copy under another path', async () => {
    const { files, home } = recorded('os-3.6');
    expect(
      (
        await audit(
          memoryStore(
            moved(files, (path) => `a/b/${path}`),
            `a/b/${home}`,
          ),
          { all: true },
        )
      ).label,
    ).toBe('OK');
  });

  it.each([
    ['lost', (files, path) => files.delete(path)],
    ['garbled', (files, path) => files.set(path, flipped(files.get(path), files.get(path).indexOf('search')))],
  ])('are found when the path files are %s', async (_, harm) => {
    const { files, store, matching } = recorded('os-3.6');
    for (const path of matching(/snapshot_path_/)) harm(files, path);

    expect((await audit(store, { all: true })).label).toBe('OK');
  });

  it("are found behind a node's prefix, and without the path files are UNKNOWN", async () => {
    const { files, store, matching } = recorded('prefixed');
    expect(snapshotsThatAre('whole', await audit(store))).toEqual(['first']);

    for (const path of matching(/snapshot_path_/)) files.delete(path);
    expect(verdicts(await audit(store))).toEqual(['UNKNOWN layout_unknown']);
  });

  it('are CRITICAL when only the base path was kept', async () => {
    const { files, store, matching } = recorded('os-3.6');
    for (const path of matching(/^[\w-][01]{14}\//)) files.delete(path);

    expect(verdicts(await audit(store))).toEqual([
      'CRITICAL file_missing:orders',
      'CRITICAL file_missing:événements',
      'WARNING bookkeeping_damaged',
    ]);
  });
});
