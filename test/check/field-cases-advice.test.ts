import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { scratchFolder } from '../support/binary.js';
import { apiError, check, NOW } from '../support/check.js';
import {
  addIndex,
  addPolicy,
  addRepository,
  addSnapshot,
  DAY,
  HOUR,
  healthyCluster,
  MINUTE,
} from '../support/cluster/index.js';
import { ORDERED_NAMES } from '../support/namings.js';
import { at, run } from './field-runs.js';
import { addJob, cronCluster, mountFrom } from './jobs.js';

const cluster = (options = {}) => healthyCluster({ now: NOW, ...options });
const stateFile = () => ['--cluster-name', 'prod', '--state-file', join(scratchFolder(), 'state.json')];

function amazon(...repositories: string[]) {
  const state = cluster({ product: 'opensearch', hosting: 'amazon', policies: [], repositories: [] });
  for (const name of repositories) addRepository(state, { name, type: 's3' });
  addJob(state, {
    repository: 'cs-automated-enc',
    naming: ORDERED_NAMES["Amazon's"],
    every: HOUR,
    runs: 336,
    lastRunAgo: 20 * MINUTE,
  });
  return state;
}

describe('other verdicts and advice', () => {
  it("a 504 from the cron job's repository is UNKNOWN and blind, although a leftover can be read", async () => {
    const state = cronCluster();
    addJob(state);
    addJob(state, { repository: addRepository(state, { name: 'old' }).name, lastRunAgo: 365 * DAY });
    const result = await run(state, [], at('/backups/_all', { status: 504, body: 'Gateway Timeout' }));
    expect(result.verdicts).toEqual(['UNKNOWN request_failed backups', 'WARNING repository_leftover old']);
    expect((await check(result.server)).blind).toBe(true);
  });

  it("ten days of PARTIALs stay CRITICAL while tonight's attempt runs", async () => {
    const state = cluster({ policy: { lastRunAgo: 11 * DAY + 10 * MINUTE } });
    addPolicy(state, { name: 'hourly', every: HOUR });
    for (let days = 10; days > 0; days--)
      addSnapshot(state, { policy: 'nightly', ago: days * DAY + 10 * MINUTE, state: 'PARTIAL' });
    expect((await run(state)).verdicts).toEqual(['CRITICAL policy_stalled nightly']);
    addSnapshot(state, { policy: 'nightly', ago: 10 * MINUTE, state: 'IN_PROGRESS' });
    expect((await run(state)).verdicts).toEqual(['CRITICAL policy_stalled nightly']);
  });

  it.each(['prototype', 'constructor'])(
    'a repository, a policy and an index named %s get the normal verdict',
    async (name) => {
      const state = cluster({ policy: { name, repository: name } });
      expect(await run(state)).toMatchObject({ verdicts: [], repositories: [{ name }], policies: [{ name }] });
      addIndex(state, { name });
      expect((await run(state)).messages).toEqual([`Found in no snapshot: ${name}.`]);
    },
  );

  it('lost storage is CRITICAL when the password is "snapshot", and the output does not give it away', async () => {
    const outputs = [];
    for (const password of ['snapshot', 'unrelated']) {
      const state = cluster({ accounts: [{ username: 'me', password }] });
      state.repositories[0].storage = 'emptied';
      const result = await run(state, ['--user', `me:${password}`, '--verbose']);
      expect(result.verdicts).toEqual(['CRITICAL snapshot_unreadable backups']);
      outputs.push(result);
    }
    expect(outputs[0].output).not.toContain('[redacted]');
    expect(outputs[0].headline).toContain('no_such_file_exception: [text withheld]');
    expect(outputs[1].headline).toContain('no_such_file_exception: /mnt/snapshots');
  });

  it('freshness is not OK when no snapshot can be read', async () => {
    const state = cluster();
    state.repositories[0].storage = 'emptied';
    expect((await run(state)).checks).toMatchObject({ repositories: 'CRITICAL', freshness: 'NOT_CHECKED' });
  });

  it('three verifications that queue behind a running snapshot are not checked', async () => {
    const state = cluster();
    for (const name of ['b', 'c']) addPolicy(state, { name, repository: addRepository(state, { name }).name });
    addSnapshot(state, { policy: 'nightly', ago: MINUTE, state: 'IN_PROGRESS' });
    const result = await run(state, ['--timeout', '2', '--deadline', '7'], at('_verify', true));
    expect(result).toMatchObject({ verdicts: [], checks: { verify: 'NOT_CHECKED' } });
    expect(result.server.requests.filter(({ method }) => method === 'POST')).toHaveLength(2);
  });

  it('an older entry without state, end time or shards is OK', async () => {
    const state = cluster({ product: 'opensearch' });
    const { name } = state.repositories[0].snapshots.at(-2);
    const result = await run(state, [], (_request, _response, normalReply) => {
      const reply = normalReply();
      for (const entry of reply.body.snapshots ?? [])
        if (entry.snapshot === name)
          for (const key of ['state', 'end_time', 'end_time_in_millis', 'shards']) delete entry[key];
      return reply;
    });
    expect([result.verdicts, result.server.snapshotReads.backups]).toEqual([[], 2]);
  });

  it("another environment's unreadable repository is a WARNING, unless it is named", async () => {
    const state = cluster();
    addRepository(state, { name: 'staging', settings: { readonly: 'true' }, storage: 'unlistable' });
    expect((await run(state)).verdicts).toEqual([
      'WARNING repository_unreadable staging',
      'WARNING verify_failed staging',
    ]);
    expect((await run(state, ['--repo', 'staging'])).label).toBe('CRITICAL');
  });

  it("remote store's three empty repositories are OK", async () => {
    const state = cluster({ product: 'opensearch' });
    for (const name of ['segments', 'translog', 'state']) addRepository(state, { name });
    state.indices[0].settings = {
      'index.remote_store.segment.repository': 'segments',
      'index.remote_store.translog.repository': 'translog',
    };
    expect((await run(state)).verdicts).toEqual([]);
  });

  it.each([
    ['is in the repository', (state) => state.repositories[0].snapshots.at(-2).name],
    ['was never stored', () => 'nightly-lost'],
  ])('a failure that a new master records for an older snapshot that %s is OK', async (_, nameOf) => {
    const state = cluster();
    const snapshot = nameOf(state);
    const endedAt = state.policies[0].lastSuccess.endedAt + 5;
    const details = `found registered snapshot [${snapshot}] which is no longer running, assuming failed.`;
    state.policies[0].lastFailure = { snapshot, startedAt: endedAt, endedAt, details };
    expect((await run(state)).verdicts).toEqual([]);
  });

  it("ILM's temporary clone in a snapshot is no growth", async () => {
    const state = cluster({ version: '9.2.0', policy: { runs: 0, lastRunAgo: 0 } });
    const args = stateFile();
    for (const clone of [{}, {}, {}, {}, { 'fm-clone-a-_1-orders': 7700 }]) {
      state.now += DAY;
      const sizes = { orders: 10_000, ...clone };
      addSnapshot(state, { policy: 'nightly', ago: 0, indices: Object.keys(sizes), sizes });
      state.policies[0].modifiedAt = state.now - HOUR;
      expect((await run(state, args)).verdicts).toEqual([]);
    }
    expect((await run(state, args)).notChecked).not.toContainEqual(expect.objectContaining({ check: 'size' }));
  });

  it("UltraWarm indices and Amazon's own snapshots get a notice, and no advice to write there", async () => {
    const state = amazon('cs-automated-enc', 'cs-ultrawarm');
    addIndex(state, { name: 'warm-1', settings: { 'index.routing.allocation.require.box_type': 'warm' } });
    const result = await run(state);
    expect(result.verdicts).toEqual(['NOTICE provider_backups_only', 'NOTICE index_in_ultrawarm']);
    expect(result.output.match(/lost with the domain/g)).toHaveLength(2);
    state.now += 3 * DAY;
    const stale = await run(state);
    expect(stale.verdicts[0]).toBe('CRITICAL snapshot_too_old cs-automated-enc');
    expect(stale.output).not.toMatch(/(PUT|DELETE) \/_snapshot\/cs-/);
  });

  it('a _status that times out is not checked, and not tried again for that snapshot', async () => {
    const state = cluster({ product: 'opensearch' });
    const args = [...stateFile(), '--timeout', '2'];
    const attempts = async () => {
      const { verdicts, notChecked, server } = await run(state, args, at('/_status', true));
      expect([verdicts, notChecked]).toEqual([
        [],
        expect.arrayContaining([
          expect.objectContaining({ check: 'size', reason: expect.stringContaining('timed out') }),
        ]),
      ]);
      return server.requests.filter(({ path }) => path.endsWith('/_status')).length;
    };
    expect([await attempts(), await attempts()]).toEqual([1, 0]);
    addSnapshot(state, { policy: 'nightly', ago: HOUR });
    expect(await attempts()).toBe(1);
  });

  it('a repository that is listed but missing to every other call points at the plugin and path.repo', async () => {
    const missing = apiError(404, ['repository_missing_exception', '[backups] missing']);
    const result = await run(cluster(), [], ({ path }) => path.startsWith('/_snapshot/') && missing);
    expect(result.verdicts).toEqual(['CRITICAL repository_missing backups']);
    expect(result.findings[0].nextStep).toMatch(/plugin.*path\.repo/);
  });

  it.each([403, 405])('a proxy that answers every POST with %i is UNKNOWN, naming --skip-verify', async (status) => {
    const result = await run(cluster(), [], ({ method }) => method === 'POST' && { status, body: '<html>No</html>' });
    expect(result).toMatchObject({
      label: 'UNKNOWN',
      findings: [{ check: 'verify', nextStep: expect.stringContaining('--skip-verify') }],
    });
  });

  it.each([
    [3 * HOUR, []],
    [3 * DAY, ['CRITICAL policy_stalled nightly', 'CRITICAL snapshot_too_old backups']],
  ])(
    'a named repository is judged although the provider forbids the list (%i ms old)',
    async (lastRunAgo, expected) => {
      const blocked = { status: 401, body: { Message: "Your request: '/_snapshot' is not allowed." } };
      expect(
        (await run(cluster({ policy: { lastRunAgo } }), ['--repo', 'backups'], at('/_snapshot', blocked))).verdicts,
      ).toEqual(expected);
    },
  );

  it('a first snapshot that is still running is CRITICAL, and is said to be running', async () => {
    const state = cronCluster();
    addSnapshot(state, { name: 'first', ago: MINUTE, state: 'IN_PROGRESS' });
    const result = await run(state);
    expect(result.verdicts).toEqual(['CRITICAL no_good_snapshot backups']);
    expect(result.headline).toContain('Snapshot first is running');
    expect(result.output).not.toContain('Take a snapshot now');
  });
});

