import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createMemoryStore } from '../../lambda/state/memory-store.js';
import { check, NOW, PRODUCTS, serve, verdicts } from '../support/check.js';
import { addPolicy, addRepository, addSnapshot, DAY, HOUR, healthyCluster, MINUTE } from '../support/cluster/index.js';
import { idFor } from '../support/cluster/names.js';
import { largeCluster } from '../support/large-cluster.js';

const iso = (time: number) => new Date(time).toISOString();
const random = (time: number) =>
  idFor(String(time))
    .toLowerCase()
    .replace(/[^a-z]/g, 'x');

/** How cron jobs and providers name snapshots. */
const DATED_NAMES: Record<string, (time: number, nth: number) => string> = {
  'ISO time': (time) => `backup-${iso(time).slice(0, 19).toLowerCase()}`,
  "Curator's": (time) => `curator-${iso(time).replace(/\D/g, '').slice(0, 14)}`,
  "Amazon's": (time) => `${iso(time).slice(0, 19).replaceAll(':', '-').toLowerCase()}.${random(time)}`,
  'day first': (time) =>
    `s-${iso(time).slice(0, 10).split('-').reverse().join('-')}-${iso(time).slice(11, 16)}-${random(time)}`,
  'epoch seconds': (time) => `snap_${Math.floor(time / 1000)}`,
  'local time, 9 hours ahead': (time) =>
    `jst-${iso(time + 9 * HOUR)
      .slice(0, 16)
      .toLowerCase()}`,
};
const UNDATED_NAMES: typeof DATED_NAMES = {
  numbered: (_, nth) => `snap-${nth}`,
  random,
  shuffled: (_, nth) => `s${(nth * 7919) % 2003}`,
};

function byCron(product: object, name: (time: number, nth: number) => string, amount: number, lastAgo: number) {
  const state = healthyCluster({ ...product, now: NOW, policies: [] });
  for (let nth = 0; nth < amount; nth++) {
    const startedAt = NOW - lastAgo - (amount - 1 - nth) * HOUR;
    addSnapshot(state, { name: name(startedAt, nth), startedAt });
  }
  return state;
}

async function measure(state, input = {}) {
  const cluster = await serve(state);
  const report = await check(cluster, input);
  const age = report.lastGoodBackup && NOW - report.lastGoodBackup.startedAt;
  return { report, status: report.status, age, reads: cluster.snapshotReads.backups ?? 0, cluster };
}

const AGES = [
  ['fresh', 20 * MINUTE, 'OK'],
  ['stale', 5 * DAY + 2 * HOUR, 'CRITICAL'],
] as const;

describe.each(Object.entries(PRODUCTS))('reads from storage on %s', (name, product) => {
  describe.each(AGES)('when %s', (_, age, status) => {
    it('stay within 13 for a half-hourly policy with 2,000 snapshots', async () => {
      const result = await measure(
        healthyCluster({ ...product, now: NOW, policy: { runs: 2000, every: 30 * MINUTE, lastRunAgo: age } }),
      );
      expect(result).toMatchObject({ status, age });
      expect(result.reads).toBeLessThanOrEqual(13);
    });

    it("stay within 13 where only the policy's record shows the order", async () => {
      const naming =
        product.product === 'opensearch' ? { config: { date_format: "'x'" } } : { nameTemplate: 'nightly' };
      const result = await measure(
        healthyCluster({ ...product, now: NOW, policy: { ...naming, runs: 500, every: HOUR, lastRunAgo: age } }),
      );
      expect(result).toMatchObject({ status, age });
      expect(result.reads).toBeLessThanOrEqual(13);
    });

    it('stay within 10 for every style of dated name', async () => {
      for (const [style, naming] of Object.entries(DATED_NAMES)) {
        const result = await measure(byCron(product, naming, 500, age));
        expect(result, style).toMatchObject({ status, age });
        expect(result.reads, style).toBeLessThanOrEqual(10);
      }
    });

    it.each(Object.entries(UNDATED_NAMES))(
      'find the newest of %s names, and are few once that is remembered',
      async (_, naming) => {
        const store = createMemoryStore();
        const { cluster, ...first } = await measure(byCron(product, naming, 2000, age), { store });
        expect(first).toMatchObject({ status, age });
        if (/7\.17|Elasticsearch [89]/.test(name)) expect(first.reads).toBeLessThanOrEqual(10);
        expect((await check(cluster, { store })).lastGoodBackup).toEqual(first.report.lastGoodBackup);
        expect(cluster.snapshotReads.backups).toBeLessThanOrEqual(10);
      },
    );
  });

  it.each([
    ['PARTIAL', { state: 'PARTIAL' }],
    ['empty', { indices: [] }],
  ])('stay within 13 when the last 300 snapshots are %s', async (_, snapshot) => {
    const state = healthyCluster({ ...product, now: NOW, policy: { runs: 50, every: HOUR, lastRunAgo: 301 * HOUR } });
    for (let ago = 300; ago > 0; ago--) addSnapshot(state, { policy: 'nightly', ago: ago * HOUR, ...snapshot });
    const result = await measure(state);
    expect(result).toMatchObject({ status: 'CRITICAL', age: 301 * HOUR });
    expect(result.reads).toBeLessThanOrEqual(13);
  });

  it("stay within 13 beside hundreds of ILM's snapshots and manual ones", async () => {
    const state = healthyCluster({ ...product, now: NOW });
    for (let nth = 1; nth <= 300; nth++) {
      const startedAt = NOW - nth * 10 * MINUTE;
      const day = iso(startedAt).slice(0, 10).replaceAll('-', '.');
      addSnapshot(state, { name: `${day}-logs-${nth}-keep-${random(nth)}`, startedAt, indices: [`logs-${nth}`] });
      addSnapshot(state, { name: `before-${random(nth)}`, ago: (10 + nth) * DAY });
    }
    const result = await measure(state);
    expect(result).toMatchObject({ status: 'OK', age: 3 * HOUR });
    expect(result.reads).toBeLessThanOrEqual(13);
  });

  it('find a fresh snapshot whose name carries an old date', async () => {
    const state = byCron(product, DATED_NAMES['ISO time'], 200, 5 * DAY);
    addSnapshot(state, { name: 'copy-of-2020.01.01', ago: HOUR });
    expect(await measure(state)).toMatchObject({ status: 'OK', age: HOUR });
  });
});

