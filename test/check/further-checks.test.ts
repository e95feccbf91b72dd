import { describe, expect, it } from 'vitest';
import { check, durableStore, forbidden, judged, NOW, serve, verdicts } from '../support/check.js';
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
import { TIER_SNAPSHOTS } from '../support/namings.js';

const cluster = (options = {}) => healthyCluster({ now: NOW, ...options });
const reasonFor = (report, name: string) => report.notChecked.find(({ check }) => check === name)?.reason;

describe('coverage', () => {
  it('warns of an index and a data stream that the policy should have taken', async () => {
    const state = cluster();
    addIndex(state, { name: 'invoices' });
    addIndex(state, { name: '.ds-logs-000001', dataStream: 'logs' });
    const report = await check(state);
    expect(verdicts(report)).toEqual(['WARNING index_not_covered']);
    expect(report.headline).toContain('data stream logs, invoices');
  });

  it.each([{}, { product: 'opensearch' }])(
    'raises nothing for new, rolled-over or hidden indices on %o',
    async (product) => {
      const state = cluster({ ...product, policies: [] });
      addIndex(state, { name: '.ds-logs-000001', dataStream: 'logs' });
      addPolicy(state);
      addIndex(state, { name: '.ds-logs-000002', dataStream: 'logs', createdAt: NOW - HOUR });
      addIndex(state, { name: 'new', createdAt: NOW - HOUR });
      addIndex(state, { name: 'hidden', hidden: true });
      addIndex(state, { name: '.ds-ilm-history-7-000001', dataStream: 'ilm-history-7', hidden: true });
      expect(await judged(state)).toEqual([]);
    },
  );

  it("makes a gap that the policy's patterns ask for a notice, a warning with --strict, and CRITICAL if required", async () => {
    const state = cluster({ policy: { config: { indices: ['*', '-cache-*'] } } });
    addIndex(state, { name: 'cache-1' });
    expect(await check(state)).toMatchObject({
      status: 'OK',
      findings: [{ id: 'index_left_out', severity: 'NOTICE' }],
    });
    expect((await check(state, { strict: true })).status).toBe('WARNING');
    expect(await judged(state, { requireIndex: ['cache-*', 'orders'] })).toEqual([
      'CRITICAL required_index_not_covered cache-*',
    ]);
  });

  it('says so when a required index is too new to be in a snapshot', async () => {
    const state = cluster();
    addIndex(state, { name: 'new', createdAt: NOW - HOUR });
    const report = await check(state, { requireIndex: 'new' });
    expect([report.status, reasonFor(report, 'coverage')]).toEqual(['OK', expect.stringContaining('newer than')]);
  });

  it('is CRITICAL for a required pattern that matches nothing', async () => {
    expect(await judged(cluster(), { requireIndex: 'ordres' })).toEqual(['CRITICAL required_index_not_covered ordres']);
  });

  it("judges all policies and repositories together, and waits for the turn of an index's own policy", async () => {
    const state = cluster({ policy: { config: { indices: 'orders*' }, lastRunAgo: 10 * HOUR } });
    addIndex(state, { name: 'logs' });
    addPolicy(state, {
      name: 'hourly',
      every: HOUR,
      repository: addRepository(state, { name: 'other' }).name,
      config: { indices: 'logs' },
    });
    addIndex(state, { name: 'orders-2', createdAt: NOW - 5 * HOUR });
    expect(await judged(state)).toEqual([]);
    expect(reasonFor(await check(state, { repo: 'other' }), 'coverage')).toContain('out of view');
  });

  it('follows a cron job that takes one snapshot per index, with one read for each', async () => {
    const state = cluster({ product: 'opensearch', policies: [], indices: [] });
    for (const letter of 'abcdefghijklmnopqrstuvwxyz') {
      addIndex(state, { name: letter });
      for (const day of [11, 12])
        addSnapshot(state, { name: `${letter}-2026.06.${day}`, ago: (12 - day) * DAY + HOUR, indices: [letter] });
    }
    const server = await serve(state);
    expect(await judged(server)).toEqual([]);
    expect(server.snapshotReads.backups).toBe(26);
  });

  it.each([
    [20, []],
    [26, ['WARNING index_not_covered']],
  ])('judges an index that only a snapshot of %i h ago holds by that one', async (hours, expected) => {
    const state = cluster({ policies: [] });
    addIndex(state, { name: 'users' });
    addSnapshot(state, { name: 'snap-2026.06.11', ago: hours * HOUR });
    addSnapshot(state, { name: 'snap-2026.06.12', ago: HOUR, indices: ['orders'] });
    expect(await judged(state)).toEqual(expected);
  });

  it('is not checked without the privilege, unless an index is required', async () => {
    const intercept = ({ path }) =>
      path.startsWith('/_resolve') ? forbidden('indices:admin/resolve/index') : undefined;
    const server = await serve(cluster(), { intercept });
    const report = await check(server);
    expect(report).toMatchObject({ status: 'OK', checks: { coverage: 'NOT_CHECKED' } });
    expect(reasonFor(report, 'coverage')).toContain('view_index_metadata');
    expect(await judged(server, { requireIndex: 'orders' })).toEqual(['UNKNOWN privilege_missing']);
  });
});

