import { describe, expect, it, vi } from 'vitest';
import { createMemoryStore } from '../../lambda/state/memory-store.js';
import { check, NOW, PRODUCTS, serve, verdicts } from '../support/check.js';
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
import { dayOf, MISLEADING_NAMES, type Naming, ORDERED_NAMES, randomWord, TIER_SNAPSHOTS } from '../support/namings.js';

const FRESH = 20 * MINUTE;
const STALE = 5 * DAY + 2 * HOUR;
const BY_NAMES = 'taken to be older by their names';

function byCron(product: object, name: Naming, amount: number, lastAgo: number) {
  const state = healthyCluster({ ...product, now: NOW, policies: [] });
  for (let nth = 0; nth < amount; nth++) {
    const startedAt = NOW - lastAgo - (amount - 1 - nth) * HOUR;
    addSnapshot(state, { name: name(startedAt, nth), startedAt });
  }
  return state;
}

async function measure(target, input = {}) {
  const cluster = 'url' in target ? target : await serve(target);
  const report = await check(cluster, input);
  const age = report.lastGoodBackup && cluster.state.now - report.lastGoodBackup.startedAt;
  const listings = cluster.requests.filter(({ query }) => query.verbose === 'false').length;
  return { report, status: report.status, age, reads: cluster.snapshotReads.backups ?? 0, listings, cluster };
}

