import { describe, expect, it } from 'vitest';
import { apiError, check, durableStore, forbidden, judged, NOW, serve, verdicts } from '../support/check.js';
import { addPolicy, addRepository, addSnapshot, DAY, HOUR, healthyCluster, MINUTE } from '../support/cluster/index.js';
import { TIER_SNAPSHOTS } from '../support/namings.js';

const LOST = 'WARNING restore_points_vanished';

/** A cluster with stored state that has been checked once. `later` moves the clock and gives what the next run says. */
async function watch(state, input = {}) {
  const [server, store] = [await serve(state), durableStore()];
  const [repository] = state.repositories;
  const run = () => check(server, { store, skip: ['size', 'coverage'], skipVerify: true, ...input });
  await run();
  return {
    server,
    run,
    keep(isKept) {
      repository.snapshots = repository.snapshots.filter(isKept);
    },
    async later(time = 15 * MINUTE) {
      state.now += time;
      return verdicts(await run()).filter((verdict) => verdict.startsWith(LOST));
    },
  };
}

const withPolicy = (policy = {}, rest = {}) => healthyCluster({ now: NOW, policy: { runs: 8, ...policy }, ...rest });
const newest = (amount: number) => (_, position, all) => position >= all.length - amount;
const younger =
  (state, age: number) =>
  ({ startedAt }) =>
    state.now - startedAt < age;
const takeByCron = (state, ago = 0) => {
  const name = `cron-${new Date(state.now - ago).toISOString().replace(/\D/g, '').slice(0, 12)}`;
  addSnapshot(state, { name, ago });
};

function withCron(runs: number, every = DAY) {
  const state = healthyCluster({ now: NOW, policies: [] });
  for (let run = runs; run > 0; run--) takeByCron(state, run * every);
  return state;
}

describe.each([{}, { version: '7.10.2' }, { product: 'opensearch' }])("a policy's restore points on %o", (product) => {
  it('going from eight to one warns for a day, and says how far back one can restore', async () => {
    const state = withPolicy({}, product);
    const { keep, later, run } = await watch(state);

    keep(newest(1));

    expect((await run()).headline).toMatch(
      /^Policy nightly has lost 7 restore points that its retention would have kept, of 8 in backups; .* The oldest one left is nightly-\S+, started 2026-06-12 12:20 UTC \(3 h ago\)\.$/,
    );
    expect(await later(23 * HOUR)).toEqual([`${LOST} nightly`]);
    expect(await later(HOUR + MINUTE)).toEqual([]);
  });
});

