import { randomBytes } from 'node:crypto';
import { chmodSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, afterEach, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { type Account, type ClusterState, named, type Role } from '../support/cluster/index.js';
import { expectSameReplies } from './contract/compare.js';
import { mirror } from './contract/mirror.js';
import * as requests from './contract/requests.js';
import { basicAuthorization, requester } from './support/client.js';
import { startFront } from './support/front.js';
import { type SecuredServer, startSecuredServer } from './support/secured.js';
import { inCiOnly, type RealServer, startServer } from './support/servers.js';

const NO_REPLICAS = { number_of_replicas: 0 };

async function takeSnapshot(server: RealServer, name: string, body: object = {}): Promise<void> {
  await server.must('PUT', `/_snapshot/backups/${encodeURIComponent(name)}?wait_for_completion=true`, body);
}

const SERVERS = inCiOnly('es-7.10', 'es-8.19', 'os-2.19');

describe.each(SERVERS)('the simulated cluster answers as $id does', ({ id, product }) => {
  let server: RealServer;
  const expectSame = (state: ClusterState, sent: string[]): Promise<void> =>
    expectSameReplies(server.request, state, sent, server.access.authorization);

  beforeAll(async () => {
    server = await startServer(id);
  });
  afterEach(() => server.reset());
  afterAll(() => server?.stop());

  async function fillRepository() {
    const folder = await server.createRepository('backups');
    await server.must('PUT', '/orders', { settings: NO_REPLICAS });
    const owners = { 'nightly-b': 'nightly', 'nightly-a': 'nightly', 'hourly:1': 'hourly', manual: undefined };
    for (const [name, policy] of Object.entries(owners)) {
      await takeSnapshot(server, name, { metadata: policy && { policy }, include_global_state: name !== 'manual' });
      // The servers' clock for start times ticks every 200 ms.
      await sleep(220);
    }
    const state = await mirror(server);
    const repository = named(state.repositories, 'backups');
    return { folder, state, repository, snapshot: (name: string) => named(repository.snapshots, name) };
  }

  it('with no repository, and with an empty one', async () => {
    await expectSame(await mirror(server), requests.UNREGISTERED);
    await server.createRepository('backups', { compress: true });
    await expectSame(await mirror(server), requests.EMPTY_REPOSITORY);
  });

  // A full image has the plugins, and the minimal 8.19 lacks even the root route.
  it.skipIf(id === 'own')('on its identity and on routes that it lacks', async () => {
    const identity = '/?filter_path=tagline,version.number,version.distribution,version.build_flavor';
    await expectSame(await mirror(server), [...requests.MISSING_ROUTES, ...(id === 'es-8.19' ? [] : [identity])]);
  });

  it('on listings, with good and bad parameters', async () => {
    const { state, snapshot } = await fillRepository();
    const healthy = requests.healthyListings(snapshot('nightly-a').startedAt);
    await expectSame(state, ['/_snapshot', ...healthy, ...requests.BAD_PARAMETERS]);
  });

  it('as its storage decays', async () => {
    const { folder, state, repository, snapshot } = await fillRepository();
    const sent = requests.listingsAroundDamage(snapshot('nightly-a').startedAt + 1);
    const blob = join(folder, `snap-${snapshot('nightly-a').uuid}.dat`);

    chmodSync(folder, 0o555);
    repository.storage = 'unwritable';
    await expectSame(state, ['POST /_snapshot/backups/_verify', '/_snapshot/backups/_all']);
    chmodSync(folder, 0o777);
    repository.storage = 'healthy';

    rmSync(blob);
    snapshot('nightly-a').blob = 'missing';
    await expectSame(state, sent);

    writeFileSync(blob, 'garbage'.repeat(20));
    snapshot('nightly-a').blob = 'corrupt';
    await expectSame(state, sent);

    for (const name of readdirSync(folder)) rmSync(join(folder, name), { recursive: true });
    repository.storage = 'emptied';
    // Which of several missing blobs the error names is left to chance.
    await expectSame(
      state,
      sent.filter((request) => /ignore_unavailable|verbose=false|manual\?|_verify/.test(request)),
    );

    await expect(takeSnapshot(server, 'too-late')).rejects.toThrow('500');
    repository.storage = 'disabled';
    await expectSame(state, sent);
  });

  it('on storage that it cannot reach', async () => {
    const location = await server.createRepository('backups');
    const state = await mirror(server);
    await server.must('DELETE', '/_snapshot/backups');
    chmodSync(location, 0);
    await server.must('PUT', '/_snapshot/backups?verify=false', { type: 'fs', settings: { location } });
    named(state.repositories, 'backups').storage = 'unlistable';
    await expectSame(state, requests.EMPTY_REPOSITORY);
  });

  it('on a partial snapshot of a red cluster', async () => {
    await server.createRepository('backups');
    await server.must('PUT', '/orders', { settings: NO_REPLICAS });
    const settings = { ...NO_REPLICAS, 'index.routing.allocation.require._name': 'none' };
    await server.must('PUT', '/stranded?wait_for_active_shards=0', { settings });
    await takeSnapshot(server, 'partial', { partial: true });
    const status = 'partial/_status?filter_path=snapshots.state,snapshots.shards_stats';
    const listings = requests.listings(['_all', '_all?verbose=false', '_all?index_details=true', status]);
    await expectSame(await mirror(server), [
      ...listings,
      '/_cluster/health?filter_path=status,unassigned*,discovered*',
    ]);
  });

  it('on a clone', async () => {
    await server.createRepository('backups');
    await server.must('PUT', '/orders', { settings: NO_REPLICAS });
    await takeSnapshot(server, 'original', { metadata: { policy: 'nightly' } });
    await sleep(220);
    await server.must('PUT', '/_snapshot/backups/original/_clone/copy', { indices: '*' });
    const stateOfCopy = async () => (await server.must('GET', '/_snapshot/backups/copy')).snapshots[0].state;
    await expect.poll(stateOfCopy, { timeout: 10_000 }).toBe('SUCCESS');
    const state = await mirror(server);
    Object.assign(named(state.repositories[0].snapshots, 'copy'), { isClone: true, metadata: { policy: 'nightly' } });
    await expectSame(state, requests.listings(['_all', 'copy', '_all?verbose=false']));
  });

  it('while a snapshot is running', async () => {
    // A snapshot can be aborted only between two reads, so small chunks keep the clean-up quick.
    await server.createRepository('backups', { max_snapshot_bytes_per_sec: '4kb', chunk_size: '1kb' });
    await takeSnapshot(server, 'tiny', { indices: '-*' });
    await server.must('PUT', '/big', { settings: NO_REPLICAS, mappings: { enabled: false } });
    await server.must('PUT', '/big/_doc/1', { noise: randomBytes(300_000).toString('base64') });
    await server.must('PUT', '/_snapshot/backups/slow', { indices: 'big', metadata: { policy: 'nightly' } });
    await expectSame(await mirror(server), requests.WHILE_RUNNING);
  });

  it('behind the front, which takes real snapshots for its policies', async () => {
    await server.createRepository('backups');
    const front = await startFront(server);
    onTestFinished(front.stop);
    const { name: policy } = front.addPolicy();
    const { name } = await front.execute(policy);
    const { authorization } = server.access;
    const state = { ...(await mirror(server)), policyPlugin: 'installed' as const, policies: front.state.policies };
    const policies = product === 'opensearch' ? '/_plugins/_sm/policies' : '/_slm/policy?filter_path=*.last_success';
    const sent = [policies, '/?filter_path=version.number', '/_snapshot/backups/_all', '/_snapshot/nope'];
    await expectSameReplies(requester(front.url, { authorization }), state, sent, authorization);

    const metadata = { [product === 'opensearch' ? 'sm_policy' : 'policy']: policy };
    expect(state.repositories[0]?.snapshots).toMatchObject([{ name, metadata, state: 'SUCCESS' }]);
    expect(front.requests.map((request) => request.url)).toEqual(sent);
  });

  it('on open, closed, hidden, blocked and backing indices, and on aliases', async () => {
    await server.must('PUT', '/orders', { aliases: { sales: {} } });
    await server.must('PUT', '/frozen', { settings: { 'index.blocks.write': true } });
    await server.must('PUT', '/unseen', { settings: { 'index.hidden': true } });
    await server.must('PUT', '/shut');
    await server.must('POST', '/shut/_close');
    if (product === 'opensearch') {
      await server.must('PUT', '/_index_template/logs', { index_patterns: ['logs'], data_stream: {} });
      await server.must('PUT', '/_data_stream/logs');
      await server.must('POST', '/logs/_rollover');
    }
    await expectSame(await mirror(server), requests.INDICES);
  });
});

describe('the simulated cluster answers as a secured server does', () => {
  let server: SecuredServer;
  let state: ClusterState;
  const expectSame = (account: Account, authorization: string | undefined, sent: string[]): Promise<void> =>
    expectSameReplies(server.requestAs(authorization), { ...state, accounts: [account] }, sent, authorization);

  beforeAll(async () => {
    server = await startSecuredServer();
    await server.createUser('watchdog', {});
    await server.createRepository('backups');
    for (const index of ['orders', 'payments']) await server.must('PUT', `/${index}`, { settings: NO_REPLICAS });
    await takeSnapshot(server, 'manual');
    state = await mirror(server);
  });
  afterAll(() => server?.stop());

  it.each<[string, Role]>([
    ['nothing', {}],
    ['monitor', { cluster: ['monitor'], indices: [{ names: ['*'], privileges: ['monitor'] }] }],
    [
      'monitor_snapshot',
      { cluster: ['monitor_snapshot'], indices: [{ names: ['*'], privileges: ['view_index_metadata'] }] },
    ],
    [
      'action names',
      { cluster: ['cluster:admin/repository/verify', 'cluster:admin/features', 'cluster:admin/snapshot/*'] },
    ],
    ['some indices', { cluster: ['manage'], indices: [{ names: ['ord*'], privileges: ['view_index_metadata'] }] }],
  ])('to a user and to a key that may use %s', async (_, role) => {
    const { authorization, ...user } = await server.createUser('watchdog', role);
    await expectSame({ ...user, role }, authorization, requests.NEEDING_PRIVILEGES);

    const { id, api_key: key, encoded, expiration } = await server.createApiKey(role, { expiration: '7d' });
    const itself = `/_security/api_key?id=${id}&filter_path=api_keys.id,api_keys.expiration,api_keys.invalidated`;
    const account = { username: 'admin', role, apiKey: { id, key, expiresAt: expiration } };
    await expectSame(account, `ApiKey ${encoded}`, [
      ...requests.NEEDING_PRIVILEGES,
      itself,
      '/_security/api_key?id=other',
    ]);
  });

  it('to missing, wrong and expired credentials', async () => {
    const { id, api_key: key, encoded } = await server.createApiKey({}, { expiration: '1ms' });
    const account = { username: 'watchdog', password: 'right', apiKey: { id, key, expiresAt: 0 } };
    const attempts = [
      undefined,
      basicAuthorization('watchdog:wrong'),
      `ApiKey ${encoded}`,
      `ApiKey ${btoa(`${id}:wrong`)}`,
      `ApiKey ${btoa('unknown:key')}`,
    ];
    for (const authorization of attempts) await expectSame(account, authorization, ['/_snapshot?zzz=1', '/a/b/c/d/e']);
  });
});