describe('the search', () => {
  it('stays within 13 reads with 20,000 snapshots', async () => {
    const result = await measure(
      healthyCluster({ now: NOW, product: 'opensearch', policy: { runs: 20_000, every: HOUR } }),
    );
    expect(result.status).toBe('OK');
    expect(result.reads).toBeLessThanOrEqual(13);
  });

  it('keeps at most 4 requests in flight', async () => {
    const state = healthyCluster({ now: NOW });
    for (let nth = 0; nth < 10; nth++)
      addPolicy(state, { name: `p${nth}`, repository: addRepository(state, { name: `r${nth}` }).name });
    const cluster = await serve(state, { latencyMs: 10 });
    expect((await check(cluster)).status).toBe('OK');
    expect(cluster.mostInFlight).toBe(4);
  });

  it('says UNKNOWN, not stale, when the deadline comes while a newer snapshot may be unread', async () => {
    const state = byCron(PRODUCTS['OpenSearch 2.19'], random, 200, 5 * DAY);
    const cluster = await serve(state, {
      intercept: ({ path }) => (path.includes(',') && cluster.snapshotReads.backups > 20) || undefined,
    });
    const report = await check(cluster, { deadline: 2 });
    expect(verdicts(report)).toEqual(['UNKNOWN request_timed_out backups']);
    expect(report.blind).toBe(true);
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

  it('judges 50 repositories, 200 policies, 20,000 snapshots and 10,000 indices', async () => {
    expect(verdicts(await check(largeCluster(NOW)))).toEqual(['CRITICAL policy_stalled team77']);
  });

  it('agrees with reading everything, whatever the mix of names, states and policies', async () => {
    const namings = [...Object.values(DATED_NAMES), ...Object.values(UNDATED_NAMES)];
    const taken = fc.record({
      by: fc.oneof(fc.constantFrom('nightly', 'nightly-logs'), fc.nat(namings.length - 1)),
      differs: fc.constantFrom({}, {}, {}, { state: 'PARTIAL' }, { indices: [] }),
      hours: fc.integer({ min: 1, max: 400 }),
    });
    const history = fc.uniqueArray(taken, { selector: ({ hours }) => hours, maxLength: 90, size: 'max' });
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...Object.values(PRODUCTS)), history, async (product, snapshots) => {
        const state = healthyCluster({ ...product, now: NOW, policy: { runs: 0 } });
        addPolicy(state, { name: 'nightly-logs', runs: 0 });
        for (const [nth, { by, differs, hours }] of snapshots.toSorted((a, b) => b.hours - a.hours).entries()) {
          const startedAt = NOW - hours * HOUR;
          addSnapshot(state, {
            startedAt,
            ...differs,
            ...(typeof by === 'string' ? { policy: by } : { name: namings[by](startedAt, nth) }),
          });
        }
        const hoursOfNewest = (policy?: string) =>
          Math.min(
            ...snapshots
              .filter(({ by, differs }) => Object.keys(differs).length === 0 && (policy ?? by) === by)
              .map(({ hours }) => hours),
          );
        const toHours = (seconds: number) => (seconds < 0 ? Infinity : Math.round(seconds / 3600));
        const { details } = await check(state);
        const found = toHours(details.repositories[0].latestSuccessAgeSeconds);
        // Once a snapshot is fresh enough, the search may stop short of a fresher one.
        if (hoursOfNewest() < 25) expect(found).toBeLessThanOrEqual(25);
        else expect(found).toBe(hoursOfNewest());
        for (const { name, lastSuccessAgeSeconds } of details.policies) {
          if (hoursOfNewest(name) > 3) expect(toHours(lastSuccessAgeSeconds)).toBe(hoursOfNewest(name));
        }
      }),
      { seed: 20261218, numRuns: 100 },
    );
  });
});
