import { randomBytes } from 'node:crypto';
import { chmodSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import { scratchFolder } from '../support/binary.js';
import { DAY } from '../support/cluster/index.js';
import { dayOf, TIER_SNAPSHOTS } from '../support/namings.js';
import { type Front, startFront } from './support/front.js';
import { inCiOnly, type RealServer, startServer } from './support/servers.js';
import { tick, timeline } from './support/timeline.js';

const TOO_OLD = 'CRITICAL snapshot_too_old backups';

function emptyFolder(folder: string): void {
  for (const entry of readdirSync(folder)) rmSync(join(folder, entry), { recursive: true });
}

describe.each(inCiOnly('es-7.17', 'os-2.19'))('situations that people have met, on $id', ({ id }) => {
  let server: RealServer;
  let front: Front;
  let folder: string;
  let time: ReturnType<typeof timeline>;

  beforeAll(async () => {
    server = await startServer(id);
    front = await startFront(server);
  });
  afterAll(() => Promise.all([front?.stop(), server?.stop()]));
  beforeEach(async () => {
    await server.reset();
    front.reset();
    folder = await server.createRepository('backups');
    time = timeline(server);
    await time.addIndices('orders');
  });

  /** The front tells the version where the server cannot, so that the check uses the filters that it has. */
  const check = (...args: string[]) => time.check(args, front.url);
  const threeRuns = async (prefix: string, indices: string) => {
    for (const run of [1, 2, 3]) await time.snapshot(`${prefix}-${run}`, indices);
  };

  it('tier snapshots make no repository fresh, and no other one a leftover', async () => {
    await time.addIndices('logs-1');
    await server.createRepository('archive');
    await time.snapshot('nightly', '*');
    await time.drawLine();
    for (const tier of Object.values(TIER_SNAPSHOTS)) {
      const { name, metadata } = tier('logs-1', Date.now());
      for (const repository of ['backups', 'archive']) await time.snapshot(name, 'logs-1', { repository, metadata });
    }
    expect(await check()).toMatchObject({
      verdicts: [TOO_OLD],
      repositories: [{ setAside: 'only tier snapshots' }, {}],
    });
  });

  it('warns when most restore points go at once, and names the oldest that is left', async () => {
    const state = ['--state-file', join(scratchFolder(), 'state.json')];
    for (const name of ['a', 'b', 'c', 'd']) await time.snapshot(name, '*');
    await check(...state);
    await server.must('DELETE', '/_snapshot/backups/a,b,d');
    expect(await check(...state)).toMatchObject({
      verdicts: ['WARNING restore_points_vanished backups'],
      headline: expect.stringMatching(/lost 3 restore points at once, of 4;.* The oldest one left is c,/),
    });
  });

  it('a job that has stopped is not hidden by others', async () => {
    await time.addIndices('.kibana_1');
    await threeRuns('hourly-orders', 'orders');
    await time.drawLine();
    await time.snapshot('kibana', '.kibana_1');
    expect(await check()).toMatchObject({
      verdicts: [TOO_OLD],
      headline: expect.stringContaining('active index (orders)'),
    });
    await time.addIndices('notes');
    await time.snapshot('hourly-notes', 'notes');
    expect((await check()).verdicts).toEqual(['WARNING index_not_covered']);
    expect((await check('--require-index', 'orders')).verdicts).toEqual(['CRITICAL required_index_not_covered orders']);
  });

  it('a backup in parts is OK, whatever its names say', async () => {
    await time.addIndices('b', 'c', 'd', 'e');
    const names = (counter: number) => ({
      orders: `${dayOf(Date.now() + counter * DAY)}-orders-prod-eu`,
      b: `app_${counter}_part_1_of_2`,
      c: `app_${counter}_part_2_of_2`,
      d: `logs-${dayOf(Date.now() - (4 + counter) * DAY)}`,
      e: `snap-0${counter}12202603`,
    });
    for (const counter of [1, 2]) {
      if (counter === 2) await time.drawLine();
      for (const [index, name] of Object.entries(names(counter))) await time.snapshot(name, index);
    }
    expect(await check('--require-index', '*')).toMatchObject({ verdicts: [], recoveryPoints: { protected: 5 } });
  });

  it('the newest PARTIAL attempt at an index is a WARNING, whatever ran after it', async () => {
    await time.addIndices('notes');
    await time.drawLine();
    await time.snapshot('whole', '*');
    await server.must('DELETE', '/orders');
    await time.addStrandedIndex('orders');
    for (const suffix of ['z', 'a']) {
      await tick();
      await time.snapshot(`snap-${dayOf(Date.now())}-${suffix}`, 'orders', { partial: true });
    }
    expect((await check()).headline).toMatch(/in backups, snap-.*-a, is PARTIAL/);
    await tick();
    await time.snapshot('notes', 'notes');
    expect(await check()).toMatchObject({
      verdicts: ['WARNING snapshot_incomplete backups'],
      headline: expect.stringMatching(/of orders, snap-.*-a, is PARTIAL/),
    });
  });

  it("a job that saves only yesterday's index is OK, and a skipped night names that day alone", async () => {
    await server.must('DELETE', '/orders');
    const days = [10, 9, 8, 7, 6, 5, 4, 3, 2].map((ago) => `logs-${dayOf(Date.now() - ago * DAY)}`);
    await time.addIndices(...days);
    for (const index of days.slice(0, -1)) await time.snapshot(`of-${index}`, index);
    await time.drawLine();
    await time.snapshot(`of-${days.at(-1)}`, days.at(-1));
    expect(await check()).toMatchObject({ verdicts: [], recoveryPoints: { protected: 9 } });
    await server.must('DELETE', `/_snapshot/backups/of-${days[3]}`);
    expect((await check()).messages).toEqual([`Found in no snapshot: ${days[3]}.`]);
  });

  it("fresh snapshots of no live index are CRITICAL, showing a policy's dead pattern", async () => {
    await time.addIndices('.kibana_1');
    await time.drawLine();
    await front.execute(front.addPolicy({ config: { indices: 'orders_1,.kibana*', ignore_unavailable: true } }).name);
    expect((await check()).headline).toMatch(
      /^No index .* orders\. The pattern "orders_1" of policy nightly matches nothing/,
    );
    expect((await check('--skip-slm')).verdicts).toEqual(['CRITICAL index_not_covered']);
  });

  it('a closed required index is CRITICAL, and no mute of a broken repository passes it', async () => {
    await time.addIndices('ledger-2025');
    await server.must('POST', '/ledger-2025/_close');
    await time.drawLine();
    await time.snapshot('nightly', 'orders');
    expect((await check()).verdicts).toEqual(['NOTICE closed_index_not_covered']);
    const required = ['--require-index', 'ledger-*'];
    expect((await check(...required)).verdicts).toEqual(['CRITICAL required_index_not_covered ledger-*']);

    const location = await server.createRepository('second');
    await server.must('DELETE', '/_snapshot/second');
    chmodSync(location, 0);
    const register = (readonly: boolean) =>
      server.must('PUT', '/_snapshot/second?verify=false', { type: 'fs', settings: { location, readonly } });
    await register(true);
    expect(await check()).toMatchObject({
      label: 'WARNING',
      headline: expect.stringContaining('in second cannot be listed'),
    });
    await register(false);
    expect((await check(...required, '--mute', 'repository_unreadable,verify_failed')).label).toBe('UNKNOWN');
  });

  it('a clone is no fresh backup, but a job that always sends empty metadata is', async () => {
    await threeRuns('nightly', 'orders');
    await time.drawLine();
    await server.must('PUT', '/_snapshot/backups/nightly-3/_clone/nightly-4', { indices: '*' });
    expect((await check()).verdicts).toEqual([TOO_OLD]);
    for (const run of [1, 2, 3]) await time.snapshot(`client-${run}`, 'orders', { metadata: {} });
    expect((await check()).verdicts).toEqual([]);
  });

  it("last week's repository is a leftover the day after the switch", async () => {
    await server.createRepository('this-week');
    await time.snapshot('last', 'orders');
    await time.drawLine();
    await time.snapshot('first', 'orders', { repository: 'this-week' });
    expect((await check()).verdicts).toEqual(['WARNING repository_leftover backups']);
    await time.drawLine();
    expect((await check('--mute', 'repository_leftover')).messages).toEqual([
      expect.stringContaining('in this-week, first'),
    ]);
  });

  it('a repository and an index named like parts of JavaScript get the normal verdict', async () => {
    await server.must('DELETE', '/_snapshot/backups');
    await server.createRepository('prototype');
    await time.addIndices('constructor');
    await time.drawLine();
    await time.snapshot('one', 'orders', { repository: 'prototype' });
    expect(await check()).toMatchObject({ messages: ['Found in no snapshot: constructor.'], repo: 'prototype' });
  });

  it('freshness is not OK when no snapshot can be read', async () => {
    for (const run of [1, 2, 3, 4]) await time.snapshot(`nightly-${run}`, 'orders');
    emptyFolder(folder);
    expect((await check()).checks).toMatchObject({ repositories: 'CRITICAL', freshness: 'NOT_CHECKED' });
  });

  it('a running snapshot is said to be running, and excuses no earlier miss', async () => {
    await server.createRepository('backups', {
      location: folder,
      max_snapshot_bytes_per_sec: '4kb',
      chunk_size: '1kb',
    });
    await server.must('POST', '/orders/_doc?refresh=true', { text: randomBytes(200_000).toString('base64') });
    front.backdateEdit(front.addPolicy().name, 10 * DAY);
    await front.execute('nightly', { wait: false });
    const { verdicts, messages } = await check('--skip-verify');
    expect(verdicts).toEqual(['CRITICAL policy_stalled nightly', 'CRITICAL no_good_snapshot backups']);
    expect(messages[1]).toMatch(/Snapshot nightly-.* is running/);
  });

  it('an index that was rolled over or blocked needs no new snapshot, and one that was made anew does', async () => {
    await server.must('PUT', '/logs-000001', { aliases: { logs: {} }, settings: { number_of_replicas: 0 } });
    await time.addIndices('frozen', 'full-disk');
    await time.snapshot('old', '*');
    await server.must('POST', '/logs/_rollover', { settings: { number_of_replicas: 0 } });
    await server.must('PUT', '/frozen/_block/write');
    await server.must('DELETE', '/orders');
    await server.must('PUT', '/full-disk/_settings', { 'index.blocks.read_only_allow_delete': true });
    await tick();
    await time.addIndices('orders');
    await time.drawLine();
    await time.snapshot('new', 'logs-000002');
    expect((await check()).recoveryPoints).toMatchObject({ protected: 3, late: ['full-disk'], unsaved: ['orders'] });
  });
});

describe('situations that need a node of their own', () => {
  async function start(settings: (root: string) => Record<string, unknown>) {
    const server = await startServer('os-2.19', { settings });
    onTestFinished(server.stop);
    const time = timeline(server);
    await time.addIndices('orders');
    return { server, time, folder: await server.createRepository('backups') };
  }

  it('a mounted index whose snapshot is lost is CRITICAL, and verifications that queue are not checked', async () => {
    const { server, time, folder } = await start(() => ({
      'node.roles': ['cluster_manager', 'data', 'search'],
      'node.search.cache.size': '50mb',
      'thread_pool.snapshot.max': 1,
    }));
    const frozen = await server.createRepository('frozen');
    await time.addIndices('logs-1');
    const { name } = TIER_SNAPSHOTS.ilm('logs-1', Date.now());
    await time.snapshot(name, 'logs-1', { repository: 'frozen' });
    await server.must('DELETE', '/logs-1');
    await server.must('POST', `/_snapshot/frozen/${name}/_restore?wait_for_completion=true`, {
      storage_type: 'remote_snapshot',
    });
    await time.drawLine();
    await time.snapshot('nightly', '*');
    expect(await time.check()).toMatchObject({ verdicts: [], recoveryPoints: { protected: 2 } });

    await server.createRepository('third', { readonly: true });
    await server.createRepository('backups', { location: folder, max_snapshot_bytes_per_sec: '1kb' });
    await server.must('POST', '/orders/_doc?refresh=true', { text: randomBytes(20_000).toString('base64') });
    await server.must('PUT', '/_snapshot/backups/slow', { indices: 'orders' });
    await tick();
    expect(await time.check(['--timeout', '1.5'])).toMatchObject({ verdicts: [], checks: { verify: 'NOT_CHECKED' } });

    emptyFolder(frozen);
    const lost = await time.check(['--skip-verify']);
    expect(lost.verdicts).toContain('CRITICAL mounted_snapshot_lost frozen');
    expect(lost.messages.join()).toContain('Index logs-1 is mounted');
  });

  it("remote store's three repositories are OK", async () => {
    const repositories = { segment: 'segments', translog: 'translogs', state: 'states' };
    const { time } = await start((root) => ({
      'cluster.remote_store.state.enabled': true,
      ...Object.fromEntries(
        Object.entries(repositories).flatMap(([kind, name]) => [
          [`node.attr.remote_store.${kind}.repository`, name],
          [`node.attr.remote_store.repository.${name}.type`, 'fs'],
          [`node.attr.remote_store.repository.${name}.settings.location`, join(root, name)],
        ]),
      ),
    }));
    await time.drawLine();
    await time.snapshot('nightly', '*');
    const { verdicts, repositories: seen } = await time.check();
    expect([verdicts, seen.length]).toEqual([[], 4]);
  });
});
