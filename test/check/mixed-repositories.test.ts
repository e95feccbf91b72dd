import { describe, expect, it } from 'vitest';
import { apiError, check, durableStore, judged, NOW, PRODUCTS, serve } from '../support/check.js';
import {
  addIndex,
  addPolicy,
  addRepository,
  addSnapshot,
  DAY,
  HOUR,
  healthyCluster,
  MINUTE,
} from '../support/cluster/index.js';

const day = (ago: number) => new Date(NOW - ago).toISOString().slice(0, 10).replaceAll('-', '.');
const hasTimeFilter = (name: string) => /7\.17|Elasticsearch [89]/.test(name);

describe.each(Object.entries(PRODUCTS))('repositories that several hands write to, on %s', (name, product) => {
  const cluster = (options = {}) => healthyCluster({ ...product, now: NOW, ...options });

  it('finds the newest of many that share a day', async () => {
    const withOne = (position: number, differs) => {
      const state = cluster({ policies: [] });
      for (const [nth, letter] of [...'abcdefghijklmn'].entries()) {
        addSnapshot(state, { name: `s-${day(0)}-${letter}`, ago: (nth + 1) * HOUR, ...(nth === position && differs) });
      }
      return state;
    };
    // Without a time filter, it takes stored state to make reading all of them worth while.
    const input = () => (hasTimeFilter(name) ? {} : { store: durableStore() });
    expect(await judged(withOne(0, { blob: 'missing' }), input())).toEqual(['CRITICAL snapshot_unreadable backups']);
    const server = await serve(withOne(3, { state: 'PARTIAL' }));
    expect(await check(server, input())).toMatchObject({ status: 'OK', lastGoodBackup: { startedAt: NOW - HOUR } });
    if (hasTimeFilter(name)) expect(server.snapshotReads.backups).toBeLessThanOrEqual(10);
  });

  it('counts each of two jobs whose names differ only after the date', async () => {
    const state = cluster({ policies: [] });
    addIndex(state, { name: 'logs' });
    addSnapshot(state, { name: 'backup-2026-06-12t11:20-orders', indices: ['orders'], ago: 4 * HOUR });
    addSnapshot(state, { name: 'backup-2026-06-12t12:20-logs', indices: ['logs'], ago: 3 * HOUR });
    expect(await judged(state, { requireIndex: 'orders' })).toEqual([]);
  });

  it.each([1, 5])('does not page for %i expired snapshots of a leftover, unless it is named', async (amount) => {
    const state = cluster();
    addRepository(state, { name: 'old', storage: 'emptied' });
    for (let nth = 0; nth < amount; nth++)
      addSnapshot(state, { repository: 'old', name: `snap-${day((400 + nth) * DAY)}`, ago: (400 + nth) * DAY });
    expect(await judged(state)).toEqual(['WARNING snapshot_unreadable old', 'WARNING repository_leftover old']);
    expect(await judged(state, { repo: 'old' })).toContain('CRITICAL snapshot_unreadable old');
  });

  it('does not page for a lost manual snapshot of long ago, even if asking for its age fails', async () => {
    const state = cluster();
    addSnapshot(state, { name: 'before-upgrade', ago: 400 * DAY, blob: 'missing' });
    const intercept = ({ url }) =>
      /before-upgrade\?sort/.test(url) && apiError(429, ['circuit_breaking_exception', 'Data too large']);
    expect(['OK', 'WARNING']).toContain((await check(state)).status);
    expect((await check(await serve(state, { intercept }))).status).not.toBe('CRITICAL');
  });

  it('does not let a manual snapshot, or a parked policy, hide a weekly schedule', async () => {
    const state = cluster({ policy: { every: 7 * DAY, lastRunAgo: 4 * DAY } });
    addSnapshot(state, { name: 'before-upgrade', ago: 3 * DAY });
    addPolicy(state, {
      name: 'adhoc',
      runs: 0,
      schedule: product.product === 'opensearch' ? '0 0 31 2 *' : '0 0 0 1 1 ? 2099',
    });
    expect(await judged(state)).toEqual([]);
    const intercept = ({ path }) => /_slm|_sm/.test(path) && apiError(500, ['exception', 'oops']);
    expect((await check(await serve(state, { intercept }))).status).toBe('UNKNOWN');
  });

  it("does not count a dead policy's snapshot as current because the policy was just edited", async () => {
    const state = cluster({ policy: { config: { indices: 'orders' } } });
    addIndex(state, { name: 'logs' });
    addPolicy(state, { name: 'logs', config: { indices: 'logs' }, lastRunAgo: 10 * DAY, modifiedAt: NOW - 5000 });
    expect(await judged(state)).toEqual(['WARNING index_not_covered']);
  });

  it("sets ILM's repository aside while ILM is writing to it, but not a backup that is named alike", async () => {
    const state = cluster({ policies: [] });
    addSnapshot(state, { name: `${day(0)}-orders-full-backup` });
    addRepository(state, { name: 'frozen' });
    for (const [ago, snapshotState] of [
      [5 * DAY, 'SUCCESS'],
      [MINUTE, 'IN_PROGRESS'],
    ]) {
      addSnapshot(state, {
        repository: 'frozen',
        name: `${day(ago)}-logs-hot-qn0sdj2rk2dyyxtcg-zqsw`,
        indices: ['logs'],
        ago,
        state: snapshotState,
      });
    }
    expect(await judged(state)).toEqual([]);
  });

  it('sees past a record that lags within the day', async () => {
    const state = cluster({ policy: { every: 30 * MINUTE, runs: 100 } });
    const { name: snapshot, startedAt } = state.repositories[0].snapshots.at(-4);
    state.policies[0].lastSuccess = { snapshot, startedAt, endedAt: startedAt + MINUTE };
    expect(await judged(state)).toEqual([]);
  });

  it.runIf(hasTimeFilter(name))('reads little for two stale policies with undated names', async () => {
    const stale = { runs: 30, every: HOUR, lastRunAgo: 4 * DAY };
    const state = cluster({ policy: { ...stale, nameTemplate: 'nightly' } });
    addPolicy(state, { ...stale, name: 'hourly', nameTemplate: 'hourly' });
    const server = await serve(state);
    expect((await check(server)).status).toBe('CRITICAL');
    expect(server.snapshotReads.backups).toBeLessThanOrEqual(16);
  });

  it('counts no empty snapshot as a restore point, and blames no kept one on retention', async () => {
    const state = cluster({ policy: { runs: 20, lastRunAgo: 51 * HOUR, snapshot: { indices: [] } } });
    for (const ago of [27 * HOUR, 3 * HOUR]) addSnapshot(state, { policy: 'nightly', ago });
    addSnapshot(state, { name: `nightly-${day(200 * DAY)}-keep`, ago: 200 * DAY });
    expect(await judged(state, { minSnapshots: 3 })).toEqual([]);
    expect(await judged(state, { minSnapshots: 4 })).toEqual(['WARNING too_few_snapshots backups']);
  });
});
