import { describe, expect, it } from 'vitest';
import { BlobError } from '../../lambda/repository/problem.js';
import { flipped } from './support/files.js';
import { mountedFrom, repositoryOf } from './support/jobs.js';
import { recorded, watched } from './support/recorded.js';
import { audit, verdicts } from './support/run.js';

const NO_AGES = { warnAge: undefined };
const history = (...daysAgo: number[]) =>
  daysAgo.map((days, n) => ({ name: `run-${99 - n}`, daysAgo: days, indices: ['orders'] }));

describe('the indices of an audit', () => {
  const runs = [
    { name: 'ancient', daysAgo: 90, indices: ['gone', 'orders'] },
    { name: 'monthly', daysAgo: 20, indices: ['archive'], policy: 'monthly' },
    { name: 'older', daysAgo: 3, indices: ['orders', 'logs'] },
    { name: 'both', daysAgo: 2, indices: ['orders', 'logs'] },
    { name: 'later', daysAgo: 1, indices: ['logs'] },
  ];

  it("are those of each policy's newest snapshot and of the last 8 days, and the rest is listed", async () => {
    const report = await audit(repositoryOf(runs).store);

    expect(report).toMatchObject({ label: 'OK', indices: { total: 4, whole: 3, notChecked: ['gone'] } });
    expect(report.messages[0]).toMatch(/^Every file of 3 of 4 indices, from snapshots later, both, monthly, is in/);
    expect(report.notChecked[0]).toMatchObject({ subject: 'gone', reason: expect.stringContaining('--all') });
    expect(report.restorePoints.map(({ indicesAudited }) => indicesAudited)).toEqual([1, 1, 0, 1, 0]);
  });

  it.each([
    ['orders', 'both', {}, ['CRITICAL file_missing:orders']],
    ['archive', 'monthly', {}, ['CRITICAL file_missing:archive']],
    ['logs', 'both', {}, []],
    ['orders', 'older', {}, []],
    ['gone', 'ancient', {}, []],
    ['gone', 'ancient', { index: 'go*' }, ['CRITICAL file_missing:gone']],
    ['gone', 'ancient', { all: true }, ['CRITICAL file_missing:gone']],
    ['orders', 'both', { index: 'logs' }, []],
    ['orders', 'older', { index: 'orders', snapshot: 'older' }, ['CRITICAL file_missing:orders']],
    ['orders', 'older', { index: 'archive', snapshot: 'older' }, ['CRITICAL index_not_in_snapshot:archive']],
  ])('with %s lost from %s, %j gives %j', async (index, snapshot, options, expected) => {
    const { store, lose } = repositoryOf(runs);
    lose(index, snapshot);

    expect(verdicts(await audit(store, options))).toEqual(expected);
  });

  it('each have their own way back', async () => {
    const { store, lose } = repositoryOf(runs);
    lose('orders', 'both');
    lose('orders', 'older');

    expect((await audit(store)).messages).toEqual([
      expect.stringMatching(/from snapshots both, older: .* whole copy of it is in ancient /),
    ]);
  });

  it('are not judged by a snapshot from the future', async () => {
    const { store, lose } = repositoryOf(history(-30, 1));
    lose('orders', 'run-98');

    expect(verdicts(await audit(store))).toEqual(['CRITICAL file_missing:orders']);
  });
});

describe('age', () => {
  it.each([
    ['daily, 7 days ago', history(7, 8, 9), []],
    ['daily, 9 days ago', history(9, 10, 11), ['WARNING restore_point_old']],
    ['once, 400 days ago', history(400), ['WARNING restore_point_old']],
    ['monthly, 80 days ago', history(80, 110, 140), []],
    ['monthly, 100 days ago', history(100, 130, 160), ['WARNING restore_point_old']],
    ['daily after one long pause, 20 days ago', history(20, 21, 22, 700), ['WARNING restore_point_old']],
    [
      'by three monthly jobs at once',
      [20, 50].flatMap((days) =>
        [0, 1, 2].map((n) => ({ name: `${n}-${days}`, policy: `p${n}`, daysAgo: days + n / 100, indices: ['orders'] })),
      ),
      [],
    ],
  ])('with no limit given, of backups taken %s', async (_, runs, expected) => {
    expect(verdicts(await audit(repositoryOf(runs).store, NO_AGES))).toEqual(expected);
  });

  it('a policy that stopped while another goes on is a notice', async () => {
    const { store } = repositoryOf([
      { name: 'nightly-1', daysAgo: 5, indices: ['orders'], policy: 'nightly' },
      { name: 'hourly-1', daysAgo: 0.01, indices: ['logs'], policy: 'hourly' },
    ]);

    expect(verdicts(await audit(store, { critAge: 49 }))).toEqual(['NOTICE policy_snapshot_old:nightly']);
    expect(verdicts(await audit(store, NO_AGES))).toEqual([]);
  });

  it('the limit holds although an undated record is lost, muted or not', async () => {
    const { store, files } = repositoryOf(history(5, 30), { hasTimes: false });
    files.delete('snap-run-98.dat');

    for (const mute of [[], ['file_missing:_snapshots']]) {
      const report = await audit(store, { critAge: 49, mute });
      expect([report.label, verdicts(report)]).toEqual([
        'CRITICAL',
        expect.arrayContaining(['CRITICAL restore_point_old']),
      ]);
    }
  });
});