describe("a policy's retention", () => {
  it.each([
    ['one from the middle', { expire_after: '30d', min_count: 5 }, (_, position) => position !== 3],
    ['expired ones below min_count', { expire_after: '1d', min_count: 5 }, newest(4)],
    ['any below max_count', { max_count: 8 }, newest(7)],
    ['a recent one above max_count', { max_count: 7 }, (_, position) => position !== 6],
    ['more than it expires', { expire_after: '6d' }, newest(3)],
  ])('would have kept %s', async (_, retention, isKept) => {
    const { keep, later } = await watch(withPolicy({ retention }));

    keep(isKept);

    expect(await later()).toEqual([`${LOST} nightly`]);
  });

  it.each([
    ['shortened', { expire_after: '30d', min_count: 5 }, { max_count: 1 }],
    ['lengthened just after it ran', { expire_after: '1d' }, { expire_after: '30d', min_count: 5 }],
    ['added', undefined, { expire_after: '1d' }],
  ])('that was %s explains what goes', async (_, retention, edited) => {
    const state = withPolicy({ retention });
    const { keep, later } = await watch(state);

    state.policies[0].retention = edited;
    keep(newest(1));

    expect(await later()).toEqual([]);
  });

  it('of half a day is held to the hour, once the starts have been read', async () => {
    const state = withPolicy({ every: HOUR, runs: 1, retention: { expire_after: '12h' } });
    const { keep, later } = await watch(state);
    for (let hour = 0; hour < 20; hour++) {
      addSnapshot(state, { policy: 'nightly', ago: 5 * MINUTE });
      keep(younger(state, 12 * HOUR));
      expect(await later(HOUR)).toEqual([]);
    }

    keep(newest(1));

    expect(await later()).toEqual([`${LOST} nightly`]);
  });

  it('is remembered while the repository is not registered', async () => {
    const state = withPolicy();
    const { keep, later } = await watch(state);
    const registered = state.repositories.splice(0);
    await later();

    state.repositories = registered;
    keep(newest(1));

    expect(await later()).toEqual([`${LOST} nightly`]);
  });

  it('is held against each policy by itself, within --slm-policy', async () => {
    const state = withPolicy();
    addPolicy(state, { name: 'hourly', every: HOUR, runs: 100 });
    const [all, other] = [await watch(state), await watch(state, { slmPolicy: 'hourly' })];

    all.keep(({ name }, position) => name.startsWith('hourly') || position === 7);

    expect([await all.later(), await other.later()]).toEqual([[`${LOST} nightly`], []]);
  });

  it('is not taken for a loss while the policies cannot be read, and a loss is seen afterwards', async () => {
    const state = withPolicy({ retention: { expire_after: '30d', min_count: 5 } });
    const { keep, later, server } = await watch(state);

    server.intercept = ({ path }) => path.startsWith('/_slm') && apiError(500, ['exception', 'busy']);
    keep(newest(6));
    expect(await later()).toEqual([]);
    server.intercept = undefined;
    expect(await later()).toEqual([`${LOST} nightly`]);
  });
});

describe('without a policy', () => {
  it.each([
    ['eight going to one', withCron(8), newest(1), [`${LOST} backups`]],
    ['eight hourly ones going to one', withCron(8, HOUR), newest(1), [`${LOST} backups`]],
    ['all going', withCron(3), () => false, [`${LOST} backups`]],
    ['half going', withCron(8), newest(4), []],
    [
      'a policy that has no retention losing most',
      withPolicy({ retention: undefined }),
      newest(3),
      [`${LOST} backups`],
    ],
  ])('%s gives %j', async (_, state, isKept, expected) => {
    const { keep, later } = await watch(state);

    keep(isKept);

    expect(await later()).toEqual(expected);
  });

  it('a role that may never read policies is judged the same way', async () => {
    const { keep, later, server } = await watch(withPolicy());
    server.intercept = ({ path }) => path.startsWith('/_slm') && forbidden('cluster:admin/slm/get');
    await later();

    keep(newest(1));

    expect(await later()).toEqual([`${LOST} backups`]);
  });

  it('the warning ends when they are back, as after a mistyped base path', async () => {
    const state = withCron(8);
    const { snapshots } = state.repositories[0];
    const { keep, later } = await watch(state);

    keep(() => false);
    expect(await later()).toHaveLength(1);
    state.repositories[0].snapshots = snapshots;
    expect(await later()).toEqual([]);
  });

  it('a long pause between runs, and tier snapshots that ILM deletes, are no loss', async () => {
    const state = withCron(7);
    for (let n = 0; n < 20; n++) addSnapshot(state, TIER_SNAPSHOTS.ilm(`logs-${n}`, NOW - (n + 9) * DAY));
    const { keep, later } = await watch(state);

    state.now += 30 * DAY;
    for (let days = 7; days > 0; days--) takeByCron(state, days * DAY);
    keep(newest(7));

    expect(await later()).toEqual([]);
  });
});

