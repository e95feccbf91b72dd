// What the search asks for, request by request. The verdicts are tested elsewhere; this holds their cost.
import { describe, it } from 'vitest';
import { addDailyIndices, addJob, cronCluster } from '../check/jobs.js';
import { check, durableStore, NOW, PRODUCTS, serve } from '../support/check.js';
import { addIndex, addPolicy, addRepository, addSnapshot, DAY, HOUR, MINUTE } from '../support/cluster/index.js';
import { expectedIn } from '../support/expected.js';
import { dayOf, MISLEADING_NAMES, ORDERED_NAMES, randomWord, TIER_SNAPSHOTS } from '../support/namings.js';

const expectRequests = expectedIn('test/recovery-points/requests.yaml');
const STALE = { lastRunAgo: 5 * DAY };

function hourly(state, naming, options = {}) {
  let nth = 0;
  addJob(state, { naming: (time) => naming(time, nth++), every: HOUR, runs: 40, lastRunAgo: 20 * MINUTE, ...options });
}

/** Each fills a cluster that has one index and one empty repository, and may give the check's options. */
const REPOSITORIES = {
  'dated names': (s) => addJob(s),
  'dated names, stale': (s) => addJob(s, { ...STALE, runs: 30 }),
  'a few dated names, stale': (s) => addJob(s, { ...STALE, runs: 5 }),
  'numbered names': (s) => hourly(s, ORDERED_NAMES.numbered),
  'numbered names, stale': (s) => hourly(s, ORDERED_NAMES.numbered, STALE),
  'numbers that wrap around': (s) => hourly(s, (time) => `hour-${new Date(time).getUTCHours()}`, { runs: 24 }),
  'random names': (s) => hourly(s, MISLEADING_NAMES.random),
  'random names, stale': (s) => hourly(s, MISLEADING_NAMES.random, STALE),
  'names that count down, stale': (s) => hourly(s, MISLEADING_NAMES['counting down'], STALE),
  'names with the day alone': (s) => hourly(s, MISLEADING_NAMES['the day alone']),
  'names five days behind, and one by hand': (s) => {
    hourly(s, MISLEADING_NAMES['five days behind']);
    addSnapshot(s, { name: `by-hand-${dayOf(NOW - DAY)}`, ago: 20 * HOUR });
  },
  'a policy beside old manual snapshots': (s) => {
    addPolicy(s, { every: HOUR, runs: 30 });
    for (let days = 10; days < 30; days++) addSnapshot(s, { name: randomWord(days), ago: days * DAY });
  },
  'a policy without a record': (s) => void addPolicy(s, { every: HOUR, runs: 30, lastSuccess: undefined }),
  'a policy that was renamed': (s) => {
    addPolicy(s, { runs: 0, modifiedAt: NOW - MINUTE });
    addJob(s, { ...STALE, metadata: { policy: 'nightly', sm_policy: 'nightly' } });
    addJob(s, { prefix: 'other', every: HOUR, runs: 20, lastRunAgo: HOUR });
  },
  'a stalled policy beside a busy one': (s) => {
    addPolicy(s, STALE);
    addPolicy(s, { name: 'nightly-logs', every: HOUR, runs: 30 });
  },
  'a policy known by name alone': (s) => {
    addPolicy(s, { lastRunAgo: 20 * HOUR });
    addJob(s, { every: HOUR, runs: 30, lastRunAgo: HOUR });
    return { slmPolicy: 'nightly', skipSlm: true };
  },
  'old and new failures': (s) => {
    addPolicy(s);
    addJob(s, { state: 'PARTIAL', lastRunAgo: HOUR, runs: 12 });
    addSnapshot(s, { name: 'never-began', state: 'FAILED', startedAt: 0 });
  },
  'a run of empty snapshots': (s) => {
    addJob(s, { lastRunAgo: 22 * HOUR });
    addJob(s, { prefix: 'state', indices: [], every: 30 * MINUTE, runs: 40, lastRunAgo: HOUR });
    return { minSnapshots: 3 };
  },
  'tier snapshots beside a stale job': (s) => {
    addJob(s, STALE);
    for (let hours = 1; hours < 12; hours++)
      for (const tier of Object.values(TIER_SNAPSHOTS)) addSnapshot(s, tier(`logs-${hours}`, NOW - hours * HOUR));
  },
  'backups that are named like tier snapshots': (s) => {
    addSnapshot(s, TIER_SNAPSHOTS.ilm('logs', NOW - HOUR));
    addSnapshot(s, { ...TIER_SNAPSHOTS.ilm('logs', NOW - 6 * DAY), indices: ['logs', 'orders'] });
    addSnapshot(s, { ...TIER_SNAPSHOTS.ilm('logs', NOW - 5 * DAY), indices: ['orders'] });
    for (const days of [3, 4])
      addSnapshot(s, { ...TIER_SNAPSHOTS.ism('orders', NOW - days * DAY), metadata: undefined });
  },
  'two clones with names of their own': (s) => {
    addJob(s, STALE);
    for (const hours of [1, 2]) addSnapshot(s, { name: `clone-${hours}`, ago: hours * HOUR, isClone: true });
  },
  'two jobs that send empty metadata': (s) => {
    addIndex(s, { name: 'notes' });
    for (const index of ['orders', 'notes']) addJob(s, { prefix: index, indices: [index], metadata: {} });
  },
  'one snapshot with empty metadata': (s) => void addSnapshot(s, { name: 'only', metadata: {} }),
  'three jobs, one of them late': (s) => {
    for (const name of ['notes', 'users']) addIndex(s, { name });
    for (const [index, hours] of Object.entries({ orders: 1, notes: 9, users: 90 }))
      addJob(s, { prefix: index, indices: [index], every: 2 * HOUR, runs: 30, lastRunAgo: hours * HOUR });
  },
  'an index that a second repository saves': (s) => {
    addIndex(s, { name: 'notes' });
    addJob(s, { runs: 30, lastRunAgo: HOUR });
    const { name: repository } = addRepository(s, { name: 'other' });
    addJob(s, { repository, prefix: 'notes', indices: ['notes'], lastRunAgo: 9 * HOUR });
    addJob(s, { repository, every: HOUR });
  },
  'a new index, and one that is left out': (s) => {
    addPolicy(s, { every: HOUR, runs: 30, config: { indices: '*,-cache' } });
    addIndex(s, { name: 'cache' });
    addIndex(s, { name: 'new', createdAt: NOW - MINUTE });
  },
  'an index in no snapshot': (s) => addIndex(s, { name: 'notes' }) && addJob(s, { runs: 60 }),
  'daily indices, each in a snapshot of its own': (s) => {
    s.indices = [];
    for (const { name, createdAt } of addDailyIndices(s, 12).slice(0, -1))
      addSnapshot(s, { name: `of-${name}`, indices: [name], startedAt: createdAt + DAY });
  },
  'lost files among the old': (s) => {
    addJob(s, { ...STALE, runs: 9 });
    addJob(s, { lastRunAgo: 30 * DAY, runs: 20, blob: 'missing' });
  },
  'lost files among the newest': (s) => {
    addJob(s, { runs: 9 });
    for (const snapshot of s.repositories[0].snapshots.slice(-2)) snapshot.blob = 'corrupt';
  },
  'a lost snapshot with no date in its name': (s) => {
    hourly(s, ORDERED_NAMES.numbered, { every: DAY, runs: 4 });
    s.repositories[0].snapshots[0].blob = 'missing';
  },
  'emptied storage': (s) => addJob(s) ?? void Object.assign(s.repositories[0], { storage: 'emptied' }),
};

