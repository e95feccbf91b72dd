import fc from 'fast-check';
import { NOW, PRODUCTS } from '../support/check.js';
import {
  addIndex,
  addPolicy,
  addRepository,
  addSnapshot,
  DAY,
  emptyCluster,
  HOUR,
  MINUTE,
} from '../support/cluster/index.js';
import { dayOf, MISLEADING_NAMES, ORDERED_NAMES, TIER_SNAPSHOTS } from '../support/namings.js';

const NAMINGS = { ...ORDERED_NAMES, ...MISLEADING_NAMES };
const TODAY = NOW - (NOW % DAY);

/** What a job can be told to take: the pattern that a policy would give, and the indices behind it. */
const GROUPS = {
  orders: [{ name: 'orders' }],
  users: [{ name: 'users', createdAt: NOW - 4 * DAY, hadPredecessor: true }],
  notes: [{ name: 'notes', createdAt: NOW - 10 * HOUR }],
  ledger: [{ name: 'ledger', closed: true }],
  'logs-*': [3, 2, 1, 0].map((days) => ({
    name: `logs-${dayOf(TODAY - days * DAY)}`,
    createdAt: TODAY - days * DAY,
    dayEnd: TODAY - (days - 1) * DAY,
    finishedAt: days > 0 ? TODAY - (days - 1) * DAY : undefined,
  })),
  events: [
    { name: '.ds-events-000001', dataStream: 'events', finishedAt: NOW - 6 * DAY },
    { name: '.ds-events-000002', dataStream: 'events', createdAt: NOW - 6 * DAY },
  ],
};
const groups = (minLength: number) => fc.subarray(Object.keys(GROUPS), { minLength });
const sometimes = <T>(arbitrary: fc.Arbitrary<T>, oneIn: number) =>
  fc.oneof({ arbitrary: fc.constant(undefined), weight: oneIn - 1 }, { arbitrary, weight: 1 });

const job = fc.record({
  repository: fc.constantFrom('a', 'a', 'b'),
  isPolicy: fc.constantFrom(false, false, true),
  naming: fc.constantFrom(...Object.keys(NAMINGS)),
  takes: groups(0),
  every: fc.constantFrom(6 * HOUR, DAY, DAY, 7 * DAY),
  hoursAgo: fc.oneof(fc.integer({ min: 1, max: 5 }), fc.integer({ min: 1, max: 60 }), fc.integer({ min: 1, max: 400 })),
  runs: fc.integer({ min: 1, max: 14 }),
  /** Counted back from the last run. */
  failedRuns: fc.constantFrom([], [], [], [0], [1], [0, 1, 2], [2, 5]),
  runningForHours: sometimes(fc.constantFrom(0.5, 9), 8),
});

const oneOff = fc.record({
  repository: fc.constantFrom('a', 'b'),
  kind: fc.constantFrom('manual', 'manual', 'partial', 'clone', 'ilm', 'ism', 'empty', 'future'),
  takes: groups(1),
  hoursAgo: fc.oneof(fc.nat(30), fc.nat(600)),
});

export const anyScenario = fc.record({
  product: fc.constantFrom(...Object.keys(PRODUCTS)),
  live: groups(1),
  jobs: fc.array(job, { minLength: 1, maxLength: 4 }),
  oneOffs: fc.array(oneOff, { maxLength: 3 }),
  ages: fc.constantFrom({}, {}, { warnAge: 8, critAge: 14 }, { warnAge: 72, critAge: 200 }),
  required: sometimes(fc.constantFrom(...Object.keys(GROUPS)), 2),
  /** With stored state, from a run this long ago. */
  earlierRunHoursAgo: sometimes(fc.constantFrom(0, 7, 30), 2),
});

/** The cluster, with the truth that the oracle needs noted on its indices, snapshots and policies. */
export function buildCluster({ product, live, jobs, oneOffs }) {
  const state = emptyCluster({ ...PRODUCTS[product], now: NOW });
  for (const group of live) for (const index of GROUPS[group]) addIndex(state, { ...index, group });
  for (const name of new Set([...jobs, ...oneOffs].map(({ repository }) => repository))) addRepository(state, { name });
  const heldAt = (takes: string[], time: number) => [
    ...state.indices
      .filter(({ group, createdAt, hadPredecessor }) => takes.includes(group) && (createdAt < time || hadPredecessor))
      .map(({ name }) => name),
    '.kibana_1',
  ];

  for (const [nth, { repository, takes, every, runs, ...own }] of jobs.entries()) {
    const lastRunAgo = own.hoursAgo * HOUR + (7 + 11 * nth) * MINUTE;
    const config = { indices: [...takes, '.kibana*'] };
    const modifiedAt = NOW - lastRunAgo - runs * every;
    const policy = own.isPolicy
      ? addPolicy(state, { name: `p${nth}`, repository, config, every, lastRunAgo, runs: 0, modifiedAt })
      : undefined;
    if (policy) Object.assign(policy, { every, aSlot: NOW - lastRunAgo, takes });
    const take = (startedAt: number, run: number, differs: object) => {
      const name = `${NAMINGS[own.naming](startedAt, run)}-${'wxyz'[nth]}`;
      const owner = policy ? { policy } : { repository, name };
      addSnapshot(state, { ...owner, startedAt, indices: heldAt(takes, startedAt), ...differs });
    };
    for (let back = runs - 1; back >= 0; back--) {
      take(NOW - lastRunAgo - back * every, runs - back, own.failedRuns.includes(back) && { state: 'PARTIAL' });
    }
    const runningFor = own.runningForHours * HOUR + (nth + 1) * 1000;
    if (runningFor < lastRunAgo) take(NOW - runningFor, runs + 1, { state: 'IN_PROGRESS' });
  }

  for (const [nth, { repository, kind, takes, hoursAgo }] of oneOffs.entries()) {
    const startedAt = NOW - hoursAgo * HOUR - (52 + nth) * MINUTE;
    const indices = heldAt(takes, startedAt);
    // One clone is told from its neighbours, which must be ordinary snapshots.
    const mayClone =
      oneOffs.findIndex((other) => other.kind === 'clone') === nth &&
      jobs.some(
        (own) => own.repository === repository && own.runningForHours === undefined && own.failedRuns.length === 0,
      );
    const differs = {
      partial: { state: 'PARTIAL' },
      clone: { isClone: mayClone },
      empty: { indices: [] },
      future: { startedAt: startedAt + 365 * DAY },
    }[kind];
    const tier = TIER_SNAPSHOTS[kind] && { ...TIER_SNAPSHOTS[kind](indices[0], startedAt), isTier: true };
    addSnapshot(state, { repository, startedAt, indices, ...differs, ...tier });
  }
  return state;
}
