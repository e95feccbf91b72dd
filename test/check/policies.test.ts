import { describe, expect, it } from 'vitest';
import { check, judged, NOW, PRODUCTS, serve } from '../support/check.js';
import { addPolicy, addSnapshot, DAY, HOUR, healthyCluster, MINUTE } from '../support/cluster/index.js';

const cluster = (options = {}) => healthyCluster({ now: NOW, ...options });

describe('policies', () => {
  it.each([
    [HOUR + 4 * MINUTE, {}, []],
    [HOUR + 6 * MINUTE, {}, ['WARNING policy_run_missed nightly']],
    [2 * HOUR + 6 * MINUTE, {}, ['CRITICAL policy_stalled nightly']],
    [2 * HOUR + 6 * MINUTE, { slmGrace: 3 }, ['WARNING policy_run_missed nightly']],
  ])(
    'counts the missed runs of an hourly policy that last ran %i ms ago, with %o',
    async (lastRunAgo, input, expected) => {
      expect(await judged(cluster({ policy: { every: HOUR, lastRunAgo } }), input)).toEqual(expected);
    },
  );

  it('does not miss the slot of a quick snapshot that began a moment early', async () => {
    const state = cluster({ policy: { runs: 0, schedule: '0 0 12 * * ?', modifiedAt: NOW - 9 * DAY } });
    addSnapshot(state, { policy: 'nightly', startedAt: Date.parse('2026-06-12T11:59:59.924Z'), durationMs: 0 });
    expect(await judged(state)).toEqual([]);
  });

  it('believes the repository over the record, both ways', async () => {
    const behind = cluster();
    const [oldest] = behind.repositories[0].snapshots;
    behind.policies[0].lastSuccess = { snapshot: oldest.name, startedAt: oldest.startedAt, endedAt: oldest.startedAt };
    behind.policies[0].lastFailure = { snapshot: 'x', startedAt: NOW - DAY, endedAt: NOW - DAY };
    expect(await judged(behind)).toEqual([]);
    const ahead = cluster();
    ahead.repositories[0].snapshots.splice(-3);
    expect(await judged(ahead)).toContain('CRITICAL policy_stalled nightly');
  });

  it.each([
    ['never fires', { schedule: '* * * 31 FEB ? *' }, []],
    [
      'cannot be read',
      { schedule: 'every full moon' },
      ['UNKNOWN schedule_unreadable second', 'WARNING policy_no_success_yet second'],
    ],
    [
      'should fire but will not',
      { schedule: '0 5 9 15W * ?', nextRunAt: -1 },
      ['WARNING policy_no_success_yet second', 'WARNING policy_will_not_fire second'],
    ],
    ['is an interval, twice missed', { schedule: '20m' }, ['CRITICAL policy_stalled second']],
  ])('judges a second policy whose schedule %s, and it alone', async (_, policy, expected) => {
    const state = cluster();
    addPolicy(state, { name: 'second', runs: 0, modifiedAt: NOW - HOUR, ...policy });
    expect(await judged(state)).toEqual(expected);
  });

  it.each(Object.entries(PRODUCTS).slice(0, 5))(
    'tells apart two policies that name their snapshots alike on %s',
    async (_, product) => {
      const state = cluster({ ...product, policy: { nameTemplate: '<snap-{now/d}>', lastRunAgo: 3 * DAY } });
      addPolicy(state, { name: 'hourly', nameTemplate: '<snap-{now/d}>', every: HOUR, runs: 100 });
      expect(await judged(state)).toEqual(['CRITICAL policy_stalled nightly']);
    },
  );

  it.each([
    ['without SLM', { policyPlugin: 'absent' }],
    ['on OpenSearch without the plugin', { product: 'opensearch', policyPlugin: 'absent' }],
    ['on OpenSearch 1', { product: 'opensearch', version: '1.3.20', policyPlugin: 'absent' }],
    [
      'on OpenSearch without a config index',
      { product: 'opensearch', version: '2.11.1', policyPlugin: 'no-config-index' },
    ],
    ['on 7.10 without either plugin', { version: '7.10.2', policyPlugin: 'absent' }],
    ['with SLM stopped and no policy', { slmMode: 'STOPPED' }],
  ])('is OK, and says so, %s', async (_, options) => {
    const state = cluster({ policies: [], ...options });
    addSnapshot(state);
    expect((await check(state)).findings).toMatchObject([{ id: 'no_policies', severity: 'INFO' }]);
  });

  it('reads every page of OpenSearch policies, whatever size the server allows', async () => {
    const state = cluster({ product: 'opensearch' });
    for (let nth = 10; nth < 55; nth++) addPolicy(state, { name: `p${nth}`, runs: 1, enabled: nth !== 54 });
    const server = await serve(state, {
      intercept({ query }) {
        if (query.size) query.size = '20';
      },
    });
    expect(await judged(server)).toEqual(['WARNING policy_disabled p54']);
  });

  it('expects nothing of a delete-only policy, and reads a schedule in its time zone', async () => {
    const state = cluster({
      product: 'opensearch',
      version: '3.6.0',
      policy: { schedule: '20 21 * * *', timezone: 'Asia/Tokyo' },
    });
    addPolicy(state, { name: 'sweeper', schedule: undefined, runs: 0 });
    expect(await judged(state)).toEqual([]);
    state.policies[0].timezone = 'Asia/Shanghai';
    expect(await judged(state)).toEqual(['WARNING policy_run_missed nightly']);
  });

  it.each([{}, { product: 'opensearch' }])(
    'with --slm-policy, judges freshness by its snapshots alone on %o',
    async (product) => {
      const state = cluster({ ...product, policy: { lastRunAgo: 3 * DAY } });
      addPolicy(state, { name: 'hourly', every: HOUR });
      expect(await judged(state, { slmPolicy: 'hourly' })).toEqual([]);
      expect(await judged(state, { slmPolicy: 'nightly', skipSlm: true })).toEqual([
        'CRITICAL snapshot_too_old backups',
      ]);
      expect(await judged(state, { slmPolicy: 'nigthly' })).toEqual([
        'CRITICAL policy_missing nigthly',
        'CRITICAL no_good_snapshot backups',
      ]);
    },
  );
});
