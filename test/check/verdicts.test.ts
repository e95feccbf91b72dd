import { describe, expect, it } from 'vitest';
import { apiError, check, durableStore, forbidden, judged, NOW, PRODUCTS, serve, verdicts } from '../support/check.js';
import {
  addIndex,
  addPolicy,
  addRepository,
  addSnapshot,
  DAY,
  emptyCluster,
  HOUR,
  healthyCluster,
  MINUTE,
} from '../support/cluster/index.js';
import { TIER_SNAPSHOTS } from '../support/namings.js';

const cluster = (options = {}) => healthyCluster({ now: NOW, ...options });
const failing = (ending: string, reply) => ({ intercept: ({ path }) => (path.endsWith(ending) ? reply : undefined) });

function byCron(...ages: number[]) {
  const state = cluster({ policies: [] });
  for (const ago of ages) addSnapshot(state, { ago });
  return state;
}

describe('repositories', () => {
  it('is CRITICAL with none, or with none that takes backups', async () => {
    expect(await judged(emptyCluster())).toEqual(['CRITICAL no_repositories']);
    const state = emptyCluster({ now: NOW });
    addRepository(state, { name: 'mirror', type: 'url' });
    addRepository(state, { name: 'frozen' });
    addSnapshot(state, { repository: 'frozen', ...TIER_SNAPSHOTS.ilm('logs-1', NOW - HOUR) });
    expect(await judged(state)).toEqual(['CRITICAL no_backup_repository']);
  });

  it('is CRITICAL for a named one that is not registered, and suggests the right name', async () => {
    const report = await check(cluster(), { repo: 'bakcups' });
    expect(verdicts(report)).toEqual(['CRITICAL repository_missing bakcups']);
    expect(report.headline).toContain('Did you mean backups?');
  });

  it('judges a read-only one for age only when it is named', async () => {
    const state = cluster();
    addRepository(state, { name: 'old', settings: { readonly: true } });
    addSnapshot(state, { repository: 'old', ago: 90 * DAY });
    expect(await judged(state, { repo: 'old' })).toEqual(['CRITICAL snapshot_too_old old']);
  });

  it('pages once for a stale repository beside an empty one', async () => {
    const state = byCron(5 * DAY);
    addRepository(state, { name: 'empty' });
    expect(await judged(state)).toEqual(['CRITICAL snapshot_too_old backups', 'WARNING repository_leftover empty']);
  });

  it("does not page for Amazon's unused twin of its automated repository", async () => {
    const state = cluster({ product: 'opensearch', hosting: 'amazon', repositories: [], policies: [] });
    for (const name of ['cs-automated', 'cs-automated-enc', 'cs-ultrawarm'])
      addRepository(state, { name, type: 's3', settings: undefined });
    addSnapshot(state, { repository: 'cs-automated-enc', ago: HOUR });
    const server = await serve(state);
    expect(await judged(server)).toEqual(['NOTICE provider_backups_only']);
    expect(server.requests.filter(({ method }) => method !== 'GET')).toEqual([]);
  });

  describe.each(Object.entries(PRODUCTS))('on %s', (_, product) => {
    it.each(['missing', 'corrupt'])('is CRITICAL when the blob of a recent snapshot is %s', async (blob) => {
      for (const position of [-1, -2]) {
        const state = cluster(product);
        state.repositories[0].snapshots.at(position).blob = blob;
        expect(await judged(state)).toContain('CRITICAL snapshot_unreadable backups');
      }
    });

    it('tells a damaged new snapshot from a damaged old one where names carry no date', async () => {
      const withDamage = (damaged: number) => {
        const state = cluster({ ...product, policies: [] });
        for (const [nth, ago] of [60 * DAY, 30 * DAY, 5 * HOUR, HOUR].entries()) {
          addSnapshot(state, { name: `snap-${nth}`, ago, blob: nth === damaged ? 'missing' : undefined });
        }
        return state;
      };
      expect((await check(withDamage(3))).status).toBe('CRITICAL');
      expect(['OK', 'WARNING']).toContain((await check(withDamage(0))).status);
    });

    it('is CRITICAL when the storage cannot be listed or written', async () => {
      const state = cluster(product);
      state.repositories[0].storage = 'unwritable';
      expect(await judged(state)).toEqual(['CRITICAL verify_failed backups']);
      state.repositories[0].storage = 'unlistable';
      expect(await judged(state, { skipVerify: true })).toEqual(['CRITICAL repository_unreadable backups']);
    });
  });

  it('still judges the repositories of policies when their list is refused', async () => {
    const server = await serve(
      cluster({ policy: { lastRunAgo: 3 * DAY } }),
      failing('/_snapshot', forbidden('cluster:admin/repository/get')),
    );
    expect(await judged(server)).toEqual([
      'CRITICAL policy_stalled nightly',
      'CRITICAL snapshot_too_old backups',
      'UNKNOWN privilege_missing',
    ]);
  });

  it("says that snapshots are the provider's business on serverless", async () => {
    const report = await check(cluster({ hosting: 'serverless' }));
    expect(verdicts(report)).toEqual(['UNKNOWN provider_managed']);
    expect(report.headline).toContain("provider's business");
  });

  it('does not take a server that answers {} to everything for a cluster without repositories', async () => {
    expect(await judged(await serve(cluster(), { intercept: () => ({ status: 200, body: {} }) }))).toEqual([
      'UNKNOWN unexpected_reply',
    ]);
  });
});

