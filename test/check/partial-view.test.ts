import { describe, expect, it } from 'vitest';
import { checkFreshness } from '../../lambda/check/rules/freshness.js';
import { isVerified } from '../../lambda/check/rules/verify.js';
import { check, forbidden, judged, NOW, serve } from '../support/check.js';
import { addIndex, addPolicy, addRepository, addSnapshot, DAY, HOUR } from '../support/cluster/index.js';
import { addJob, cronCluster, failing, mountFrom, statesOf } from './jobs.js';

describe('while the policies cannot be read', () => {
  const REFUSALS = { briefly: failing(/_slm/), always: failing(/_slm/, forbidden('cluster:admin/slm/get')) };
  const TAGGED = { metadata: { policy: 'nightly' } };

  it.each([
    ['weekly snapshots of a job', 'always', { every: 7 * DAY }, 5, {}, true],
    ['weekly ones of a policy', 'always', { ...TAGGED, every: 7 * DAY }, 5, {}, false],
    ['weekly ones of a policy', 'always', { ...TAGGED, every: 7 * DAY }, 5, { critAge: 100 }, true],
    ['weekly ones of a policy', 'always', { ...TAGGED, every: 7 * DAY }, 5, { warnAge: 30, critAge: 120 }, false],
    ['weekly ones of a policy', 'always', { ...TAGGED, every: 7 * DAY }, 15, {}, false],
    ['weekly ones of a policy', 'always', { ...TAGGED, every: 7 * DAY }, 16, {}, true],
    ['daily ones of a policy', 'briefly', TAGGED, 2.5, {}, true],
    ['ones 25 hours apart', 'briefly', { ...TAGGED, every: 25 * HOUR }, 2.5, {}, true],
    ['a single one of a policy', 'always', { ...TAGGED, runs: 1 }, 5, {}, true],
    ['a single one of a policy', 'briefly', { ...TAGGED, runs: 1 }, 5, {}, false],
    ['empty ones of a job', 'briefly', { indices: [] }, 1, {}, true],
  ])(
    '%s, refused %s, with %j, %d days old and given %j, are judged: %s',
    async (_, how, job, days, input, isJudged) => {
      const state = cronCluster();
      addJob(state, { ...job, lastRunAgo: days * DAY });
      const found = await judged(await serve(state, REFUSALS[how]), input);
      expect(found.some((verdict) => /snapshot_too_old|no_good_snapshot/.test(verdict))).toBe(isJudged);
    },
  );
});

describe('a request that fails in a repository', () => {
  it.each([
    ['OK', 'request_timed_out', 51, false],
    ['OK', 'request_timed_out', 50, true],
    ['OK', 'request_failed', 51, true],
    [undefined, 'request_timed_out', 51, true],
  ])('of grade %s, as %s after %i reads, is reported: %s', (grade, id, readCount, expected) => {
    const contents = { readCount, newest: {}, unreadable: [] };
    const repository = {
      name: 'backups',
      grade,
      contents,
      stuck: [],
      failure: { id, request: 'GET /', cause: 'oops', errors: [] },
    };
    expect(checkFreshness({ repositories: [repository] }).map((result) => result.id)).toEqual(
      expected ? [id, undefined] : [],
    );
  });
});

it.each([
  [{ result: 'passed' }, true],
  [{ result: 'skipped' }, undefined],
  [undefined, undefined],
])('storage with the verification %j is verified: %s', (verification, expected) => {
  expect(isVerified('backups', { verifications: new Map([['backups', verification]]) })).toBe(expected);
  expect(isVerified('backups', {})).toBeUndefined();
});

describe("Amazon's own snapshots", () => {
  function onAmazon(ownAge: number) {
    const state = cronCluster({ product: 'opensearch', hosting: 'amazon' }, 'notes');
    addJob(state, { lastRunAgo: ownAge });
    addJob(state, { repository: addRepository(state, { name: 'cs-automated' }).name, indices: ['orders', 'notes'] });
    return state;
  }

  it('protect nothing beside a repository of your own, and need not be in view', async () => {
    expect(await judged(onAmazon(HOUR))).toEqual(['WARNING index_not_covered']);
    expect(await judged(onAmazon(HOUR), { repo: 'backups' })).toEqual(['WARNING index_not_covered']);
  });

  it('make no leftover of it', async () => {
    expect(await judged(onAmazon(9 * DAY), { skip: ['coverage'] })).toEqual(['CRITICAL snapshot_too_old backups']);
  });

  it('are the only reason to take a warm index for one in UltraWarm', async () => {
    const state = cronCluster();
    addJob(state);
    addIndex(state, { name: 'warm', settings: { 'index.routing.allocation.require.box_type': 'warm' } });
    expect((await statesOf(state)).warm).toBe('unsaved');
  });
});

it('--slm-policy looks at the repository of that policy, unless --repo names another', async () => {
  const state = cronCluster();
  addPolicy(state);
  addJob(state, { repository: addRepository(state, { name: 'other' }).name });
  const looked = async (input) =>
    (await check(state, { slmPolicy: 'nightly', ...input })).details.repositories.map(({ name }) => name);
  expect([await looked({}), await looked({ repo: 'other' })]).toEqual([['backups'], ['other']]);
});

it('an index is lost with its mounted snapshot, and is pending only while some job is on time', async () => {
  const state = cronCluster();
  addJob(state);
  addSnapshot(state, { repository: addRepository(state, { name: 'old' }).name, ago: 90 * DAY });
  mountFrom(state, 'backups', 'logs');
  state.repositories[0].snapshots.pop();
  addIndex(state, { name: 'new', createdAt: NOW - 2 * HOUR });
  expect(await statesOf(state, { warnAge: 1, critAge: 9 })).toMatchObject({ 'partial-logs': 'lost', new: 'overdue' });
  addIndex(state, { name: 'soon', createdAt: NOW - 26 * HOUR });
  state.repositories[0].snapshots = [];
  addPolicy(state, { every: 7 * DAY, lastRunAgo: 2 * DAY, config: { indices: 'orders' } });
  expect((await statesOf(state)).soon).toBe('pending');
});
