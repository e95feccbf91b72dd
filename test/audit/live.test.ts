import { describe, expect, it } from 'vitest';
import { BlobError } from '../../lambda/repository/problem.js';
import { memoryStore, recorded, watched } from './support/recorded.js';
import { audit, verdicts } from './support/run.js';

/** Deletes a snapshot in the servers' order: new shard catalogues, a new catalogue, and then the old files. */
function deleteSnapshot(repository, name: string): void {
  const { files, catalogue, home, matching, inIndex } = repository;
  const uuid = repository.uuidOf(name);
  const obsolete = [...matching(/\/\d\/index-/), ...matching(new RegExp(uuid)), repository.cataloguePath];
  for (const path of matching(/\/\d\/index-/)) files.set(`${path}x`, files.get(path));
  for (const [indexName, index] of Object.entries(catalogue.indices)) {
    index.shard_generations = index.shard_generations.map((generation) =>
      /^_new$/.test(generation) ? generation : `${generation}x`,
    );
    index.snapshots = index.snapshots.filter((holder) => holder !== uuid);
    if (index.snapshots.length > 0) continue;
    obsolete.push(...inIndex(indexName, ''));
    delete catalogue.indices[indexName];
  }
  catalogue.snapshots = catalogue.snapshots.filter((snapshot) => snapshot.uuid !== uuid);
  repository.saveCatalogue(`${home}index-100`);
  for (const path of obsolete) files.delete(path);
}

describe('a live repository', () => {
  it.each([
    ['es-8.19', {}],
    ['es-7.10', { all: true, readData: 100 }],
    ['os-3.6', {}],
  ])('on %s raises no alarm at whichever request a deletion happens', async (id, options) => {
    const { traffic } = await audit(recorded(id).store, options);

    for (let moment = 1; moment <= traffic.listings + traffic.reads; moment++) {
      const repository = recorded(id);
      let requests = 0;
      const store = watched(repository.store, () => ++requests === moment && deleteSnapshot(repository, 'nightly-2'));

      const report = await audit(store, options);

      expect(verdicts(report), `at request ${moment}`).toEqual([]);
      expect(report.lastGoodBackup.snapshot).toBe('hourly-1');
    }
  });

  it('still reports a real loss when the catalogue changes meanwhile', async () => {
    const repository = recorded('es-8.19');
    repository.files.delete(repository.inIndex('constructor', '0/__')[0]);
    let requests = 0;
    const store = watched(repository.store, () => ++requests === 12 && deleteSnapshot(repository, 'hourly-1'));

    expect(verdicts(await audit(store))).toEqual(['CRITICAL file_missing:constructor']);
  });

  it('is UNKNOWN, not damaged, when every snapshot is deleted before it can be read', async () => {
    const files = new Map();
    let generation = 0;
    const store = watched(memoryStore(files), (_, kind) => {
      if (kind !== 'list') return;
      const snapshots = [{ name: `s${++generation}`, uuid: `u${generation}`, state: 1 }];
      files.set(`index-${generation}`, Buffer.from(JSON.stringify({ snapshots, indices: {} })));
    });

    expect(verdicts(await audit(store))).toEqual(['UNKNOWN audit_incomplete']);
  });

  it('calls nothing missing when the catalogue cannot be read again', async () => {
    const { files, store, inIndex } = recorded('es-8.19');
    files.delete(inIndex('constructor', '0/__')[0]);
    let listings = 0;
    const failing = watched(store, (path) => {
      if (path === '' && ++listings > 1) throw new BlobError('unreadable', 'could not be read');
    });

    const report = await audit(failing);

    expect(verdicts(report)).toEqual(['UNKNOWN storage_unreadable']);
    expect(report.messages[0]).toContain('could not be confirmed');
  });
});
