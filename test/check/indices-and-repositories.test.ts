import { describe, expect, it } from 'vitest';
import { check, forbidden, judged, NOW, serve } from '../support/check.js';
import { addIndex, addPolicy, addRepository, addSnapshot, DAY, HOUR, MINUTE } from '../support/cluster/index.js';
import { addJob, cronCluster, failing, notesLastSaved, statesOf } from './jobs.js';

describe('a repository with fresh snapshots of other things', () => {
  it('is not too old for a data stream that moved to another, and was rolled over after the move', async () => {
    const state = Object.assign(cronCluster(), { indices: [] });
    const indices = [NOW - 90 * DAY, NOW - 40 * HOUR].map(
      (createdAt, nth) => addIndex(state, { name: `.ds-events-00000${nth + 1}`, dataStream: 'events', createdAt }).name,
    );
    addPolicy(state, { config: { indices: '-*' }, lastRunAgo: MINUTE });
    addJob(state, { indices: indices.slice(0, 1), lastRunAgo: 50 * HOUR });
    const repository = addRepository(state, { name: 'new' }).name;
    addJob(state, { repository, indices, runs: 1 });
    addJob(state, { repository, prefix: 'kibana', indices: ['.kibana_1'], lastRunAgo: HOUR });
    expect(await judged(state)).toEqual([]);
  });

  const withKibana = (job) => {
    const state = cronCluster({}, '.kibana_1');
    addJob(state, { prefix: 'kibana', indices: ['.kibana_1'] });
    job(state);
    return state;
  };

  it.each([
    [3, 49.1, 'CRITICAL snapshot_too_old backups'],
    [3, 48.9, 'WARNING index_not_covered'],
    [2, 200, 'WARNING index_not_covered'],
  ])('and %i of an active index, the last %d h ago, gives %s', async (runs, hours, expected) => {
    expect(await judged(withKibana((state) => addJob(state, { runs, lastRunAgo: hours * HOUR })))).toEqual([expected]);
  });

  it('gives way to a weekly policy, and is not judged so while the policies cannot be read', async () => {
    const state = withKibana((own) => addPolicy(own, { every: 7 * DAY, lastRunAgo: 8 * DAY }));
    expect((await check(state)).status).toBe('WARNING');
    expect((await check(state, { critAge: 49 })).status).toBe('CRITICAL');
    expect(await judged(await serve(state, failing(/_slm/)))).toEqual(['UNKNOWN request_failed']);
    const byCron = withKibana((own) => addJob(own, { lastRunAgo: 8 * DAY }));
    expect((await check(await serve(byCron, failing(/_slm/)))).status).toBe('CRITICAL');
  });
});

describe('with some backups out of sight', () => {
  it('only required indices are judged under --repo, and no metric counts them', async () => {
    const state = notesLastSaved(9 * DAY);
    addRepository(state, { name: 'other' });
    expect(await check(state, { repo: 'backups' })).toMatchObject({
      status: 'OK',
      checks: { coverage: 'NOT_CHECKED' },
      protection: undefined,
    });
    const report = await check(state, { repo: 'backups', requireIndex: 'orders' });
    expect(report).toMatchObject({
      status: 'OK',
      checks: { coverage: 'OK' },
      protection: expect.stringContaining('1 of 1 required index'),
    });
    expect(report.measurements.map(({ gauge }) => gauge.cloudWatch)).not.toContain('UnprotectedIndices');
    state.repositories[1].settings.readonly = true;
    expect(await judged(state, { repo: 'backups' })).toEqual(['WARNING index_not_covered']);
  });

  it("only the policy's own snapshots count under --slm-policy", async () => {
    const state = cronCluster({}, 'notes');
    addPolicy(state, { config: { indices: 'orders' } });
    addPolicy(state, { name: 'other', config: { indices: 'notes' } });
    expect(await judged(state, { slmPolicy: 'nightly' })).toEqual([]);
    expect(await judged(state, { slmPolicy: 'nightly', requireIndex: 'notes' })).toEqual([
      'CRITICAL required_index_not_covered notes',
    ]);
  });

  it('an index is not called unsaved while a repository or the policies cannot be read', async () => {
    const state = notesLastSaved(9 * DAY);
    addIndex(state, { name: 'never' });
    addJob(state, { repository: addRepository(state, { name: 'other' }).name });
    for (const path of [/other\/_all/, /_slm/]) {
      expect(await statesOf(await serve(state, failing(path)))).toEqual({
        orders: 'protected',
        notes: 'unknown',
        never: 'unknown',
      });
    }
    state.repositories[1].storage = 'unlistable';
    expect(await statesOf(state)).toEqual({ orders: 'protected', notes: 'late', never: 'unsaved' });
    state.repositories[0].storage = 'unlistable';
    expect((await statesOf(state)).orders).toBe('unknown');
  });

  it('no mute passes a required index that could not be listed', async () => {
    const server = await serve(notesLastSaved(HOUR), failing(/_settings/, forbidden('indices:monitor/settings/get')));
    expect((await check(server, { requireIndex: 'orders', mute: 'privilege_missing' })).status).toBe('UNKNOWN');
  });

  it('a required system index is known from a recent snapshot alone', async () => {
    const required = (lastRunAgo: number) => {
      const state = cronCluster();
      addJob(state, { indices: ['orders', '.security-7'], lastRunAgo });
      return judged(state, { requireIndex: '.security*' });
    };
    expect(await required(HOUR)).toEqual([]);
    expect(await required(50 * HOUR)).toContain('CRITICAL required_index_not_covered .security*');
  });
});