describe('a listing that is behind the storage', () => {
  const without = (store, isHidden: (name: string) => boolean, extra = () => []) => ({
    ...store,
    async *list(folder, signal) {
      for await (const page of store.list(folder, signal))
        yield folder ? page : [...page.filter(({ name }) => !isHidden(name)), ...extra()];
    },
  });

  it.each([
    ["lacks a snapshot's files", /^(snap|meta)-/, () => []],
    ['lacks the catalogue', /^index-/, () => []],
    ['shows only a catalogue that is gone', /^index-/, () => [{ name: 'index-0', size: 9 }]],
  ])('raises no alarm if it %s', async (_, hidden, extra) => {
    expect(verdicts(await audit(without(recorded('es-8.19').store, (name) => hidden.test(name), extra)))).toEqual([]);
  });

  it('is UNKNOWN if the catalogue is replaced every time', async () => {
    let generation = 100;
    const store = without(
      recorded('es-8.19').store,
      () => false,
      () => [{ name: `index-${generation++}`, size: 9 }],
    );

    expect(verdicts(await audit(store))).toEqual(['UNKNOWN storage_unreadable']);
  });

  it('is believed where the storage refuses to tell of the file', async () => {
    const { store, files, uuidOf } = recorded('es-8.19');
    files.delete(`meta-${uuidOf('nightly-2')}.dat`);
    const strict = watched(store, (path, kind) => {
      if (kind === 'read' && !files.has(path)) throw new BlobError('denied', 'may not be read');
    });

    expect(verdicts(await audit(strict))).toEqual(['CRITICAL file_missing:_global_state']);
  });
});

it.each([
  [
    'an unknown snapshot',
    (text, { uuidOf }) => text.replace(`"${uuidOf('nightly-1')}"`, '"other"'),
    'catalogue_corrupt',
  ],
  [
    'an unknown index',
    (text, { catalogue }) => text.replace(`"${catalogue.indices.orders.id}":`, '"other":'),
    'catalogue_corrupt',
  ],
  ['a garbled key', (text) => text.replace('shard_generations', 'shard_wenerations'), 'catalogue_corrupt'],
  ['a garbled version', (text) => text.replace('"8.11.0"', '"8>11.0"'), 'catalogue_corrupt'],
  [
    'a garbled index name',
    (text) => text.replace('"orders":', '"orderc":'),
    'file_corrupt:orderc,CRITICAL file_corrupt:orders',
  ],
])('a catalogue with %s is CRITICAL', async (_, change, expected) => {
  const repository = recorded('es-8.19');
  const { files, cataloguePath, store } = repository;
  files.set(cataloguePath, Buffer.from(change(String(files.get(cataloguePath)), repository)));

  expect(String(verdicts(await audit(store)))).toBe(`CRITICAL ${expected}`);
});

describe('a mounted index', () => {
  const tier = { name: 'tier', daysAgo: 60, indices: ['old'], record: { metadata: { 'dlm-created': true } } };
  const nightly = (daysAgo: number, cold?: object) => ({
    name: `nightly-${daysAgo}`,
    daysAgo,
    indices: { orders: {}, ...(cold && { cold }) },
  });

  it('is followed to its snapshot, as OpenSearch wrote it', async () => {
    const { store, files, inIndex, uuidOf } = recorded('mounted');
    expect(await audit(store)).toMatchObject({ findings: [], indices: { total: 2, whole: 2 } });

    files.delete(inIndex('orders', `0/snap-${uuidOf('first')}`)[0]);
    const report = await audit(store);
    expect(verdicts(report)).toEqual(['CRITICAL file_missing:mounted-orders', 'WARNING file_missing:orders']);
    expect(report.messages[0]).toContain('in snapshot first, from which it is mounted');
  });

  it('has its data read too', async () => {
    const { store, files, dataFile } = repositoryOf([tier, nightly(1, mountedFrom('tier', 'old'))]);
    files.set(dataFile('old', 'tier'), flipped(files.get(dataFile('old', 'tier'))));

    expect(verdicts(await audit(store, { readData: 100 }))).toEqual(['CRITICAL file_corrupt:cold']);
  });

  it.each([
    [
      'deleted while the newest snapshot points to it',
      [nightly(1, mountedFrom('tier', 'old'))],
      ['NOTICE mounted_snapshot_absent'],
    ],
    ['deleted with the index', [nightly(2, mountedFrom('tier', 'old')), nightly(1)], []],
    ['in another repository', [nightly(1, mountedFrom('tier', 'old', { repository_uuid: 'other' }))], []],
  ])('is not checked if that is %s', async (_, runs, expected) => {
    const report = await audit(repositoryOf(runs).store);

    expect([verdicts(report), report.indices.notChecked]).toEqual([expected, ['cold']]);
  });

  it('is not called damaged when ILM deletes its snapshot during the audit', async () => {
    const runs = [tier, nightly(1, mountedFrom('tier', 'old'))];
    const { store, files, lose } = repositoryOf(runs);
    const deleting = watched(store, (path) => {
      if (path !== 'indices/old/0/') return;
      files.set('index-1', repositoryOf(runs.slice(1)).files.get('index-0'));
      lose('old', 'tier');
    });

    expect(verdicts(await audit(deleting))).toEqual(['NOTICE mounted_snapshot_absent']);
  });
});