describe('healthy hosted clusters with their default tiers', () => {
  it.each([
    [
      'Elastic Cloud',
      'found-snapshots',
      { name: 'cloud-snapshot-policy', nameTemplate: '<cloud-snapshot-{now/d}>', every: 30 * MINUTE, runs: 100 },
    ],
    ['ECK', 'frozen', {}],
  ])('%s raises nothing about its tiers, even with --strict', async (name, tiers, policy) => {
    const state = cluster({ policies: [], repositories: [] });
    for (const repository of new Set([name === 'ECK' ? 'backups' : tiers, tiers]))
      addRepository(state, { name: repository });
    for (let nth = 1; nth <= 40; nth++)
      mountFrom(state, tiers, `.ds-logs-app-2026.05.01-${String(nth).padStart(6, '0')}`, { dataStream: 'logs-app' });
    addIndex(state, {
      name: '.ds-logs-app-2026.06.01-000041',
      dataStream: 'logs-app',
      settings: { 'index.blocks.write': 'true' },
    });
    addIndex(state, { name: '.ds-ilm-history-7-2026.06.01-000001', dataStream: 'ilm-history-7', hidden: true });
    addIndex(state, { name: '.security-7', feature: 'security' });
    addIndex(state, { name: 'warm', settings: { 'index.routing.allocation.require.box_type': 'warm' } });
    addPolicy(state, policy);
    addIndex(state, { name: '.ds-logs-app-2026.06.12-000042', dataStream: 'logs-app', createdAt: NOW - 5 * MINUTE });
    const result = await run(state, ['--strict']);
    const verdicts = name === 'ECK' ? [] : ['WARNING provider_backups_only'];
    expect(result).toMatchObject({ verdicts, recoveryPoints: { protected: 43, pending: 1 } });
    expect(Math.max(...Object.values(result.server.snapshotReads))).toBeLessThanOrEqual(4);
  });

  it('Amazon is OK', async () => {
    const state = amazon('backups', 'cs-automated', 'cs-automated-enc', 'cs-ultrawarm');
    addPolicy(state);
    addIndex(state, { name: 'warm-1', settings: { 'index.routing.allocation.require.box_type': 'warm' } });
    addSnapshot(state, { repository: 'cs-ultrawarm', indices: ['warm-1'], ago: 40 * DAY });
    expect(await run(state)).toMatchObject({ label: 'OK', verdicts: ['NOTICE index_in_ultrawarm'] });
  });
});
