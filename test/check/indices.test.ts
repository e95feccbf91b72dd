import { describe, expect, it } from 'vitest';
import { readDamagedSnapshots, recordDamagedSnapshots } from '../../lambda/recovery-points/damaged-snapshots.js';
import { readLastAudit, writeLastAudit } from '../../lambda/recovery-points/last-audit.js';
import { apiError, check, durableStore, forbidden, judged, NOW, PRODUCTS, serve, verdicts } from '../support/check.js';
import { addIndex, addPolicy, addRepository, addSnapshot, DAY, HOUR, MINUTE } from '../support/cluster/index.js';
import { addDailyIndices, addJob, cronCluster, mountFrom, TODAY } from './jobs.js';

const failing = (path: RegExp, reply = apiError(500, ['exception', 'oops'])) => ({
  intercept: (request) => path.test(request.url) && reply,
});
const statesOf = async (target, input = {}) => {
  const { details } = await check(target, { ...input, listIndices: true });
  return Object.fromEntries(details.recoveryPoints.list.map(({ index, state }) => [index, state]));
};

/** `orders` is saved nightly, and so was `notes` until some time ago. */
function notesLastSaved(lastRunAgo: number) {
  const state = cronCluster({}, 'notes');
  addJob(state);
  addJob(state, { prefix: 'notes', indices: ['notes'], lastRunAgo });
  return state;
}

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