describe('cluster state', () => {
  const apiKey = { id: 'some-id', key: 'some-key' };
  const input = { apiKey: 'some-id:some-key' };
  const secured = (policy) => {
    const state = cluster({ policies: [], accounts: [{ username: 'watchdog', apiKey }] });
    addIndex(state, { name: '.security-7', feature: 'security' });
    if (policy) addPolicy(state, policy);
    return state;
  };

  it('notes a policy that leaves the global state and security out, until a dedicated one saves them', async () => {
    const state = secured({ config: { include_global_state: false } });
    expect(await judged(state, input)).toEqual([
      'NOTICE global_state_not_covered',
      'NOTICE security_state_not_covered',
    ]);
    addPolicy(state, { name: 'state', config: { indices: '-*' } });
    expect(await judged(state, input)).toEqual([]);
  });

  it('warns when a policy asks for them and its snapshots lack them', async () => {
    const state = secured({ snapshot: { includeGlobalState: false, featureStates: {}, indices: ['orders'] } });
    expect(await judged(state, input)).toEqual([
      'WARNING global_state_not_covered',
      'WARNING security_state_not_covered',
    ]);
  });

  it('says nothing of security where it is off', async () => {
    expect(await judged(cluster({ policy: { config: { feature_states: ['none'] } } }))).toEqual([]);
  });

  it.each([
    [13, ['WARNING api_key_expiring']],
    [15, []],
  ])('judges an API key that expires in %i days', async (days, expected) => {
    const state = cluster({ accounts: [{ username: 'watchdog', apiKey: { ...apiKey, expiresAt: NOW + days * DAY } }] });
    expect(await judged(state, input)).toEqual(expected);
  });
});

describe.each([{}, { product: 'opensearch' }])('size on %o', (product) => {
  /** One snapshot and one check a day. Gives each day's size finding, if any. */
  async function daily(days: Record<string, number>[]) {
    const state = cluster({ ...product, indices: [], policy: { runs: 0, lastRunAgo: 0 } });
    const server = await serve(state);
    const store = durableStore();
    const messages = [];
    for (const [day, sizes] of days.entries()) {
      state.now = NOW + day * DAY + 10 * MINUTE;
      addSnapshot(state, { policy: 'nightly', ago: 10 * MINUTE, indices: Object.keys(sizes), sizes });
      messages.push((await check(server, { store })).findings.find(({ id }) => id === 'size_deviation')?.message);
    }
    return { messages, server, store };
  }
  const repeat = (amount: number, sizesOn) => Array.from({ length: amount }, (_, day) => sizesOn(day));
  const steady = repeat(5, () => ({ orders: 6000, users: 3000, logs: 1000 }));

  it('names what vanished and shrank, for as long as the snapshot is off its mean', async () => {
    const { messages } = await daily([...steady, ...repeat(2, () => ({ orders: 4000, logs: 1000 }))]);
    expect(messages.slice(0, 5)).toEqual(Array(5).fill(undefined));
    expect(messages[5]).toMatch(/50% below .*: orders shrank, users vanished/);
    expect(messages[6]).toContain('users vanished');
  });

  it('warns of sudden growth, and of a slow leak', async () => {
    expect((await daily([...steady, { orders: 16_000, users: 3000, logs: 1000 }])).messages.at(-1)).toMatch(
      /100% above .*orders grew/,
    );
    expect(
      (await daily([...steady, ...repeat(6, (day) => ({ orders: 5000 - day * 950, users: 3000 }))])).messages.at(-1),
    ).toContain('orders shrank');
  });

  it.each([
    ['a young cluster', repeat(12, (day) => ({ orders: 1000 * (day + 1) }))],
    ['compound growth', repeat(35, (day) => ({ orders: Math.round(1000 * 1.08 ** day) }))],
    [
      "ILM's deletes",
      repeat(14, (day) => ({
        [`logs-00${10 + Math.floor(day / 6)}`]: 6000,
        [`logs-00${11 + Math.floor(day / 6)}`]: 1000 * ((day % 6) + 1),
      })),
    ],
    ["ILM's mounts", [...steady, { 'partial-restored-orders': 1, users: 3000, logs: 1000 }]],
  ])('raises nothing for %s', async (_, days) => {
    expect((await daily(days)).messages.filter(Boolean)).toEqual([]);
  });

  it('measures each snapshot once, and none without stored state', async () => {
    const { server, store } = await daily(steady.slice(0, 1));
    const measurements = () =>
      server.requests.filter(({ url }) => /index_details|_status/.test(url) && url.startsWith('/_snapshot')).length;
    expect(measurements()).toBe(1);
    await check(server, { store });
    expect(measurements()).toBe(0);
    expect(reasonFor(await check(server), 'size')).toContain('stored state');
    expect(measurements()).toBe(0);
  });
});