// One for each way of listing: with no filter, with one at a time, and with both.
describe.each(['Elasticsearch 7.10', 'OpenSearch 2.19', 'Elasticsearch 7.17', 'Elasticsearch 8.19'])(
  'on %s',
  (name) => {
    const product = PRODUCTS[name];
    const hasFilter = /7\.17|8\.19/.test(name);
    const withPolicy = (policy) => healthyCluster({ ...product, now: NOW, policy });

    describe('good news', () => {
      it('takes three reads and one listing for a half-hourly policy with 2,000 snapshots', async () => {
        const state = withPolicy({ runs: 2000, every: 30 * MINUTE, lastRunAgo: FRESH });
        addIndex(state, { name: 'made-since', createdAt: NOW - MINUTE });
        const result = await measure(state);
        expect(result).toMatchObject({ status: 'OK', age: FRESH });
        expect(result.listings).toBe(1);
        expect(result.reads).toBeLessThanOrEqual(3);
      });

      it("takes one read where only the policy's record shows the order", async () => {
        const naming =
          product.product === 'opensearch' ? { config: { date_format: "'x'" } } : { nameTemplate: 'nightly' };
        const result = await measure(withPolicy({ ...naming, runs: 500, every: HOUR, lastRunAgo: FRESH }));
        expect(result).toMatchObject({ status: 'OK', age: FRESH, reads: 1, listings: 1 });
      });

      it.each(Object.entries(ORDERED_NAMES))('takes at most two reads for %s names', async (_, naming) => {
        const result = await measure(byCron(product, naming, 500, FRESH));
        expect(result).toMatchObject({ status: 'OK', age: FRESH, listings: 1 });
        expect(result.reads).toBeLessThanOrEqual(2);
      });

      it.each(Object.entries(MISLEADING_NAMES))(
        'keeps to ten reads from the second run on for %s',
        async (_, naming) => {
          const input = { store: createMemoryStore() };
          const { cluster, ...first } = await measure(byCron(product, naming, 900, FRESH), input);
          expect(first.status).toBe('OK');
          if (hasFilter) expect(first.reads).toBeLessThanOrEqual(100);
          expect((await measure(cluster, input)).reads).toBeLessThanOrEqual(10);
          for (let nth = 900; nth < 903; nth++) {
            cluster.state.now += HOUR;
            addSnapshot(cluster.state, { name: naming(cluster.state.now - FRESH, nth), ago: FRESH });
            const later = await measure(cluster, input);
            expect(later).toMatchObject({ status: 'OK', age: FRESH });
            expect(later.reads).toBeLessThanOrEqual(10);
          }
        },
      );

      it.each(['random', 'counting down', 'the day alone'])(
        'has the true age without state for %s names',
        async (kind) => {
          const naming = MISLEADING_NAMES[kind];
          expect(await measure(byCron(product, naming, 100, FRESH))).toMatchObject({ status: 'OK', age: FRESH });
        },
      );

      it('stays OK with more random names than it may read, with a second job among them', async () => {
        const state = byCron(product, MISLEADING_NAMES.random, 2000, FRESH);
        addIndex(state, { name: 'notes' });
        for (let days = 0; days < 30; days++)
          addSnapshot(state, { name: randomWord(days), ago: days * DAY + 20 * HOUR, indices: ['notes'] });
        const result = await measure(state);
        expect(verdicts(result.report)).toEqual([]);
        expect(result.reads).toBeLessThanOrEqual(hasFilter ? 100 : 530);
      });

      it('reads old failures once, and with a filter never', async () => {
        const state = withPolicy({ runs: 30 });
        for (let days = 1; days <= 20; days++)
          addSnapshot(state, { policy: 'nightly', ago: days * DAY, state: 'PARTIAL' });
        const input = { store: createMemoryStore() };
        const first = await measure(state, input);
        const second = await measure(first.cluster, input);
        expect([first.status, second.status]).toEqual(['OK', 'OK']);
        expect(first.reads).toBeLessThanOrEqual(hasFilter ? 2 : 22);
        expect(second.reads).toBeLessThanOrEqual(2);
      });

      it.each(Object.entries(TIER_SNAPSHOTS))(
        "keeps to the budget beside hundreds of %s's and manual ones",
        async (_, tier) => {
          const state = withPolicy({});
          addRepository(state, { name: 'frozen' });
          for (let nth = 1; nth <= 300; nth++) {
            for (const repository of ['backups', 'frozen'])
              addSnapshot(state, { repository, ...tier(`logs-${nth}`, NOW - nth * 10 * MINUTE) });
            addSnapshot(state, { name: `before-${randomWord(nth)}`, ago: (10 + nth) * DAY });
          }
          const result = await measure(state);
          expect(result).toMatchObject({ status: 'OK', age: 3 * HOUR });
          expect(result.reads).toBeLessThanOrEqual(13);
          expect(result.cluster.snapshotReads.frozen).toBe(1);
        },
      );

      it("takes the catalogue's word for a year of daily indices, each in a snapshot of its own", async () => {
        const state = healthyCluster({ ...product, now: NOW, policies: [], indices: [] });
        const today = NOW - (NOW % DAY);
        for (let days = 365; days >= 0; days--) {
          const { name } = addIndex(state, {
            name: `logs-${dayOf(today - days * DAY)}`,
            createdAt: today - days * DAY,
          });
          const startedAt = today - (days - 1) * DAY + HOUR;
          if (days > 0) addSnapshot(state, { name: `snap-${dayOf(startedAt)}`, startedAt, indices: [name] });
        }
        const result = await measure(state);
        expect(result.report.details.recoveryPoints).toMatchObject({ protected: 365, pending: 1 });
        expect(result.reads).toBeLessThanOrEqual(10);
      });

      it('does not search the catalogue for an index that the policy leaves out', async () => {
        const state = withPolicy({ runs: 200, config: { indices: '*,-cache' } });
        addIndex(state, { name: 'cache' });
        expect(await measure(state)).toMatchObject({ status: 'OK', listings: 1 });
      });

      it('is found under a name with an old date', async () => {
        const state = byCron(product, ORDERED_NAMES['ISO time'], 800, STALE);
        addSnapshot(state, { name: 'copy-of-2020.01.01', ago: HOUR });
        expect(await measure(state)).toMatchObject({ status: 'OK', age: HOUR });
      });
    });

    describe('bad news', () => {
      it.each(Object.entries({ ...ORDERED_NAMES, ...MISLEADING_NAMES }))(
        'is exact for 400 %s names',
        async (_, naming) => {
          const result = await measure(byCron(product, naming, 400, STALE));
          expect(result).toMatchObject({ status: 'CRITICAL', age: STALE });
          expect(result.report.headline).not.toContain(BY_NAMES);
          expect(result.reads).toBeLessThanOrEqual(hasFilter ? 100 : 400);
        },
      );

      it('lets names stand in past 500 reads, and says so, until stored state has the rest', async () => {
        const input = { store: createMemoryStore() };
        const first = await measure(withPolicy({ runs: 800, every: 30 * MINUTE, lastRunAgo: STALE }), input);
        expect(first).toMatchObject({ status: 'CRITICAL', age: STALE });
        expect(first.report.findings.map(({ message }) => message.includes(BY_NAMES))).toEqual([
          !hasFilter,
          !hasFilter,
        ]);
        expect(first.reads).toBeLessThanOrEqual(hasFilter ? 3 : 513);
        expect((await measure(first.cluster, input)).report.headline).not.toContain(BY_NAMES);
        expect((await measure(first.cluster, input)).reads).toBeLessThanOrEqual(3);
      });

      it.each(['random', 'counting down', 'five days behind'])(
        'is UNKNOWN past 500 reads of %s names, unless a filter tells',
        async (naming) => {
          const input = { store: createMemoryStore() };
          const first = await measure(byCron(product, MISLEADING_NAMES[naming], 800, STALE), input);
          expect([verdicts(first.report), first.report.blind]).toEqual(
            hasFilter ? [['CRITICAL snapshot_too_old backups'], false] : [['UNKNOWN search_incomplete backups'], true],
          );
          expect(await measure(first.cluster, input)).toMatchObject({ status: 'CRITICAL', age: STALE });
        },
      );

      it.each([
        ['PARTIAL', { state: 'PARTIAL' }, hasFilter ? 13 : 350],
        ['empty', { indices: [] }, hasFilter ? 13 : 60],
      ])('is found behind 300 %s snapshots', async (_, snapshot, maxReads) => {
        const state = withPolicy({ runs: 50, every: HOUR, lastRunAgo: 301 * HOUR });
        for (let ago = 300; ago > 0; ago--) addSnapshot(state, { policy: 'nightly', ago: ago * HOUR, ...snapshot });
        const result = await measure(state);
        expect(result).toMatchObject({ status: 'CRITICAL', age: 301 * HOUR });
        expect(result.reads).toBeLessThanOrEqual(maxReads);
      });
    });
  },
);