describe('a repository with fresh snapshots of other things', () => {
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

describe.each(['Elasticsearch 8.19', 'OpenSearch 2.19'])('mounted indices on %s', (name) => {
  function withMounts(amount: number) {
    const state = cronCluster(PRODUCTS[name]);
    addJob(state);
    addRepository(state, { name: 'frozen', settings: { readonly: 'true' } });
    return { state, snapshots: Array.from({ length: amount }, (_, nth) => mountFrom(state, 'frozen', `logs-${nth}`)) };
  }

  it.each([
    ['the clock', () => undefined, 15 * MINUTE],
    ['stored state', durableStore, HOUR],
  ])('have one snapshot read each run, in turn, going by %s', async (_, newStore, interval) => {
    const { state, snapshots } = withMounts(4);
    const [server, store, read] = [await serve(state), newStore(), []];
    for (let run = 0; run < 4; run++, state.now += interval) {
      expect(await judged(server, { store })).toEqual([]);
      expect(server.snapshotReads.frozen).toBe(1);
      read.push(...snapshots.filter((snapshot) => server.requests.some(({ path }) => path.endsWith(snapshot.name))));
    }
    expect(new Set(read).size).toBe(4);
  });

  it('stay CRITICAL, with stored state, once a snapshot was found unreadable', async () => {
    const { state, snapshots } = withMounts(2);
    snapshots[0].blob = 'missing';
    const [server, store, statuses] = [await serve(state), durableStore(), []];
    for (let run = 0; run < 3; run++) statuses.push((await check(server, { store })).status);
    expect(statuses.slice(1)).toEqual(['CRITICAL', 'CRITICAL']);
  });

  it('are no loss if ILM has deleted the index by the second look', async () => {
    const { state } = withMounts(1);
    state.repositories[1].snapshots = [];
    let looks = 0;
    const intercept = ({ path }) => void (path.includes('_settings') && ++looks === 2 && state.indices.pop());
    expect([await judged(await serve(state, { intercept })), looks]).toEqual([[], 2]);
  });

  it('make trouble with their repository CRITICAL, and a failed request UNKNOWN', async () => {
    const { state } = withMounts(1);
    const server = await serve(state, failing(/frozen\/2026/));
    expect([await judged(server), (await statesOf(server))['partial-logs-0']]).toEqual([
      ['UNKNOWN request_failed frozen'],
      'unknown',
    ]);
    expect(await judged(await serve(state, failing(/frozen\/_all/)))).toEqual(['UNKNOWN request_failed frozen']);
    state.repositories[1].storage = 'unlistable';
    expect(await judged(state, { skipVerify: true })).toEqual([
      'CRITICAL repository_unreadable frozen',
      'CRITICAL mounted_snapshot_lost frozen',
    ]);
    expect(await judged(state, { repo: 'backups' })).toEqual([]);
    expect(await judged(state, { repo: 'backups', requireIndex: 'partial-*' })).toEqual([
      'CRITICAL mounted_snapshot_lost frozen',
    ]);
  });
});

describe('the report', () => {
  it('says what is protected and what would be lost', async () => {
    const state = notesLastSaved(9 * DAY);
    addIndex(state, { name: '.ds-logs-000001', dataStream: 'logs' });
    addIndex(state, { name: 'new', createdAt: NOW - HOUR });
    addIndex(state, { name: 'shut', closed: true });
    const report = await check(state, { listIndices: true });
    expect(report.protection).toBe(
      '1 of 5 indices protected. Oldest recovery point: 9 days ago (notes). Late: notes. In no snapshot: data stream logs. Not yet due: 1. Left out: 1.',
    );
    expect(report.details.recoveryPoints).toMatchObject({
      ...{
        indices: 5,
        protected: 1,
        unprotected: 2,
        pending: 1,
        leftOut: 1,
        unknown: 0,
        late: ['notes'],
        unsaved: ['logs'],
      },
      oldest: {
        index: 'notes',
        repository: 'backups',
        snapshot: 'notes-2026-06-03t15:20:00',
        ageSeconds: expect.closeTo(9 * 86_400, -1),
      },
    });
    expect(report.measurements.slice(-2).map(({ value }) => Math.round(value / 10))).toEqual([0, 77_760]);
    expect(report.measurements.at(-2).value).toBe(2);
    expect(report.tables.at(-1).rows.map(({ status = '-', cells }) => [status, ...cells].join('|'))).toEqual([
      'WARNING|.ds-logs-000001|unsaved||',
      '-|new|pending||',
      'WARNING|notes|late|backups/notes-2026-06-03t15:20:00|9 days ago',
      'OK|orders|protected|backups/cron-2026-06-12t12:20:00|3 h ago',
      '-|shut|closed||',
    ]);
  });

  it('lists the newest snapshot of each index, not just one that is fresh enough', async () => {
    const state = cronCluster({}, 'notes');
    addPolicy(state, { lastRunAgo: 20 * HOUR });
    addJob(state, { indices: ['notes'], lastRunAgo: 5 * HOUR });
    addJob(state, { prefix: 'hourly', every: HOUR, lastRunAgo: HOUR });
    expect((await check(state, { listIndices: true })).protection).toContain('Oldest recovery point: 5 h ago (notes)');
  });

  it('never calls a snapshot that the audit found damaged the last good backup', async () => {
    const state = notesLastSaved(4 * HOUR);
    const store = durableStore();
    const uuids = state.repositories[0].snapshots.toSorted((a, b) => b.startedAt - a.startedAt).map(({ uuid }) => uuid);
    const lastGoodAfter = async (damaged: string[], whole: string[] = []) => {
      await recordDamagedSnapshots(store, 'test', { damaged, whole });
      const report = await check(state, { store });
      expect(verdicts(report)).toEqual([]);
      return report.lastGoodBackup && (NOW - report.lastGoodBackup.startedAt) / HOUR;
    };
    expect([await lastGoodAfter([uuids[0]]), await lastGoodAfter([uuids[1]]), await lastGoodAfter(uuids)]).toEqual([
      4,
      27,
      undefined,
    ]);
    expect(await lastGoodAfter([], [uuids[0]])).toBe(3);
    expect((await readDamagedSnapshots(store, 'other')).size).toBe(0);
  });

  it("keeps the audit's records under their keys, and writes them only when they change", async () => {
    const store = durableStore();
    const restorePoint = { repository: 'r', snapshot: 's', startedAt: 1 };
    await writeLastAudit(store, 'prod', { auditedAt: 2, restorePoint });
    const damaged = Array.from({ length: 2001 }, (_, nth) => `u${nth}`);
    for (let run = 0; run < 2; run++) await recordDamagedSnapshots(store, 'prod', { damaged, whole: [] });
    expect(await store.read('audit-damaged#prod')).toEqual({
      revision: 1,
      value: { version: 1, uuids: damaged.slice(0, 2000) },
    });
    expect([await readLastAudit(store, 'prod'), await readLastAudit(store, 'other')]).toEqual([
      { version: 1, auditedAt: 2, restorePoint },
      undefined,
    ]);
    expect(await store.read('last-audit#prod')).toBeDefined();
  });
});