describe('three months of', () => {
  const DAYS = 92;

  /** As SLM does it: the oldest first, and never below min_count. */
  const retained = (state) => (snapshot, position, all) => {
    const { expire_after = '9999d', min_count = 0, max_count = Infinity } = state.policies[0].retention;
    const newer = all.length - 1 - position;
    return (
      newer < min_count || (newer < max_count && younger(state, Number.parseInt(expire_after, 10) * DAY)(snapshot))
    );
  };

  /** Each day has its snapshots, a run, the clean-up and another run. Gives all that was said, and the most that went at once. */
  async function replay(state, perDay: number, take, cleanUp) {
    const { keep, later } = await watch(state);
    const said = [];
    let mostGone = 0;
    for (let day = 0; day < DAYS; day++) {
      state.now += DAY - 30 * MINUTE;
      for (let run = perDay - 1; run >= 0; run--) take(HOUR + (run * DAY) / perDay, day);
      said.push(...(await later()));
      const before = state.repositories[0].snapshots.length;
      keep(cleanUp(day));
      mostGone = Math.max(mostGone, before - state.repositories[0].snapshots.length);
      said.push(...(await later()));
    }
    return { said, mostGone };
  }

  it.each([
    ['expiry', 1, { expire_after: '7d', min_count: 5 }, {}],
    ['a count', 24, { expire_after: '30d', max_count: 30 }, {}],
    ['both, on OpenSearch', 4, { expire_after: '3d', min_count: 2, max_count: 50 }, { product: 'opensearch' }],
  ])('retention by %s raise nothing, with a fortnight of no snapshots', async (_, perDay, retention, product) => {
    const state = withPolicy({ retention, every: DAY / perDay }, product);
    const take = (ago, day) => (day < 40 || day > 54) && addSnapshot(state, { policy: 'nightly', ago });

    const { said, mostGone } = await replay(state, perDay, take, () => retained(state));

    expect([said, mostGone >= perDay]).toEqual([[], true]);
  });

  it('retention that is shortened each month raise nothing', async () => {
    const state = withPolicy({ runs: 60 });
    const edits = { 30: { expire_after: '14d', min_count: 5 }, 60: { expire_after: '14d', max_count: 2 } };
    const cleanUp = (day: number) => {
      state.policies[0].retention = edits[day] ?? state.policies[0].retention;
      return retained(state);
    };

    const { said, mostGone } = await replay(state, 1, (ago) => addSnapshot(state, { policy: 'nightly', ago }), cleanUp);

    expect([said, mostGone > 40]).toEqual([[], true]);
  });

  it.each([
    ['a week of nightly ones', 1, (state) => younger(state, 7 * DAY)],
    ['one nightly one', 1, () => newest(1)],
    ['three hourly ones', 24, () => newest(3)],
  ])('a nightly Curator run that keeps %s raise nothing', async (_, perDay, kept) => {
    const state = withCron(2, DAY / perDay);

    const { said, mostGone } = await replay(
      state,
      perDay,
      (ago) => takeByCron(state, ago),
      () => kept(state),
    );

    expect([said, mostGone >= perDay]).toEqual([[], true]);
  });
});

it('costs a healthy run no read, and a repository that is too large to remember says so', async () => {
  const small = await watch(withPolicy({ runs: 200 }));
  await small.run();
  const large = await watch(withCron(30_000, MINUTE));

  expect(small.server.snapshotReads.backups).toBeLessThan(3);
  expect((await large.run()).notChecked).toContainEqual({
    check: 'retention',
    subject: 'backups',
    reason: expect.stringContaining('too many snapshots to remember'),
  });
});

it("gives a notice while Elastic Cloud's found-snapshots is the only copy", async () => {
  const state = withPolicy({ repository: 'found-snapshots' });
  expect(await judged(state)).toEqual(['NOTICE provider_backups_only']);

  addRepository(state, { name: 'own' });
  expect(await judged(state)).toContain('NOTICE provider_backups_only');

  addPolicy(state, { name: 'offsite', repository: 'own' });
  expect(await judged(state)).toEqual([]);
  expect(await judged(state, { repo: 'found-snapshots' })).toEqual([]);
});
