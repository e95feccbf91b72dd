import { describe, expect, it } from 'vitest';
import { addRepository, addSnapshot, HOUR, MINUTE } from '../support/cluster/index.js';
import { apiError } from '../support/cluster/reply.js';
import { TIER_SNAPSHOTS } from '../support/namings.js';
import { drill } from './support/run.js';
import {
  changesTo,
  LOST_FILE,
  MARK,
  restoresOn,
  type ScratchCluster,
  shardFailure,
  startScratchCluster,
} from './support/scratch-cluster.js';
import { newTable } from './support/table.js';

const snapshotsOf = ({ state }: ScratchCluster) => state.repositories[0].snapshots;

describe('a drill that passes', () => {
  it.each([{}, { version: '7.10.2' }, { product: 'opensearch' }])(
    'restores, counts and deletes on %o',
    async (product) => {
      const target = await startScratchCluster(['orders', 'users'], product);
      const report = await drill(target);
      expect(report).toMatchObject({ status: 'OK', findings: [], lastGoodBackup: { snapshot: 'first' } });
      expect(report.headline).toMatch(
        /^Restored 2 of 2 indices \(.* MiB, 20 documents\) from snapshot first in 2 s\.$/,
      );
      expect(target.indices.size).toBe(0);
    },
  );

  it('asks for no global state, feature state, alias or lifecycle policy', async () => {
    const target = await startScratchCluster();
    await drill(target);
    expect(target.requests.find(({ path }) => path.endsWith('_restore')).body).toMatchObject({
      include_global_state: false,
      include_aliases: false,
      feature_states: ['none'],
      partial: false,
      ignore_index_settings: expect.arrayContaining(['index.lifecycle.*', 'index.plugins.index_state_management.*']),
      index_settings: { 'index.hidden': true, 'index.number_of_replicas': 0 },
    });
  });

  it('estimates a full restore from its throughput, and labels it', async () => {
    const target = await startScratchCluster(['orders', 'huge']);
    snapshotsOf(target)[0].sizes = { orders: 1_000_000, huge: 35_999_000_000 };
    const report = await drill(target);
    expect(report.details.drill).toMatchObject({
      restoreSeconds: 2,
      bytesPerSecond: 500_000,
      estimatedFullRestoreSeconds: 72_000,
    });
    expect(report.tables.at(-1).columns.at(-1)).toBe('Full restore (estimate)');
    expect(report.tables.at(-1).rows[0].cells.at(-1)).toBe('20 h for 33.5 GiB, from too small a sample to rely on');
    expect(report.notChecked).toContainEqual({
      check: 'restore',
      subject: 'huge',
      reason: expect.stringContaining('--max-size'),
    });
  });

  it('shows progress while shards restore', async () => {
    const target = await startScratchCluster();
    target.fates.orders = 'restoring';
    const lines: string[] = [];
    const onProgress = (line: string) => {
      lines.push(line);
      if (line.startsWith('Restoring')) target.fates = {};
    };
    expect((await drill(target, {}, { onProgress })).status).toBe('OK');
    expect(lines).toContainEqual(expect.stringMatching(/^Restoring: 0 of 1 shards, 976.6 KiB of /));
  });
});

describe('the choice of snapshot', () => {
  it('passes over partial, state-only and searchable snapshots', async () => {
    const target = await startScratchCluster();
    addSnapshot(target.state, { name: 'partial', state: 'PARTIAL', ago: 2 * HOUR });
    addSnapshot(target.state, {
      name: 'state',
      indices: ['.security-7'],
      featureStates: { security: ['.security-7'] },
      ago: HOUR,
    });
    addSnapshot(target.state, TIER_SNAPSHOTS.ilm('orders', target.state.now - MINUTE));
    expect((await drill(target)).details.drill.snapshot).toBe('first');
  });

  it.each([{}, { product: 'opensearch' }])('keeps to a policy or a name on %o', async (product) => {
    const target = await startScratchCluster(['orders'], product);
    addSnapshot(target.state, { name: 'by-policy', metadata: { policy: 'nightly' }, ago: 2 * HOUR });
    addSnapshot(target.state, { name: 'newest', ago: HOUR });
    const drilled = async (options) => (await drill(target, options)).details.drill.snapshot;
    expect([await drilled({}), await drilled({ slmPolicy: 'nightly' }), await drilled({ snapshot: 'first' })]).toEqual([
      'newest',
      'by-policy',
      'first',
    ]);
    expect(await drill(target, { slmPolicy: 'other' })).toMatchObject({
      status: 'CRITICAL',
      ids: ['no_good_snapshot'],
    });
    expect((await drill(target, { snapshot: 'frist' })).headline).toContain('Did you mean first?');
  });

  it('notices that the newest one is old', async () => {
    const target = await startScratchCluster();
    snapshotsOf(target)[0].startedAt -= 9 * 24 * HOUR;
    expect(await drill(target)).toMatchObject({ status: 'OK', ids: ['drilled_snapshot_old'] });
    expect(await drill(target, { strict: true })).toMatchObject({ status: 'WARNING' });
    expect((await drill(target, { snapshot: 'first' })).ids).toEqual([]);
  });

  it('does not let an older snapshot stand in for a newest one that is unreadable', async () => {
    const target = await startScratchCluster();
    addSnapshot(target.state, { name: 'second', ago: HOUR, blob: 'missing' });
    expect((await drill(target)).findings).toMatchObject([{ id: 'restore_failed', subject: 'second' }]);
  });
});