/** As in `read 3 since 120 h of nightly`, or `list 16`. */
function describeRequest({ path, query }): string {
  const selector = decodeURIComponent(path.split('/')[3]);
  const amount = /^_all$|\*.*\*|\*$/.test(selector.split(',')[0]) ? selector : selector.split(',').length;
  const since = query.from_sort_value && `since ${Math.round((NOW - query.from_sort_value) / HOUR)} h`;
  return [query.verbose ? 'list' : 'read', amount, since, query.slm_policy_filter && `of ${query.slm_policy_filter}`]
    .filter(Boolean)
    .join(' ');
}

describe.each(['OpenSearch 2.19', 'Elasticsearch 7.17', 'Elasticsearch 8.19'])('the requests to %s', (product) => {
  it.each(Object.keys(REPOSITORIES))('for %s', async (name) => {
    const state = cronCluster(PRODUCTS[product]);
    const input = { skipVerify: true, skip: ['size', 'credentials'], ...REPOSITORIES[name](state) };
    const [server, store] = [await serve(state), durableStore()];
    const run = async (options: object) => {
      const { findings, lastGoodBackup } = await check(server, options);
      const verdict =
        findings.flatMap(({ severity, id }) => (severity === 'INFO' ? [] : `${severity} ${id}`)).join(', ') || 'OK';
      const age = lastGoodBackup && `${Math.round((NOW - lastGoodBackup.startedAt) / HOUR)} h old`;
      const requests = state.repositories.map(({ name: repository }) => {
        const own = server.requests.filter(({ path }) => path.startsWith(`/_snapshot/${repository}/`)).slice(1);
        return `${server.snapshotReads[repository] ?? 0} read by ${own.map(describeRequest).join(', ')}`;
      });
      return [verdict, age, ...requests].filter(Boolean).join('; ');
    };
    expectRequests(`${name}, on ${product}`, {
      'without state': await run(input),
      'first run': await run({ ...input, store }),
      'second run': await run({ ...input, store }),
    });
  });
});
