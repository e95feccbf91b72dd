import { describe, expect, it } from 'vitest';
import { BlobError } from '../../lambda/repository/problem.js';
import { sealed } from './support/encode.js';
import { flipped } from './support/files.js';
import { memoryStore, RECORDED, recorded, watched } from './support/recorded.js';
import { audit, snapshotsThatAre, verdicts } from './support/run.js';
import { syntheticFiles } from './support/synthetic.js';

describe.each(RECORDED)('a repository that %s wrote', (id) => {
  it('has the restore points that the server listed, and only the newest good ones are audited', async () => {
    const { store, truth } = recorded(id);

    const report = await audit(store);

    expect(report).toMatchObject({ label: 'OK', findings: [], restorePoints: truth.restorePoints });
    expect(snapshotsThatAre('whole', report)).toEqual(['hourly-1', 'nightly-2']);
  });

  it('has no file whose loss goes unreported, hints aside', async () => {
    const { files, store, inIndex } = recorded(id);
    const hints = [/index\.latest$/, /snapshot_path_/];
    // No snapshot holds the shard that failed, so nothing reads its folder.
    const unused = inIndex('unplaced', '0/');

    for (const [path, bytes] of [...files]) {
      files.delete(path);
      const isHarmless = hints.some((hint) => hint.test(path)) || unused.includes(path);
      expect((await audit(store, { all: true })).label, path).toMatch(isHarmless ? /^OK$/ : /^(WARNING|CRITICAL)$/);
      files.set(path, bytes);
    }
  });

  it('has no data file whose change goes unreported when all data is read', async () => {
    const { files, store, matching } = recorded(id);

    for (const path of matching(/\/__/)) {
      const bytes = files.get(path);
      files.set(path, flipped(bytes));
      expect(verdicts(await audit(store, { all: true, readData: 100 })), path).toEqual([
        expect.stringMatching(/^CRITICAL file_corrupt/),
      ]);
      files.set(path, bytes);
    }
  });
});