describe('verify', () => {
  it('is not checked when it times out behind a snapshot that runs in any repository', async () => {
    const state = cluster();
    addRepository(state, { name: 'other' });
    addSnapshot(state, { repository: 'other', ago: MINUTE, state: 'IN_PROGRESS' });
    const report = await check(await serve(state, failing('_verify', true)), { repo: 'backups', timeout: 1 });
    expect(report.status).toBe('OK');
    expect(report.notChecked).toContainEqual(
      expect.objectContaining({ check: 'verify', subject: 'backups', hindered: true }),
    );
  });

  it.each([
    ['Amazon', { status: 401, body: { Message: "Your request: '/_snapshot/backups/_verify' is not allowed." } }],
    [
      'an operator',
      apiError(403, [
        'security_exception',
        'Operator privileges are required for action [cluster:admin/repository/verify]',
      ]),
    ],
  ])('is not checked, and not called verified, when %s forbids it', async (_, reply) => {
    const report = await check(await serve(cluster(), failing('_verify', reply)));
    expect(report.status).toBe('OK');
    expect(report.headline).not.toContain('verified');
  });

  it('lets a pass stand for --verify-every, and never a failure', async () => {
    const server = await serve(cluster());
    const input = { store: durableStore(), verifyEvery: '2h' };
    const verifications = async (later: number) => {
      server.state.now = NOW + later;
      await check(server, input);
      return server.requests.filter(({ method }) => method === 'POST').length;
    };
    expect([await verifications(0), await verifications(HOUR)]).toEqual([1, 0]);
    server.state.repositories[0].storage = 'unwritable';
    expect([await verifications(3 * HOUR), await verifications(3.1 * HOUR)]).toEqual([1, 1]);
  });
});

describe('freshness', () => {
  it.each([
    [24.9, {}, 'OK'],
    [25.1, {}, 'WARNING'],
    [49.1, {}, 'CRITICAL'],
    [2, { warnAge: '90m' }, 'WARNING'],
    [2, { critAge: 1 }, 'CRITICAL'],
    [60, { warnAge: 72 }, 'OK'],
  ])('gives a snapshot of %d h, with %o, %s', async (hours, input, status) => {
    expect((await check(byCron(hours * HOUR), input)).status).toBe(status);
  });

  it.each([
    [6, {}, 'OK'],
    [8, {}, 'WARNING'],
    [15, {}, 'CRITICAL'],
    [3, { critAge: 49 }, 'CRITICAL'],
    [3, { warnAge: 25 }, 'WARNING'],
  ])(
    'judges a weekly policy that last ran %i days ago, with %o, %s, whatever the edits',
    async (days, input, status) => {
      const state = cluster({ policy: { every: 7 * DAY, lastRunAgo: days * DAY, modifiedAt: NOW - MINUTE } });
      expect((await check(state, input)).status).toBe(status);
    },
  );

  it('does not let edits put off a weekly interval', async () => {
    const state = cluster({ policy: { schedule: '7d', lastRunAgo: 15 * DAY, modifiedAt: NOW - MINUTE } });
    expect(await judged(state)).toEqual(['CRITICAL snapshot_too_old backups']);
  });

  it("lets a running snapshot hold back the default warning, but not the user's, nor the critical age", async () => {
    const running = (ago: number) => {
      const state = byCron(ago);
      addSnapshot(state, { ago: MINUTE, state: 'IN_PROGRESS' });
      return state;
    };
    expect((await check(running(26 * HOUR))).status).toBe('OK');
    expect((await check(running(26 * HOUR), { warnAge: 25 })).status).toBe('WARNING');
    expect((await check(running(50 * HOUR))).status).toBe('CRITICAL');
  });

  it('takes a policy that saves only the cluster state for what it is', async () => {
    const state = cluster();
    addIndex(state, { name: '.security-7', feature: 'security' });
    addPolicy(state, { name: 'state', config: { indices: '-*' }, lastRunAgo: HOUR });
    expect(await judged(state)).toEqual([]);
  });

  it('reports a newest snapshot that failed or holds nothing', async () => {
    for (const [attempt, id] of [
      [{ state: 'FAILED', reason: 'no primary' }, 'WARNING snapshot_incomplete'],
      [{ indices: [] }, 'NOTICE snapshot_empty'],
    ]) {
      const state = byCron(5 * HOUR);
      addSnapshot(state, { ago: HOUR, ...attempt });
      expect(await judged(state)).toEqual([`${id} backups`]);
    }
  });

  it("goes by the snapshots' own rhythm when the policies cannot be read", async () => {
    const withoutPolicies = async (policy) =>
      check(await serve(cluster({ policy }), failing('_slm/policy', apiError(500, ['exception', 'oops']))));
    expect((await withoutPolicies({ every: 7 * DAY, lastRunAgo: 4 * DAY })).status).toBe('UNKNOWN');
    expect((await withoutPolicies({ lastRunAgo: 4 * DAY })).status).toBe('CRITICAL');
  });
});

describe('the verdict', () => {
  it('keeps a muted finding in the report, for the subject given only', async () => {
    const state = cluster({ policy: { lastRunAgo: 26 * HOUR } });
    const report = await check(state, { mute: ['policy_run_missed', 'snapshot_too_old:backups'] });
    expect(report).toMatchObject({ status: 'OK', findings: [{ muted: true }, { muted: true }] });
    expect((await check(state, { mute: ['policy_run_missed', 'snapshot_too_old:other'] })).status).toBe('WARNING');
  });

  it('lets a mute accept a lesser blind spot, but not make a blind run OK', async () => {
    const muted = async (refused: RegExp) => {
      const intercept = ({ path }) => refused.test(path) && forbidden('cluster:admin/anything');
      return (await check(await serve(cluster(), { intercept }), { mute: 'privilege_missing' })).status;
    };
    expect([await muted(/_slm\/status/), await muted(/_all/), await muted(/./)]).toEqual(['OK', 'UNKNOWN', 'UNKNOWN']);
  });
});
