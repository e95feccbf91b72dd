import { describe, expect, it } from 'vitest';
import { apiError, forbidden, NOW } from '../support/check.js';
import {
  addIndex,
  addPolicy,
  addRepository,
  addSnapshot,
  DAY,
  HOUR,
  healthyCluster,
  type Interceptor,
  MINUTE,
} from '../support/cluster/index.js';
import { at, run } from './field-runs.js';

const cluster = (options: Parameters<typeof healthyCluster>[0] = {}) => healthyCluster({ now: NOW, ...options });

describe('situations that people have met', () => {
  it('a repository whose bucket is gone is CRITICAL, with the innermost cause and its metrics', async () => {
    const state = cluster();
    const storageError = { type: 'amazon_s3_exception', reason: 'The specified bucket does not exist' };
    Object.assign(state.repositories[0], { storage: 'unlistable', storageError });
    const result = await run(state);
    expect(result.verdicts).toContain('CRITICAL repository_unreadable backups');
    expect(result.headline).toContain('The specified bucket does not exist');
    expect(result.repositories).toMatchObject([
      { name: 'backups', readable: false, verified: false, latestSuccessAgeSeconds: -1 },
    ]);
  });

  it('a failure after the last success is a WARNING, with the reason and no stack trace', async () => {
    const state = cluster({ policy: { lastRunAgo: 24.5 * HOUR } });
    const stack_trace =
      'SnapshotException[x]\n\tat org.elasticsearch.snapshots.SnapshotsService.run(SnapshotsService.java:1)';
    const details = JSON.stringify({
      type: 'snapshot_exception',
      reason: "Indices don't have primary shards [orders]",
      stack_trace,
    });
    for (const text of [details, details.slice(0, -20)]) {
      state.policies[0].lastFailure = {
        snapshot: 'nightly-x',
        startedAt: NOW - 30 * MINUTE,
        endedAt: NOW - 30 * MINUTE,
        details: text,
      };
      const result = await run(state);
      expect(result.verdicts).toEqual(['WARNING policy_last_run_failed nightly']);
      expect(result.headline).toContain("Indices don't have primary shards [orders]");
      expect(result.output).not.toContain('SnapshotsService');
    }
  });

  it('snapshots of nothing are CRITICAL, showing the pattern', async () => {
    const result = await run(cluster({ policy: { config: { indices: 'ordres-*' } } }));
    expect(result.verdicts).toEqual(['CRITICAL policy_stalled nightly', 'CRITICAL no_good_snapshot backups']);
    expect(result.headline).toContain('"ordres-*"');
  });

  it('stopped SLM is CRITICAL despite a fresh manual run', async () => {
    const state = cluster({ slmMode: 'STOPPED' });
    addSnapshot(state, { policy: 'nightly', ago: HOUR });
    const result = await run(state);
    expect(result.verdicts).toEqual(['CRITICAL slm_stopped']);
    expect(result.findings[0].nextStep).toBe('POST /_slm/start');
  });

  it('a PARTIAL newest snapshot is a WARNING naming the indices, and age counts from the one before', async () => {
    const state = cluster();
    addSnapshot(state, {
      policy: 'nightly',
      ago: HOUR,
      indices: ['orders', 'users'],
      shardsPerIndex: 25,
      failures: [{ index: 'orders' }, { index: 'users' }],
    });
    const result = await run(state);
    expect(result.label).toBe('WARNING');
    expect(result.headline).toContain('2 of 50 shards failed, in orders, users');
    expect(result.repositories[0].latestSuccessAgeSeconds / 3600).toBeCloseTo(3, 1);
  });

  it('a PARTIAL snapshot that a good one followed is OK', async () => {
    const state = cluster();
    addSnapshot(state, { policy: 'nightly', ago: 5 * HOUR, state: 'PARTIAL' });
    expect((await run(state)).verdicts).toEqual([]);
  });

  it('a snapshot stuck for 30 h excuses nothing', async () => {
    const state = cluster({ policy: { lastRunAgo: 54 * HOUR, snapshot: { durationMs: 20 * MINUTE } } });
    addSnapshot(state, { policy: 'nightly', ago: 30 * HOUR, state: 'IN_PROGRESS' });
    expect((await run(state)).verdicts).toEqual([
      'CRITICAL policy_stalled nightly',
      'CRITICAL snapshot_too_old backups',
      'WARNING snapshot_stuck backups',
    ]);
  });

  it('an OpenSearch policy that is edited constantly and has made no snapshot is CRITICAL', async () => {
    const result = await run(cluster({ product: 'opensearch', policy: { runs: 0, modifiedAt: NOW - 5000 } }));
    expect(result.verdicts).toEqual(['CRITICAL no_good_snapshot backups', 'WARNING policy_no_success_yet nightly']);
  });

  it('TIME_LIMIT_EXCEEDED is a WARNING naming the policy', async () => {
    const state = cluster({ product: 'opensearch', policy: { lastRunAgo: 24.5 * HOUR } });
    state.policies[0].lastFailure = {
      snapshot: 'x',
      startedAt: NOW - 30 * MINUTE,
      endedAt: NOW - 10 * MINUTE,
      status: 'TIME_LIMIT_EXCEEDED',
    };
    const result = await run(state);
    expect(result.verdicts).toEqual(['WARNING policy_last_run_failed nightly']);
    expect(result.headline).toMatch(/nightly.*TIME_LIMIT_EXCEEDED/);
  });

  it('a policy whose repository is gone is CRITICAL before its next run', async () => {
    const state = cluster({ product: 'opensearch' });
    addPolicy(state, { name: 'second', repository: 'gone', runs: 0, modifiedAt: NOW - MINUTE });
    const result = await run(state);
    expect(result.verdicts).toEqual(['CRITICAL repository_missing gone']);
    expect(result.headline).toContain('policy second');
  });

  it('a disabled repository is CRITICAL although _verify passes', async () => {
    const state = cluster();
    Object.assign(state.repositories[0], { storage: 'disabled', settings: { location: '/mnt/a', readonly: 'false' } });
    const result = await run(state);
    expect(result.verdicts).toEqual(['CRITICAL repository_disabled backups']);
    expect(result.findings[0].nextStep).toMatch(/Stop the other writer.*register the repository again/);
  });

  it('failures that a success followed are OK', async () => {
    const state = cluster();
    const lastFailure = { snapshot: 'x', startedAt: NOW - 2 * DAY, endedAt: NOW - 2 * DAY, details: 'disk full' };
    Object.assign(state.policies[0], { lastFailure, stats: { taken: 7, failed: 3, deleted: 0 } });
    expect((await run(state)).verdicts).toEqual([]);
  });

  it('a snapshot that has run for five minutes is OK', async () => {
    const state = cluster();
    addSnapshot(state, { policy: 'nightly', ago: 5 * MINUTE, state: 'IN_PROGRESS' });
    const result = await run(state);
    expect(result.verdicts).toEqual([]);
    expect(result.policies[0].running).toBe(true);
  });

  it('old snapshots in a read-only repository are OK', async () => {
    const state = cluster();
    addRepository(state, { name: 'archive', settings: { location: '/mnt/old', readonly: 'true' } });
    addSnapshot(state, { repository: 'archive', ago: 365 * DAY });
    const result = await run(state);
    expect(result).toMatchObject({ verdicts: [], repo: 'backups' });
  });

  it('a _verify that times out is UNKNOWN, and is not sent again', async () => {
    const result = await run(cluster(), ['--timeout', '2'], at('_verify', true));
    expect(result.verdicts).toEqual(['UNKNOWN request_timed_out backups']);
    expect(result.server.requests.filter(({ path }) => path.endsWith('_verify'))).toHaveLength(1);
  });

  it('2,000 snapshots take a handful of reads', async () => {
    const result = await run(cluster({ policy: { runs: 2000, every: 30 * MINUTE } }));
    expect(result.verdicts).toEqual([]);
    expect(result.repositories[0].successCount).toBe(2000);
    expect(result.server.snapshotReads.backups).toBeLessThanOrEqual(3);
  });

  it("Amazon's fresh automated snapshots do not excuse the user's stale repository", async () => {
    const state = cluster({ product: 'opensearch', hosting: 'amazon', compatibilityMode: true, policies: [] });
    addSnapshot(state, { ago: 5 * DAY });
    addRepository(state, { name: 'cs-automated', type: 's3', settings: undefined });
    addSnapshot(state, { repository: 'cs-automated', ago: HOUR });
    const result = await run(state);
    expect(result.verdicts).toEqual(['CRITICAL snapshot_too_old backups']);
    expect(result.output).not.toMatch(/credentials_refused|refused/);
  });

  it('a role that may not call _slm/status is UNKNOWN, and all else is still judged', async () => {
    const state = cluster({ policy: { lastRunAgo: 26 * HOUR } });
    const result = await run(state, [], at('_slm/status', forbidden('cluster:admin/slm/status')));
    expect(result.verdicts).toEqual([
      'UNKNOWN privilege_missing',
      'WARNING policy_run_missed nightly',
      'WARNING snapshot_too_old backups',
    ]);
    expect(result.headline).toContain('cluster:admin/slm/status');
  });

  it('a password full of URL characters works, and appears in no output', async () => {
    const password = 'a%8#b@c:d';
    const result = await run(cluster({ accounts: [{ username: 'me', password }] }), [
      '--user',
      `me:${password}`,
      '--verbose',
    ]);
    expect(result.verdicts).toEqual([]);
    expect(result.output).not.toContain('8#b');
  });

  it('a weekday policy is OK on Sunday night', async () => {
    const now = Date.parse('2026-06-14T23:30:00Z');
    const policy = { schedule: '0 0 2 ? * MON-FRI', runs: 5, lastRunAgo: now - Date.parse('2026-06-12T02:00:00Z') };
    expect((await run(cluster({ now, policy }))).verdicts).toEqual([]);
  });

  it('a half-hourly policy that last succeeded 5 h ago is CRITICAL', async () => {
    const policy = {
      name: 'cloud-snapshot-policy',
      repository: 'found-snapshots',
      every: 30 * MINUTE,
      runs: 100,
      lastRunAgo: 5 * HOUR,
    };
    expect((await run(cluster({ policy }))).verdicts).toEqual([
      'CRITICAL policy_stalled cloud-snapshot-policy',
      'NOTICE provider_backups_only',
    ]);
  });

  it("ILM's searchable snapshot does not make a repository fresh", async () => {
    const state = cluster({ policy: { lastRunAgo: 4 * DAY } });
    addSnapshot(state, {
      name: '2026.06.12-logs-000007-keep-30d-qn0sdj2-rk2dyyxtcgzqsw',
      ago: HOUR,
      indices: ['logs-000007'],
    });
    expect((await run(state, ['--skip-slm'])).verdicts).toEqual(['CRITICAL snapshot_too_old backups']);
  });

  it('emptied storage is CRITICAL although _verify and the catalogue say all is well', async () => {
    const state = cluster();
    state.repositories[0].storage = 'emptied';
    const result = await run(state);
    expect(result.verdicts).toEqual(['CRITICAL snapshot_unreadable backups']);
    expect(result.headline).toContain('files are gone');
  });

  it('snapshots that hold only the security index are CRITICAL, showing the pattern', async () => {
    const state = cluster({ policies: [] });
    addIndex(state, { name: '.security-7', feature: 'security' });
    addPolicy(state, { config: { indices: ['ordres-*'] } });
    const result = await run(state);
    expect(result.label).toBe('CRITICAL');
    expect(result.headline).toMatch(/\.security-7.*"ordres-\*"/);
  });

  it('on 7.17, a healthy hourly policy does not hide a stopped nightly one', async () => {
    const state = cluster({ version: '7.17.29', policy: { lastRunAgo: 3 * DAY } });
    addPolicy(state, { name: 'hourly', every: HOUR, runs: 100 });
    expect((await run(state)).verdicts).toEqual(['CRITICAL policy_stalled nightly']);
  });

  it('a role that may not call GET / is OK', async () => {
    const refuseRoot: Interceptor = ({ path }) => (path === '/' ? forbidden('cluster:monitor/main') : undefined);
    expect((await run(cluster(), [], refuseRoot)).verdicts).toEqual([]);
  });

  it('a red OpenSearch cluster whose policy still says SUCCESS is CRITICAL, saying why', async () => {
    const result = await run(
      cluster({ product: 'opensearch', health: 'red', policy: { lastRunAgo: 3.2 * DAY, nextRunAt: NOW - 2.2 * DAY } }),
    );
    expect(result.label).toBe('CRITICAL');
    expect(result.headline).toContain('while the cluster is red');
  });

  it('a leftover repository is a WARNING that says how to set it aside', async () => {
    const state = cluster();
    addRepository(state, { name: 'migration' });
    addSnapshot(state, { repository: 'migration', ago: 365 * DAY });
    const result = await run(state);
    expect(result.verdicts).toEqual(['WARNING repository_leftover migration']);
    expect(result.findings[0].nextStep).toContain('"readonly": true');
  });

  it('a snapshot that is running as usual holds back the warning', async () => {
    const state = cluster({ policy: { lastRunAgo: 26 * HOUR, snapshot: { durationMs: 3 * HOUR } } });
    addSnapshot(state, { policy: 'nightly', ago: 2 * HOUR, state: 'IN_PROGRESS' });
    expect((await run(state)).verdicts).toEqual([]);
  });

  it('a policy just changed from daily to hourly has missed nothing', async () => {
    expect(
      (await run(cluster({ policy: { schedule: '0 0 * * * ?', modifiedAt: NOW - 10 * MINUTE } }))).verdicts,
    ).toEqual([]);
  });

  it('a node that leaves during _verify is UNKNOWN', async () => {
    const reason =
      "[backups] [[n1, 'NodeDisconnectedException[[data-2][10.0.0.2:9300][internal:admin/repository/verify] disconnected]']]";
    const result = await run(
      cluster(),
      [],
      at('_verify', apiError(500, ['repository_verification_exception', reason])),
    );
    expect(result.verdicts).toEqual(['UNKNOWN request_failed backups']);
  });
});
