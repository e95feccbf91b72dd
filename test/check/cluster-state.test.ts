import { describe, expect, it } from 'vitest';
import { check, forbidden, judged, NOW, serve } from '../support/check.js';
import { addIndex, addPolicy, addRepository, DAY, HOUR, healthyCluster } from '../support/cluster/index.js';
import { addJob } from './jobs.js';

const apiKey = { id: 'some-id', key: 'some-key' };
const input = { apiKey: 'some-id:some-key' };
const BARE = { featureStates: {}, indices: ['orders'] };
const EARLIER = { lastRunAgo: 30 * HOUR };
const WITHOUT_STATE = { config: { include_global_state: false } };
const NOTICES = ['NOTICE global_state_not_covered', 'NOTICE security_state_not_covered'];

/** The watchdog's key, and so the security index, is known to exist since yesterday. */
function secured() {
  const state = healthyCluster({
    now: NOW,
    policies: [],
    accounts: [{ username: 'watchdog', apiKey }],
  });
  addIndex(state, { name: '.security-7', feature: 'security' });
  return state;
}
const aboutState = async (state) => (await judged(state, input)).filter((verdict) => verdict.includes('_state_'));

describe('the security state', () => {
  it.each([
    [{ featureStates: { security: [] } }, []],
    [{ indices: ['orders', '.security-7'] }, []],
    [{ indices: ['orders', 'old.security-7', '.security-tokens'] }, ['NOTICE security_state_not_covered']],
  ])('in snapshots with %j gives %j', async (contents, expected) => {
    const state = secured();
    addJob(state, { ...BARE, runs: 1, ...contents });
    expect(await aboutState(state)).toEqual(expected);
  });

  it.each([
    ['a job', (state) => addJob(state, { ...BARE, ...EARLIER }), []],
    [
      'a job without the global state',
      (state) => addJob(state, { ...BARE, ...EARLIER, includeGlobalState: false }),
      NOTICES,
    ],
    [
      'a policy that was edited since',
      (state) => addPolicy(state, { ...EARLIER, snapshot: BARE, modifiedAt: NOW - HOUR }),
      [],
    ],
    [
      'a policy that asks for none',
      (state) => addPolicy(state, { ...EARLIER, config: { feature_states: ['none'] } }),
      [NOTICES[1]],
    ],
    [
      'a job beside a bare policy',
      (state) => addPolicy(state, WITHOUT_STATE) && addJob(state, { ...BARE, ...EARLIER }),
      [],
    ],
  ])('that is newer than the last snapshot, by %s', async (_, addBackups, expected) => {
    const state = secured();
    addBackups(state);
    expect(await aboutState(state)).toEqual(expected);
  });

  it('is missed with a WARNING once any policy asks for it', async () => {
    const state = secured();
    addPolicy(state, { name: 'bare', ...WITHOUT_STATE });
    addPolicy(state, { config: { feature_states: ['security'] }, snapshot: BARE, modifiedAt: NOW - HOUR });
    expect(await aboutState(state)).toEqual(['WARNING security_state_not_covered']);
  });
});

describe('the global state', () => {
  const lacking = { snapshot: { includeGlobalState: false } };

  it.each([
    [true, 'WARNING'],
    [false, 'NOTICE'],
  ])('that one of two policies asks for, which is enabled: %s, is missed with a %s', async (enabled, severity) => {
    const state = healthyCluster({ now: NOW, product: 'opensearch', policy: WITHOUT_STATE });
    addPolicy(state, { name: 'state', ...lacking, enabled });
    expect(await judged(state)).toContain(`${severity} global_state_not_covered`);
  });

  it.each([
    [5, []],
    [20, NOTICES.slice(0, 1)],
  ])('that a weekly policy saved %i days ago gives %j', async (days, expected) => {
    const state = healthyCluster({ now: NOW, policy: WITHOUT_STATE });
    addPolicy(state, { name: 'weekly', every: 7 * DAY, lastRunAgo: days * DAY });
    const found = (await judged(state)).filter((verdict) => verdict.includes('_state_'));
    expect(found.map((verdict) => verdict.replace('WARNING', 'NOTICE'))).toEqual(expected);
  });

  it('is judged beside an empty repository, and not while the policies cannot be read', async () => {
    const state = healthyCluster({ now: NOW, policy: WITHOUT_STATE });
    addPolicy(state, {
      name: 'new',
      repository: addRepository(state, { name: 'empty' }).name,
      runs: 0,
      ...WITHOUT_STATE,
    });
    expect(await judged(state)).toContain(NOTICES[0]);
    const intercept = ({ path }) => path.startsWith('/_slm') && forbidden('cluster:admin/slm/get');
    expect((await check(await serve(state, { intercept }))).notChecked).toContainEqual(
      expect.objectContaining({ check: 'cluster-state', reason: 'the policies could not be read' }),
    );
  });
});