describe('damage', () => {
  it('names the index, the snapshots that lost it, and the newest whole one', async () => {
    const { files, store, inIndex, truth } = recorded('es-8.19');
    const [part] = inIndex('orders', '0/__.*part1');
    files.delete(part);

    const report = await audit(store);

    const started = truth.restorePoints.at(-1).startedAt.slice(0, 16).replace('T', ' ');
    expect(report.messages).toEqual([
      `Index orders cannot be restored from snapshots hourly-1, nightly-2: s3://bucket/${part} is missing. The newest whole snapshot is nightly-1 (${started} UTC).`,
    ]);
    expect(report).toMatchObject({
      label: 'CRITICAL',
      damagedIndices: ['orders'],
      lastGoodBackup: { snapshot: 'nightly-1' },
    });
  });

  it('says so when no snapshot is whole', async () => {
    const { files, store, inIndex } = recorded('os-3.6');
    for (const path of inIndex('orders', '\\d/__')) files.delete(path);

    const report = await audit(store);

    expect(report.messages).toEqual([
      expect.stringMatching(
        /hourly-1, nightly-2, nightly-1: .* \(one of \d such files\)\. No snapshot has a whole copy of it\.$/,
      ),
    ]);
    expect(report.lastGoodBackup).toBeUndefined();
  });

  it('does not offer a whole snapshot that lacks the index as the way back', async () => {
    const { files, store, inIndex } = recorded('es-7.17');
    files.delete(inIndex('constructor', 'meta-')[0]);

    expect((await audit(store)).messages).toEqual([expect.stringMatching(/No snapshot has a whole copy of it\.$/)]);
  });

  it.each([
    ['short', -1],
    ['long', 1],
  ])('includes a file that is too %s', async (_, change) => {
    const { files, store, inIndex } = recorded('es-7.10');
    const [path] = inIndex('constructor', '0/__');
    files.set(path, Buffer.alloc(files.get(path).length + change));

    expect(verdicts(await audit(store))).toEqual(['CRITICAL file_wrong_size:constructor']);
  });

  it('includes a sound file in the place of another', async () => {
    const files = syntheticFiles(1, 1);
    files.set([...files.keys()].at(-1), sealed(Buffer.from('another')));

    expect((await audit(memoryStore(files), { readData: 100 })).messages[0]).toContain('not the file whose checksum');
  });

  it('in an older snapshot alone shows only when that is asked for', async () => {
    const { files, store, inIndex, uuidOf } = recorded('os-2.19');
    files.delete(inIndex('orders', `0/snap-${uuidOf('nightly-1')}`)[0]);

    expect(verdicts(await audit(store))).toEqual([]);
    expect(verdicts(await audit(store, { snapshot: 'nightly-1' }))).toEqual(['CRITICAL file_missing:orders']);
    expect(verdicts(await audit(store, { all: true }))).toEqual(['CRITICAL file_missing:orders']);
  });

  it.each([
    ['es-8.19', 'nightly-2', 'CRITICAL'],
    ['es-8.19', 'nightly-1', 'WARNING'],
    // Its catalogue has no times, so the lost one may be the newest.
    ['os-3.6', 'nightly-1', 'CRITICAL'],
  ])("to a snapshot's own record on %s, of %s, is %s", async (id, name, severity) => {
    const { files, home, store, uuidOf } = recorded(id);
    files.delete(`${home}snap-${uuidOf(name)}.dat`);

    expect(verdicts(await audit(store))).toEqual([`${severity} file_missing:_snapshots`]);
  });

  it.each([
    ['nightly-2', 'CRITICAL file_missing:_global_state'],
    ['hourly-1', 'WARNING bookkeeping_damaged'],
  ])('to the global state of %s is %s', async (name, verdict) => {
    const { files, store, uuidOf } = recorded('es-8.19');
    files.delete(`meta-${uuidOf(name)}.dat`);

    expect(verdicts(await audit(store))).toEqual([verdict]);
  });

  it("to a shard's own catalogue is a warning", async () => {
    const { files, store, inIndex } = recorded('os-3.6');
    const [path] = inIndex('orders', '1/index-');
    files.set(path, flipped(files.get(path)));

    const report = await audit(store);

    expect(verdicts(report)).toEqual(['WARNING bookkeeping_damaged']);
    expect(report.lastGoodBackup.snapshot).toBe('hourly-1');
  });

  it('is not hidden by a blind spot', async () => {
    const { files, store, inIndex, catalogue } = recorded('es-8.19');
    files.delete(inIndex('constructor', '0/__')[0]);
    const guarded = watched(store, (path) => {
      if (path.includes(catalogue.indices.orders.id)) throw new BlobError('denied', 'may not be read');
    });

    expect(verdicts(await audit(guarded))).toEqual(['CRITICAL file_missing:constructor', 'UNKNOWN storage_denied']);
  });

  it('to very many indices makes a short report that still names them all', async () => {
    const files = syntheticFiles(60, 1);
    for (const path of files.keys()) if (path.includes('/__')) files.delete(path);

    const report = await audit(memoryStore(files));

    expect(report.findings).toHaveLength(21);
    expect(report.messages.at(-1)).toMatch(/^40 more indices cannot be restored/);
    expect(report.damagedIndices).toHaveLength(60);
  });

  it('that is muted never reads as a whole backup', async () => {
    const { files, store, inIndex } = recorded('es-8.19');
    files.delete(inIndex('constructor', '0/__')[0]);

    const report = await audit(store, { mute: 'file_missing:constructor' });

    expect(report.messages).toEqual(['1 of 2 audited snapshots in s3://bucket found whole; the findings are muted.']);
  });
});

it('adds up what no snapshot refers to, when all are audited', async () => {
  const { files, store, inIndex, catalogue } = recorded('es-8.19');
  const strays = ['snap-gone.dat', 'indices/gone/0/__a', `indices/${catalogue.indices.orders.id}/7/__a`];
  for (const path of [...strays, `${inIndex('orders', '0/__')[0]}x.part0`, 'other-repository/index-1'])
    files.set(path, Buffer.alloc(100));

  expect(await audit(store, { all: true })).toMatchObject({
    label: 'OK',
    unreferencedBytes: 400,
    findings: [{ id: 'unreferenced_files', severity: 'INFO' }],
  });
  expect(await audit(store)).not.toHaveProperty('unreferencedBytes');
});
