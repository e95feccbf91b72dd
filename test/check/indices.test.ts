import { describe, expect, it } from 'vitest';
import { check, judged, NOW, verdicts } from '../support/check.js';
import { addIndex, addPolicy, addRepository, addSnapshot, DAY, HOUR, MINUTE } from '../support/cluster/index.js';
import { addDailyIndices, addJob, cronCluster, notesLastSaved, statesOf, TODAY } from './jobs.js';

describe('an active index', () => {
  it.each([
    [24.9, []],
    [25.1, ['WARNING index_not_covered']],
    [48.9, ['WARNING index_not_covered']],
    [49.1, ['CRITICAL required_index_not_covered notes']],
  ])('that is required and was last saved %d h ago gives %j', async (hours, expected) => {
    expect(await judged(notesLastSaved(hours * HOUR), { requireIndex: 'notes' })).toEqual(expected);
  });

  it.each([
    ['a running snapshot that takes it', { ago: HOUR }, 'protected'],
    ['one that takes another index', { ago: HOUR, indices: ['orders'] }, 'late'],
    ['one that is stuck', { ago: 5 * HOUR }, 'late'],
  ])('that is late is, beside %s, %j', async (_, running, expected) => {
    const state = notesLastSaved(9 * DAY);
    addSnapshot(state, { indices: ['notes'], state: 'IN_PROGRESS', ...running });
    expect((await statesOf(state)).notes).toBe(expected);
  });

  it('is not excused by a running snapshot after a failed one', async () => {
    const state = cronCluster({}, '.kibana_1');
    addJob(state, { prefix: 'kibana', indices: ['.kibana_1'] });
    addJob(state, { lastRunAgo: 9 * DAY });
    addSnapshot(state, { indices: ['orders'], state: 'IN_PROGRESS', ago: MINUTE });
    expect(await judged(state)).toEqual([]);
    addSnapshot(state, { indices: ['orders'], state: 'PARTIAL', ago: DAY });
    expect(await judged(state)).toEqual(['CRITICAL snapshot_too_old backups', 'WARNING snapshot_incomplete backups']);
  });

  it('is not saved by a snapshot of an earlier index of its name, even one that its policy still waits on', async () => {
    const state = cronCluster({}, 'notes');
    addPolicy(state, { every: 7 * DAY, lastRunAgo: 5 * DAY, config: { indices: 'notes' } });
    addJob(state);
    state.indices[1].createdAt = NOW - 4 * DAY;
    expect((await statesOf(state)).notes).toBe('pending');
    addSnapshot(state, { indices: ['notes'], ago: 3 * DAY });
    expect((await statesOf(state)).notes).toBe('late');
  });

  it.each([
    [24, {}, 'pending'],
    [26, {}, 'unsaved'],
    [26, { warnAge: 30 }, 'pending'],
    [5, { critAge: 4 }, 'unsaved'],
  ])('in no snapshot, created %i h ago, with %j is %s', async (hours, input, expected) => {
    const state = notesLastSaved(HOUR);
    addIndex(state, { name: 'new', createdAt: NOW - hours * HOUR });
    expect((await statesOf(state, input)).new).toBe(expected);
  });

  it.each([
    ['job', addJob],
    ['policy', addPolicy],
  ])('counts as unprotected, with no finding of its own, when it came after its %s stopped', async (_, add) => {
    const state = cronCluster();
    add(state, { lastRunAgo: 9 * DAY });
    addIndex(state, { name: 'new', createdAt: NOW - 4 * DAY });
    const report = await check(state, { requireIndex: 'new' });
    expect(report.details.recoveryPoints).toMatchObject({ unprotected: 2, pending: 0, unsaved: ['new'] });
    expect(verdicts(report).filter((verdict) => verdict.includes('index'))).toEqual([]);
    expect(report.notChecked).toContainEqual(expect.objectContaining({ check: 'coverage', subject: 'new' }));
  });

  it('is not called pending where the storage was emptied', async () => {
    const state = cronCluster();
    addPolicy(state);
    state.repositories[0].storage = 'emptied';
    expect((await statesOf(state)).orders).toMatch(/unknown|overdue/);
  });

  it('waits for the policy that takes it, unless that one is disabled', async () => {
    const state = cronCluster({ product: 'opensearch' });
    addJob(state);
    const policy = addPolicy(state, { every: 7 * DAY, lastRunAgo: 5 * DAY });
    addIndex(state, { name: 'new', createdAt: NOW - 4 * DAY });
    expect((await statesOf(state)).new).toBe('pending');
    policy.enabled = false;
    expect((await statesOf(state)).new).toBe('unsaved');
  });
});

