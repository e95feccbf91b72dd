import { describe, expect, it } from 'vitest';
import { encodeSmile, framed } from './support/encode.js';
import { memoryStore, recorded } from './support/recorded.js';
import { audit, snapshotsThatAre, verdicts } from './support/run.js';
import { syntheticFiles } from './support/synthetic.js';

function repositoryWith(snapshot: object, name = 'nightly') {
  const files = syntheticFiles(1, 1);
  const record = { uuid: 'u', state: 'SUCCESS', start_time: Date.now(), indices: ['index-0'], ...snapshot };
  files.set('snap-u.dat', framed('snapshot', encodeSmile({ snapshot: record })));
  files.set('index-0', Buffer.from(String(files.get('index-0')).replace('nightly', name)));
  return memoryStore(files);
}

describe('the catalogue', () => {
  it('is the one with the highest number, whatever index.latest says', async () => {
    const { files, store, saveCatalogue } = recorded('es-7.10');
    files.set('index-9', Buffer.from('{"snapshots":[],"indices":{}}'));
    saveCatalogue('index-10');
    files.set('pending-index-11-abc', Buffer.from('{'));

    expect(await audit(store)).toMatchObject({ label: 'OK', findings: [], generation: 10 });
  });

  it('gets a notice when index.latest is ahead of it', async () => {
    const { files, store } = recorded('es-7.10');
    files.get('index.latest').writeBigInt64BE(99n);

    expect(verdicts(await audit(store))).toEqual(['NOTICE catalogue_behind']);
  });

  it.each([
    ['is gone', undefined, 'catalogue_missing'],
    ['is cut short', '{"snapshots":[{"na', 'catalogue_corrupt'],
    ['is empty', '', 'catalogue_corrupt'],
    ['lists nothing', '{"snapshots":[],"indices":{}}', 'no_restore_point'],
  ])('is CRITICAL when it %s', async (_, content, id) => {
    const { files, store, cataloguePath } = recorded('es-8.19');
    if (content === undefined) files.delete(cataloguePath);
    else files.set(cataloguePath, Buffer.from(content));

    expect(verdicts(await audit(store))).toEqual([`CRITICAL ${id}`]);
  });
});

describe('a restore point', () => {
  it.each([
    ['a partial snapshot', repositoryWith({ state: 'PARTIAL' })],
    ['a snapshot of nothing', repositoryWith({ indices: [], include_global_state: false })],
    ["ILM's searchable snapshot", repositoryWith({}, '2026.01.02-index-0-cold-qn0sdj2-rk2dyyxtcgzqsw')],
    ["ISM's archive of one index", repositoryWith({ metadata: { snapshot_created: 'Index Management' } })],
  ])('is not %s', async (_, store) => {
    expect(verdicts(await audit(store))).toEqual(['CRITICAL no_restore_point']);
  });

  it('is not a snapshot of feature states alone, though its files are audited', async () => {
    const report = await audit(repositoryWith({ feature_states: [{ indices: ['index-0'] }] }));

    expect(verdicts(report)).toEqual(['CRITICAL no_restore_point']);
    expect(snapshotsThatAre('whole', report)).toEqual(['nightly']);
  });

  it.each([
    [{}, []],
    [{ warnAge: 101, critAge: 200 }, []],
    [{ warnAge: 99 }, ['WARNING restore_point_old']],
    [{ warnAge: 50, critAge: 99 }, ['CRITICAL restore_point_old']],
    [{ critAge: 0 }, ['CRITICAL restore_point_old']],
  ])('of 100 hours ago is judged only by the ages given: %j', async (ages, expected) => {
    const store = repositoryWith({ start_time: Date.now() - 100 * 3_600_000 });
    expect(verdicts(await audit(store, ages))).toEqual(expected);
  });
});

describe('a named snapshot', () => {
  it('is the only one audited', async () => {
    expect(snapshotsThatAre('whole', await audit(recorded('os-3.6').store, { snapshot: 'nightly-1' }))).toEqual([
      'nightly-1',
    ]);
  });

  it('must exist', async () => {
    const report = await audit(recorded('os-3.6').store, { snapshot: 'hourly1' });

    expect(verdicts(report)).toEqual(['CRITICAL snapshot_not_found:hourly1']);
    expect(report.messages[0]).toContain('Did you mean hourly-1?');
  });

  it('is a warning when partial, and critical when failed', async () => {
    expect(verdicts(await audit(recorded('es-7.17').store, { snapshot: 'partial' }))).toEqual([
      'WARNING snapshot_not_successful:partial',
    ]);
    expect(verdicts(await audit(repositoryWith({ state: 'FAILED' }), { snapshot: 'nightly' }))).toContain(
      'CRITICAL snapshot_not_successful:nightly',
    );
  });
});
