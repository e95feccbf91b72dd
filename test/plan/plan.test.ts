import { describe, expect, it } from 'vitest';
import { BlobError } from '../../lambda/repository/problem.js';
import { createMemoryStore } from '../../lambda/state/memory-store.js';
import { flipped } from '../audit/support/files.js';
import { mountedFrom, repositoryOf } from '../audit/support/jobs.js';
import { watched } from '../audit/support/recorded.js';
import { audit, verdicts } from '../audit/support/run.js';
import { daysAgo, plan, RUNS } from './support.js';

describe('what a plan brings back', () => {
  it.each([
    [{}, ['logs from hourly', '_global_state from nightly-2', 'orders from nightly-2']],
    [{ all: true }, ['logs from hourly', '_global_state from nightly-2', 'orders from nightly-2', 'gone from ancient']],
    [{ index: ['ord*', 'gone'] }, ['orders from nightly-2', 'gone from ancient']],
    [{ before: daysAgo(1, 30) }, ['_global_state from nightly-1', 'logs from nightly-1', 'orders from nightly-1']],
    [{ before: daysAgo(1, 90), index: 'logs' }, ['logs from nightly-2']],
  ])('with %j', async (options, sources) => {
    expect(await plan(repositoryOf(RUNS).store, options)).toMatchObject({ label: 'OK', findings: [], sources });
  });

  it('says how old each part is, what is left out, and what there is to move', async () => {
    const { text, leftOut, bytes } = await plan(repositoryOf(RUNS).store);

    expect(text).toMatch(/^# From hourly, 2.4 h old \(.* UTC\), 23 B: 1 index \(logs\)\.$/m);
    expect(text).toContain('# Left out: gone, being no longer in the current backups');
    expect([leftOut, bytes]).toEqual([['gone'], 46]);
  });

  it.each([
    [{ index: 'ordres' }, 'CRITICAL index_not_in_snapshot:ordres'],
    [{ before: '2001-01-01' }, 'CRITICAL no_restore_point'],
  ])('is nothing with %j', async (options, verdict) => {
    const report = await plan(repositoryOf(RUNS).store, options);
    expect([verdicts(report), report.requests]).toEqual([[verdict], []]);
  });

  it('is taken from a partial snapshot only as a last resort', async () => {
    const record = { state: 'PARTIAL', failures: [{ index: 'red', shard_id: 0 }] };
    const { store } = repositoryOf([
      ...RUNS.slice(2),
      { name: 'partial', daysAgo: 0.5, indices: ['orders', 'new', 'red'], record },
    ]);

    expect(await plan(store)).toMatchObject({ leftOut: ['new', 'red'], findings: [{ id: 'newer_partial_snapshot' }] });
    const all = await plan(store, { all: true });
    expect(all.sources).toEqual(expect.arrayContaining(['new from partial', 'orders from nightly-2']));
    expect(verdicts(all)).toContain('CRITICAL cannot_be_restored:red');
  });

  it('has no mounted index whose data is elsewhere, and says so', async () => {
    const indices = { orders: {}, here: mountedFrom('ancient', 'gone'), there: mountedFrom('tier', 'old') };
    const report = await plan(repositoryOf([RUNS[0], { name: 'last', daysAgo: 1, indices, state: {} }]).store);

    expect(verdicts(report)).toEqual(['WARNING mounted_elsewhere']);
    expect(report.requests.flatMap(({ body }) => (Array.isArray(body?.indices) ? [body.indices] : []))).toEqual([
      ['here'],
      ['orders'],
    ]);
  });
});

describe('copies from different times', () => {
  const stream = (...indices: string[]) => ({
    indices,
    record: { data_streams: ['ev'] },
    state: { data_stream: { data_stream: { ev: { indices: indices.map((index_name) => ({ index_name })) } } } },
  });
  const [first, second, third] = [1, 2, 3].map((n) => `.ds-ev-00000${n}`);

  it('keep a data stream whose backing indices a later job saved by name', async () => {
    const report = await plan(
      repositoryOf([
        { name: 'older', daysAgo: 3, ...stream(first, second) },
        { name: 'whole', daysAgo: 2, ...stream(second) },
        { name: 'by-name', daysAgo: 1, indices: [second, third] },
      ]).store,
    );

    expect(report.sources).toEqual([
      `recovered-${second} from by-name`,
      `recovered-${third} from by-name`,
      '_global_state from whole',
      'ev from whole',
    ]);
    expect(report.text).toContain(`Left out: ${first}, being no longer part of their data stream`);
  });

  it('are named where an alias may have moved between them', async () => {
    const runs = ['u1', 'u2'].map((index, n) => ({
      name: `job${'ab'[n]}`,
      daysAgo: 2 - n,
      indices: { [index]: { aliases: { u: {} } } },
      state: {},
    }));

    expect((await plan(repositoryOf(runs).store)).findings).toMatchObject([
      { id: 'alias_may_have_moved', message: expect.stringContaining('u (u1, u2)') },
    ]);
  });

  it('may be newer in a snapshot whose record and time are lost', async () => {
    const { store, files } = repositoryOf(RUNS, { hasTimes: false });
    files.delete('snap-nightly-2.dat');

    expect(verdicts(await plan(store))).toEqual(['WARNING falls_back:nightly-2']);
  });
});

describe('after damage, a plan', () => {
  it.each([
    ['a data file', ['indices/orders/0/__nightly-2'], ['WARNING falls_back:orders']],
    ['the global state', ['meta-nightly-2.dat'], ['WARNING falls_back:_global_state']],
    ["a snapshot's record", ['snap-hourly.dat'], ['WARNING falls_back:logs']],
    [
      'every copy',
      ['indices/orders/0/__nightly-2', 'indices/orders/meta-nightly-1.dat'],
      ['CRITICAL cannot_be_restored:orders'],
    ],
    ['a copy that it does not need', ['indices/logs/0/__nightly-2'], []],
  ])('says what the loss of %s costs, and still brings back the rest', async (_, paths, expected) => {
    const { store, files } = repositoryOf(RUNS);
    for (const path of paths) files.delete(path);

    const report = await plan(store);

    expect(verdicts(report)).toEqual(expected);
    for (const path of expected.length > 0 ? paths.slice(0, 1) : [])
      expect(report.messages[0]).toContain(`${path} is missing`);
    expect(report.sources).toHaveLength(report.label === 'CRITICAL' ? 2 : 3);
  });

  it('does not go back for what it merely cannot see', async () => {
    const store = watched(repositoryOf(RUNS).store, (path) => {
      if (path.startsWith('indices/orders/')) throw new BlobError('denied', 'may not be read');
    });

    expect(await plan(store)).toMatchObject({
      label: 'UNKNOWN',
      sources: expect.arrayContaining(['orders from nightly-2']),
    });
  });

  it('passes over a file that an audit found corrupt', async () => {
    const { store, files, dataFile } = repositoryOf(RUNS);
    files.set(dataFile('orders', 'nightly-2'), flipped(files.get(dataFile('orders', 'nightly-2'))));
    const context = { store: createMemoryStore() };
    await audit(store, { readData: 100 }, context);

    expect(verdicts(await plan(store, {}, context))).toEqual(['WARNING falls_back:orders']);
    expect((await plan(store, { clusterName: 'other' }, context)).text).toContain('has no audit of other');
  });
});