it('does not call _status for more than 500 shards', async () => {
  const server = await serve(cluster({ product: 'opensearch', policy: { snapshot: { shardsPerIndex: 501 } } }));
  expect(reasonFor(await check(server, { store: durableStore() }), 'size')).toContain('500 shards');
  expect(server.shardReads).toEqual({});
});

describe('retention', () => {
  it.each([
    ['a day past expire_after', { runs: 31, retention: { expire_after: '30d' } }, []],
    ['well past expire_after', { runs: 60, retention: { expire_after: '30d' } }, ['WARNING retention_overdue nightly']],
    ['kept by min_count', { runs: 60, retention: { expire_after: '30d', min_count: 60 } }, []],
    [
      "a day's runs past max_count",
      { runs: 148, every: 30 * MINUTE, modifiedAt: 0, retention: { max_count: 100 } },
      [],
    ],
    ['well past max_count', { runs: 60, retention: { max_count: 20 } }, ['WARNING retention_overdue nightly']],
    ['in the hundreds with no retention', { runs: 900, every: HOUR, retention: undefined }, []],
    [
      'in the thousands with no retention',
      { runs: 2500, every: HOUR, retention: undefined },
      ['WARNING retention_missing nightly'],
    ],
  ])('judges snapshots %s', async (_, policy, expected) => {
    expect(await judged(cluster({ policy }))).toEqual(expected);
    expect(await judged(cluster({ policy, product: 'opensearch' }))).toEqual(expected);
  });

  it('counts restore points against --min-snapshots', async () => {
    const state = cluster();
    addSnapshot(state, TIER_SNAPSHOTS.ilm('logs-1', NOW - HOUR));
    expect(await judged(state, { minSnapshots: 7 })).toEqual([]);
    expect(await judged(state, { minSnapshots: 8 })).toEqual(['WARNING too_few_snapshots backups']);
  });
});

describe('set-up', () => {
  const withRepositories = (first, second?) => {
    const state = cluster();
    Object.assign(state.repositories[0], { type: 's3', settings: first });
    if (second)
      addSnapshot(state, { repository: addRepository(state, { name: 'twin', type: 's3', settings: second }).name });
    return state;
  };

  it('warns of two writers on one location, however it is spelt', async () => {
    const settings = { bucket: 'b', base_path: 'es/prod' };
    expect(await judged(withRepositories(settings, { bucket: 'b', base_path: '/es/prod/' }))).toEqual([
      'WARNING shared_location backups',
    ]);
    expect(await judged(withRepositories(settings, { ...settings, readonly: 'true' }))).toEqual([]);
    expect(await judged(withRepositories(settings, { ...settings, base_path: 'es/test' }))).toEqual([]);
  });

  it('warns of an archive class, unless the check is skipped', async () => {
    const state = withRepositories({ bucket: 'b', storage_class: 'DEEP_ARCHIVE' });
    expect(await judged(state)).toEqual(['WARNING archive_storage_class backups']);
    expect(await check(state, { skip: 'setup' })).toMatchObject({ status: 'OK', checks: { setup: 'NOT_CHECKED' } });
    expect(await judged(withRepositories({ bucket: 'b', storage_class: 'glacier_ir' }))).toEqual([]);
  });
});