describe('the search', () => {
  it('keeps at most 4 requests in flight', async () => {
    const state = healthyCluster({ now: NOW });
    for (let nth = 0; nth < 10; nth++)
      addPolicy(state, { name: `p${nth}`, repository: addRepository(state, { name: `r${nth}` }).name });
    const cluster = await serve(state, { latencyMs: 10 });
    expect((await check(cluster)).status).toBe('OK');
    expect(cluster.mostInFlight).toBe(4);
  });

  it('says UNKNOWN, not stale, when the deadline comes while a newer snapshot may be unread', async () => {
    const state = byCron(PRODUCTS['OpenSearch 2.19'], MISLEADING_NAMES.random, 200, STALE);
    const cluster = await serve(state, {
      intercept: ({ path }) => (path.includes(',') && cluster.snapshotReads.backups > 20) || undefined,
    });
    const report = await check(cluster, { deadline: 2 });
    expect(verdicts(report)).toEqual(['UNKNOWN request_timed_out backups']);
    expect(report.blind).toBe(true);
  });

  it('stays OK on slow storage, where reading names without an order would use up the run', async () => {
    const state = byCron(PRODUCTS['OpenSearch 2.19'], MISLEADING_NAMES.random, 400, FRESH);
    const halfASecondForEachRead = () => NOW + 500 * (cluster.snapshotReads.backups ?? 0);
    const cluster = await serve(state, {
      intercept: () => void vi.spyOn(Date, 'now').mockImplementation(halfASecondForEachRead),
    });
    expect(verdicts(await check(cluster))).toEqual([]);
    expect(cluster.snapshotReads.backups).toBeLessThan(100);
  });

  it('does not take a snapshot that retention deletes meanwhile for damage', async () => {
    const state = healthyCluster({ now: NOW, policy: { every: HOUR, schedule: '0 0 0 1 1 ? 2099' } });
    const doomed = state.repositories[0].snapshots.at(-1);
    const cluster = await serve(state, {
      intercept({ path }) {
        if (path.includes(doomed.name)) state.repositories[0].snapshots.pop();
      },
    });
    expect(verdicts(await check(cluster))).toEqual([]);
  });
});
