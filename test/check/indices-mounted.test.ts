import { describe, expect, it } from 'vitest';
import { check, durableStore, judged, PRODUCTS, serve } from '../support/check.js';
import { addRepository, HOUR, MINUTE } from '../support/cluster/index.js';
import { addJob, cronCluster, failing, mountFrom, statesOf } from './jobs.js';

describe.each(['Elasticsearch 8.19', 'OpenSearch 2.19'])('mounted indices on %s', (name) => {
  function withMounts(amount: number) {
    const state = cronCluster(PRODUCTS[name]);
    addJob(state);
    addRepository(state, { name: 'frozen', settings: { readonly: 'true' } });
    return { state, snapshots: Array.from({ length: amount }, (_, nth) => mountFrom(state, 'frozen', `logs-${nth}`)) };
  }

  it.each([
    ['the clock', () => undefined, 15 * MINUTE],
    ['stored state', durableStore, HOUR],
  ])('have one snapshot read each run, in turn, going by %s', async (_, newStore, interval) => {
    const { state, snapshots } = withMounts(4);
    const [server, store, read] = [await serve(state), newStore(), []];
    for (let run = 0; run < 4; run++, state.now += interval) {
      expect(await judged(server, { store })).toEqual([]);
      expect(server.snapshotReads.frozen).toBe(1);
      read.push(...snapshots.filter((snapshot) => server.requests.some(({ path }) => path.endsWith(snapshot.name))));
    }
    expect(new Set(read).size).toBe(4);
  });

  it('stay CRITICAL, with stored state, once a snapshot was found unreadable', async () => {
    const { state, snapshots } = withMounts(2);
    snapshots[0].blob = 'missing';
    const [server, store, statuses] = [await serve(state), durableStore(), []];
    for (let run = 0; run < 3; run++) statuses.push((await check(server, { store })).status);
    expect(statuses.slice(1)).toEqual(['CRITICAL', 'CRITICAL']);
  });

  it('are no loss if ILM has deleted the index by the second look', async () => {
    const { state } = withMounts(1);
    state.repositories[1].snapshots = [];
    let looks = 0;
    const intercept = ({ path }) => void (path.includes('_settings') && ++looks === 2 && state.indices.pop());
    expect([await judged(await serve(state, { intercept })), looks]).toEqual([[], 2]);
  });

  it('make trouble with their repository CRITICAL, and a failed request UNKNOWN', async () => {
    const { state } = withMounts(1);
    const server = await serve(state, failing(/frozen\/2026/));
    expect([await judged(server), (await statesOf(server))['partial-logs-0']]).toEqual([
      ['UNKNOWN request_failed frozen'],
      'unknown',
    ]);
    expect(await judged(await serve(state, failing(/frozen\/_all/)))).toEqual(['UNKNOWN request_failed frozen']);
    state.repositories[1].storage = 'unlistable';
    expect(await judged(state, { skipVerify: true })).toEqual([
      'CRITICAL repository_unreadable frozen',
      'CRITICAL mounted_snapshot_lost frozen',
    ]);
    expect(await judged(state, { repo: 'backups' })).toEqual([]);
    expect(await judged(state, { repo: 'backups', requireIndex: 'partial-*' })).toEqual([
      'CRITICAL mounted_snapshot_lost frozen',
    ]);
  });
});