describe('a leftover', () => {
  function withOld(job, ...indices: string[]) {
    const state = cronCluster({}, ...indices);
    addJob(state);
    addJob(state, {
      prefix: 'old',
      repository: addRepository(state, { name: 'old' }).name,
      lastRunAgo: 9 * DAY,
      ...job,
    });
    return state;
  }
  const [LEFTOVER, TOO_OLD] = ['WARNING repository_leftover old', 'CRITICAL snapshot_too_old old'];

  it('is none while an active index would be restored from it', async () => {
    const state = withOld({ indices: ['notes'] }, 'notes');
    expect(await judged(state)).toEqual([TOO_OLD]);
    addSnapshot(state, { indices: ['notes'] });
    expect(await judged(state)).toEqual([LEFTOVER]);
  });

  it.each([
    ['with the list of indices', {}],
    ['without it', { skip: 'coverage' }],
  ])('needs a newer backup of a user index elsewhere, %s', async (_, input) => {
    const state = withOld({});
    expect(await judged(state, input)).toEqual([LEFTOVER]);
    for (const snapshot of state.repositories[0].snapshots) snapshot.indices = ['.ds-.logs-000001', '.kibana_1'];
    expect(await judged(state, input)).toEqual([TOO_OLD]);
    state.repositories[0].snapshots.at(-2).indices = ['.kibana_1', '.ds-logs-000001', 'orders'];
    expect(await judged(state, { skip: 'coverage' })).toEqual([LEFTOVER]);
  });

  it('needs a newer backup of anything, where the cluster has no index', async () => {
    const state = Object.assign(withOld({}), { indices: [] });
    for (const snapshot of state.repositories[0].snapshots) snapshot.indices = ['.kibana_1'];
    expect(await judged(state)).toEqual([LEFTOVER]);
  });

  it("is none where a snapshot's tag is the only sign of its policy", async () => {
    const state = withOld({ metadata: { policy: 'hidden' } });
    expect(await judged(state)).toEqual([LEFTOVER]);
    expect(await judged(state, { skipSlm: true })).toEqual([TOO_OLD]);
    expect(await judged(await serve(state, failing(/_slm/, forbidden('cluster:admin/slm/get'))))).toContain(TOO_OLD);
    expect(await judged(await serve(withOld({}), failing(/_slm/, forbidden('cluster:admin/slm/get'))))).toContain(
      LEFTOVER,
    );
    expect(await judged(await serve(state, failing(/_slm/)))).toContain(LEFTOVER);
  });

  it('is none beside broken storage, and has no critical age', async () => {
    const state = withOld({});
    const { details } = await check(state, { critAge: 30 });
    expect(details.repositories[1]).toMatchObject({ warnAgeSeconds: 90_000, critAgeSeconds: undefined });
    state.repositories[0].storage = 'unlistable';
    expect(await judged(state)).toContain(TOO_OLD);
  });

  it('is set aside under --slm-policy if the policy writes elsewhere', async () => {
    const state = withOld({});
    addSnapshot(state, { metadata: { policy: 'nightly' } });
    expect(await judged(state, { slmPolicy: 'nightly', skipSlm: true })).toEqual([]);
  });
});

describe('a running snapshot', () => {
  it.each([
    [1, 3.9, false],
    [1, 4.1, true],
    [2, 7.9, false],
    [2, 8.1, true],
  ])('of a job that takes %i h is, after %d h, stuck: %s', async (usual, hours, isStuck) => {
    for (const byPolicy of [true, false]) {
      const state = cronCluster({}, 'notes');
      const last = { lastRunAgo: 20 * HOUR, durationMs: usual * HOUR };
      if (byPolicy) addPolicy(state, { ...last, snapshot: { durationMs: last.durationMs } });
      else addJob(state, last);
      addJob(state, { prefix: 'quick', indices: byPolicy ? ['orders', 'notes'] : ['notes'] });
      addSnapshot(state, {
        policy: byPolicy ? 'nightly' : undefined,
        indices: ['orders', 'new'],
        state: 'IN_PROGRESS',
        ago: hours * HOUR,
      });
      expect((await judged(state)).includes('WARNING snapshot_stuck backups')).toBe(isStuck);
    }
  });

  it("excuses its own policy's run, and no other's", async () => {
    const state = cronCluster();
    for (const name of ['a', 'b']) addPolicy(state, { name, every: HOUR, lastRunAgo: 90 * MINUTE });
    addSnapshot(state, { policy: 'a', state: 'IN_PROGRESS', ago: 30 * MINUTE });
    expect(await judged(state)).toEqual(['WARNING policy_run_missed b']);
  });
});