describe('a drill that changes nothing', () => {
  const addTwin = ({ state }) =>
    addRepository(state, { name: 'own', settings: { location: '/mnt/backups/', client: 'writer' } });
  it.each([
    ['target_lacks_repository', { repo: 'backup' }, () => {}],
    ['target_can_write', {}, ({ state }) => Object.assign(state.repositories[0].settings, { readonly: 'false' })],
    ['target_can_write', {}, addTwin],
    ['target_lacks_space', {}, (target) => Object.assign(target, { freeBytes: 0.15 * 2 ** 40 + 1000 })],
    ['nothing_to_restore', { maxSize: '1kb' }, () => {}],
  ])('is UNKNOWN for %s', async (id, options, arrange) => {
    const target = await startScratchCluster();
    arrange(target);
    expect(await drill(target, options)).toMatchObject({
      status: 'UNKNOWN',
      ids: [id],
      blind: true,
      checks: { restore: 'NOT_CHECKED' },
    });
    expect(changesTo(target)).toEqual([]);
  });

  it('shows in a dry run what the drill then does, and deletes not even leftovers', async () => {
    const target = await startScratchCluster(['a', 'b', 'c', 'd']);
    const leftover = 'es-snapshot-drill-0123456789ab-1';
    target.indices.set(leftover, { settings: { [MARK]: `v1:${leftover}:1` } });
    const store = newTable();
    await store.write('drill-rotation:backups:#x', { version: 1, cursor: '8', suspects: [] });
    const options = { maxIndices: 2, clusterName: 'x' };
    const plan = await drill(target, { ...options, dryRun: true }, { store });
    expect(plan).toMatchObject({
      status: 'OK',
      headline: expect.stringMatching(/^Dry run/),
      measurements: [],
      details: { drill: { passed: false } },
    });
    expect(changesTo(target)).toEqual([]);
    await drill(target, options, { store });
    expect(restoresOn(target)).toEqual(plan.tables[0].rows.map(({ cells }) => cells[0]));
    expect(target.indices.size).toBe(0);
  });
});

describe('a drill that fails', () => {
  it.each([
    ['CRITICAL', 'restore_failed', LOST_FILE],
    ['UNKNOWN', 'target_cannot_restore', shardFailure('IOException[No space left on device]')],
  ])('is %s for %s, and still judges the other indices', async (status, id, details) => {
    const target = await startScratchCluster(['orders', 'users']);
    target.fates.orders = details;
    const report = await drill(target, { query: [{ index: 'orders' }, { index: 'users', minHits: 10 }] });
    expect(report).toMatchObject({
      status,
      findings: [{ id, subject: 'orders' }],
      details: { drill: { queries: [{ name: 'users', hits: 10 }] } },
    });
    expect(report.notChecked).toMatchObject([{ check: 'queries', subject: 'orders' }]);
    expect([report.lastGoodBackup, target.indices.size]).toEqual([undefined, 0]);
  });

  it('does not take retention for damage', async () => {
    const target = await startScratchCluster();
    target.fates.orders = LOST_FILE;
    target.intercept = ({ path }) => {
      if (!path.includes('routing_table')) return undefined;
      addSnapshot(target.state, { name: 'second', ago: 0 });
      snapshotsOf(target).shift();
    };
    expect(await drill(target)).toMatchObject({ status: 'UNKNOWN', ids: ['snapshot_deleted'] });
  });

  it('deletes a copy whose restore was accepted but never answered, and sends that restore once', async () => {
    const target = await startScratchCluster(['orders', 'users']);
    target.intercept = ({ path }) => {
      if (!path.endsWith('_restore')) return undefined;
      const { body } = target.requests.at(-1);
      target.indices.set(body.rename_replacement, { settings: body.index_settings });
      return 'drop';
    };
    expect(await drill(target)).toMatchObject({ status: 'UNKNOWN', ids: ['cluster_unreachable'] });
    expect([restoresOn(target).length, target.indices.size]).toEqual([1, 0]);
  });

  it('outlasts a failed poll, and warns of a copy that it cannot delete', async () => {
    const target = await startScratchCluster();
    const busy = apiError(500, { type: 'exception', reason: 'busy' }).reply;
    let polls = 0;
    target.intercept = ({ method, path }) =>
      method === 'DELETE' || (path.includes('routing_table') && polls++ === 0) ? busy : undefined;
    const report = await drill(target);
    expect(report).toMatchObject({ status: 'WARNING', ids: ['cleanup_failed'], details: { drill: { passed: true } } });
    expect(report.headline).toContain([...target.indices.keys()][0]);
  });

  it('does not pass a copy whose shards do not all answer', async () => {
    const target = await startScratchCluster();
    target.intercept = ({ path }) =>
      path.endsWith('_count') ? { status: 200, body: { count: 0, _shards: { successful: 0 } } } : undefined;
    expect((await drill(target)).ids).toEqual(['target_cannot_restore']);
  });

  it('keeps a failed index in the sample until it restores', async () => {
    const target = await startScratchCluster(['a', 'b', 'c']);
    const next = async () => (await drill(target, { maxIndices: 1 }, { store })).status;
    const store = newTable();
    target.fates = { a: LOST_FILE, b: LOST_FILE, c: LOST_FILE };
    expect(await next()).toBe('CRITICAL');
    const [failed] = restoresOn(target);
    target.fates = { [failed]: LOST_FILE };
    expect(await next()).toBe('CRITICAL');
    target.fates = {};
    expect([await next(), await next(), await next()]).toEqual(['OK', 'OK', 'OK']);
    expect(restoresOn(target).slice(2).sort()).toEqual(['a', 'b', 'c']);
  });
});