describe('an index that no policy takes', () => {
  it.each([
    [3, 30, ['WARNING index_not_covered']],
    [2, 30, ['NOTICE index_left_out']],
    [3, 8.5, ['NOTICE index_left_out']],
  ])(
    'after a job saved %i of its series, with the policy edited %d days ago, gives %j',
    async (saved, days, expected) => {
      const state = cronCluster();
      addPolicy(state, { config: { indices: 'orders' }, modifiedAt: NOW - days * DAY });
      for (const { name, createdAt } of addDailyIndices(state, 10).slice(0, saved))
        addSnapshot(state, { indices: [name], startedAt: createdAt + DAY + HOUR });
      expect(await judged(state)).toEqual(expected);
    },
  );

  it('can be muted by itself, and still counts as unprotected', async () => {
    const state = notesLastSaved(9 * DAY);
    addIndex(state, { name: 'scratch-1' });
    const mute = ['index_not_covered:scratch-*', 'snapshot_stuck:notes'];
    const { status, findings, details } = await check(state, { mute });
    expect([status, details.recoveryPoints.unprotected]).toEqual(['WARNING', 2]);
    expect(findings.filter(({ id }) => id === 'index_not_covered')).toMatchObject([
      { message: expect.stringMatching(/^Late.*: notes\.$/) },
      { message: 'Found in no snapshot: scratch-1.', subject: 'scratch-*', muted: true },
    ]);
    expect((await check(state, { mute: [...mute, 'index_not_covered:notes'] })).status).toBe('OK');
  });
});

describe('a finished index', () => {
  it.each([
    [24, 'protected'],
    [26, 'late'],
  ])('last saved %i h before it was rolled over is %s', async (hours, expected) => {
    const state = cronCluster();
    addIndex(state, { name: '.ds-logs-000001', dataStream: 'logs' });
    addIndex(state, { name: '.ds-logs-000002', dataStream: 'logs', createdAt: NOW - 20 * DAY });
    addJob(state, { prefix: 'old', indices: ['.ds-logs-000001'], lastRunAgo: 20 * DAY + hours * HOUR });
    addJob(state, { indices: ['orders', '.ds-logs-000002'] });
    expect((await statesOf(state))['.ds-logs-000001']).toBe(expected);
  });

  it.each([
    [{ 'index.blocks.write': 'true' }, 'protected'],
    [{ 'index.blocks.read_only': 'true' }, 'protected'],
    [{ 'index.blocks.read_only_allow_delete': 'true', 'index.blocks.write': 'false' }, 'late'],
  ])('with %j and an old snapshot is %s', async (settings, expected) => {
    const state = notesLastSaved(90 * DAY);
    state.indices[1].settings = settings;
    expect((await statesOf(state)).notes).toBe(expected);
  });

  it('that was active within the critical age still makes its repository too old', async () => {
    const state = Object.assign(cronCluster(), { indices: [] });
    const { name } = addDailyIndices(state, 2)[0];
    state.indices[0].createdAt = TODAY - 20 * DAY;
    addJob(state, { indices: [name], lastRunAgo: 4 * DAY });
    addJob(state, { prefix: 'kibana', indices: ['.kibana_1'] });
    expect(await judged(state)).toEqual(['CRITICAL snapshot_too_old backups']);
    expect(await judged(state, { critAge: 12 })).toEqual(['WARNING index_not_covered']);
  });
});

describe("a policy's patterns", () => {
  it.each([
    ['or*,no*', []],
    ['_all', []],
    ['orders,memos', []],
    ['orders,+notes', []],
    ['orders,<no{now/d}tes>', []],
    ['-cache,-x', []],
    ['*,-no*,notes', []],
    ['*,notes,-no*', ['NOTICE index_left_out']],
    ['-notes', ['NOTICE index_left_out']],
    ['orders,.gone,<gone-{now/d}>,-gone,+orders', ['NOTICE index_left_out']],
    ['orders,gone-.<x', ['WARNING index_not_covered']],
  ])('%s give %j', async (indices, expected) => {
    const state = cronCluster();
    addIndex(state, { name: 'notes', aliases: ['memos'] });
    addPolicy(state, { config: { indices }, snapshot: { indices: ['orders'] } });
    // An index that the patterns take but the snapshots lack is a gap.
    expect(await judged(state)).toEqual(expected.length > 0 ? expected : ['WARNING index_not_covered']);
    const { headline } = await check(state);
    expect(headline.includes('matches nothing')).toBe(indices.includes('gone-.'));
  });

  it.each([
    ['a job that stopped since the last edit', 3, 4, 'late'],
    ['two snapshots by hand', 2, 4, 'left-out'],
    ['a job that the policy replaced', 3, 20, 'left-out'],
  ])('leave an index to %s', async (_, runs, days, expected) => {
    const state = cronCluster({}, 'notes');
    addPolicy(state, { config: { indices: 'orders' } });
    addPolicy(state, { name: 'older', config: { indices: 'orders' }, modifiedAt: NOW - 90 * DAY });
    addJob(state, { indices: ['notes'], runs, lastRunAgo: days * DAY });
    expect((await statesOf(state)).notes).toBe(expected);
  });

  it('that leave out everything on purpose are no loss, and an index that moved is not missed', async () => {
    const state = cronCluster({}, '.kibana_1');
    addPolicy(state, { config: { indices: '.kibana*' } });
    expect(await judged(state)).toEqual(['NOTICE index_left_out']);
    addJob(state, { lastRunAgo: 30 * DAY });
    addJob(state, { repository: addRepository(state, { name: 'new' }).name });
    expect(await judged(state)).toEqual([]);
  });
});
