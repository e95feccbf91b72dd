import { randomBytes, randomUUID } from 'node:crypto';
import { chmodSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { runBinary, scratchFolder } from '../support/binary.js';
import { verdicts } from '../support/check.js';
import { HOUR } from '../support/cluster/index.js';
import { type Front, startFront } from './support/front.js';
import { countMetadataReads } from './support/metadata-reads.js';
import { type MotoWatchdog, startMotoWatchdog } from './support/moto-watchdog.js';
import { inCiOnly, type RealServer, startServer } from './support/servers.js';

const incompressible = (bytes: number) => randomBytes(bytes).toString('base64');

let watchdog: MotoWatchdog;
beforeAll(async () => {
  watchdog = await startMotoWatchdog();
});
afterAll(() => watchdog?.stop());

describe.each(inCiOnly('es-8.19'))('$id', ({ id, product, version }) => {
  let server: RealServer;
  let front: Front;
  let folder: string;
  beforeAll(async () => {
    server = await startServer(id);
    front = await startFront(server);
  });
  afterAll(() => Promise.all([front?.stop(), server?.stop()]));

  const addIndex = (name: string, settings = {}) =>
    server.must('PUT', `/${name}?wait_for_active_shards=${'routing' in settings ? 0 : 1}`, {
      settings: { number_of_replicas: 0, ...settings },
    });
  const snapshot = async (name: string, body = {}) =>
    (await server.must('PUT', `/_snapshot/backups/${name}?wait_for_completion=true`, body)).snapshot;
  const emptyFolder = () => {
    for (const entry of readdirSync(folder)) rmSync(join(folder, entry), { recursive: true });
  };

  async function shell(host: string, ...args: string[]) {
    const { code, stdout } = await runBinary(['--host', host, '--format', 'json', ...args]);
    const report = JSON.parse(stdout);
    expect(code).toBe(report.status);
    return { ...report, verdicts: verdicts(report) };
  }

  async function prepare() {
    await server.reset();
    front.reset();
    await addIndex('orders');
    await server.must('POST', '/orders/_doc', { total: 1 });
    folder = await server.createRepository('backups');
  }

  describe.each(['with', 'without'])('the function, %s policies', (mode) => {
    const run = (variables = {}) => watchdog.run({ ES_HOST: mode === 'with' ? front.url : server.url, ...variables });

    beforeEach(async () => {
      await prepare();
      if (mode === 'with') await front.execute(front.addPolicy().name);
      else await snapshot('first');
    });

    it('gives status 0, metrics and no alert when all is well', async () => {
      const { report, metrics, alerts } = await run();
      expect(verdicts(report)).toEqual([]);
      expect(metrics).toMatchObject({
        Status: 0,
        Critical: 0,
        Blind: 0,
        RepositoryCount: 1,
        RepositoryVerified: 1,
        SuccessCount: 1,
      });
      expect(metrics.LatestSuccessAgeSeconds).toBeLessThan(120);
      expect('PolicyLastSuccessAgeSeconds' in metrics).toBe(mode === 'with');
      expect(alerts).toEqual([]);
    });

    it.each([
      [
        'there is no repository',
        () => server.must('DELETE', '/_snapshot/backups'),
        {},
        /No snapshot repository is registered/,
      ],
      [
        'the storage is unwritable',
        () => chmodSync(folder, 0o555),
        {},
        /cannot use the storage of backups: access_denied_exception/,
      ],
      ['the storage was emptied', emptyFolder, {}, /files are gone or damaged/],
      [
        'the snapshot is too old',
        () => sleep(600),
        { ES_CRIT_AGE: '0.5s' },
        /newest good snapshot in backups.*the limit is 0.5 s/,
      ],
    ])('is CRITICAL, with the cause in the alert, when %s', async (_, breakIt, variables, cause) => {
      await breakIt();
      const { metrics, alerts } = await run(variables);
      expect(metrics).toMatchObject({ Status: 2, Critical: 1 });
      expect(alerts).toMatchObject([{ status: 2, messages: expect.arrayContaining([expect.stringMatching(cause)]) }]);
    });
  });

  describe('the binary', () => {
    beforeEach(prepare);

    it('judges an empty repository, a snapshot of nothing, and a partial one', async () => {
      expect((await shell(server.url)).verdicts).toEqual(['CRITICAL no_good_snapshot backups']);
      await front.execute(front.addPolicy({ config: { indices: 'ordres-*' } }).name);
      expect((await shell(front.url)).messages[0]).toContain('"ordres-*"');
      await snapshot('whole');
      await addIndex('homeless', { routing: { allocation: { require: { _name: 'none' } } } });
      await sleep(250);
      await snapshot('partial', { partial: true });
      const { verdicts, messages } = await shell(server.url);
      expect(verdicts).toEqual(['WARNING snapshot_incomplete backups']);
      expect(messages[0]).toContain('1 of 2 shards failed, in homeless');
    });

    it('tells a corrupt snapshot, and a repository that the cluster has disabled', async () => {
      await snapshot('snap-1');
      await sleep(250);
      writeFileSync(join(folder, `snap-${(await snapshot('snap-2')).uuid}.dat`), 'not what the server wrote here');
      expect((await shell(server.url)).verdicts).toEqual(['CRITICAL snapshot_unreadable backups']);
      emptyFolder();
      await server.request('PUT', '/_snapshot/backups/next?wait_for_completion=true');
      expect((await shell(server.url)).verdicts).toContain('CRITICAL repository_disabled backups');
    });

    it('sees a running snapshot, which excuses no earlier miss', async () => {
      await front.execute(front.addPolicy({ name: 'other' }).name);
      await server.createRepository('backups', {
        location: folder,
        max_snapshot_bytes_per_sec: '4kb',
        chunk_size: '1kb',
      });
      await server.must('POST', '/orders/_doc?refresh=true', { text: incompressible(200_000) });
      front.backdateEdit(
        front.addPolicy({ schedule: product === 'opensearch' ? '0 * * * *' : '0 0 * * * ?' }).name,
        5 * HOUR,
      );
      expect((await shell(front.url)).verdicts).toEqual(['CRITICAL policy_stalled nightly']);
      await front.execute('nightly', { wait: false });
      const { verdicts, policies } = await shell(front.url, '--timeout', '3');
      expect([verdicts, policies[0].running]).toEqual([['CRITICAL policy_stalled nightly'], true]);
      await server.must('DELETE', '/_snapshot/backups/nightly-*');
    });

    it('finds gaps in coverage and a second writer, and passes over new and rolled-over indices', async () => {
      await Promise.all(['users', 'shut'].map((name) => addIndex(name)));
      await server.must('POST', '/shut/_close');
      const hasDataStreams = product === 'opensearch';
      if (hasDataStreams) {
        await server.must('PUT', '/_index_template/streams', {
          index_patterns: ['logs', 'events'],
          data_stream: {},
          template: { settings: { number_of_replicas: 0 } },
        });
        for (const name of ['logs', 'events']) await server.must('PUT', `/_data_stream/${name}`);
      }
      await sleep(450);
      await snapshot('narrow', { indices: hasDataStreams ? 'orders,logs' : 'orders' });
      await addIndex('newcomer');
      if (hasDataStreams) await server.must('POST', '/logs/_rollover');
      const soon = ['--warn-age', '0.4s', '--crit-age', '1h'];
      expect((await shell(server.url)).verdicts).toEqual([]);
      const gaps = await shell(server.url, ...soon);
      expect(gaps.verdicts).toEqual(
        expect.arrayContaining(['WARNING index_not_covered', 'NOTICE closed_index_not_covered']),
      );
      expect(gaps.findings.find(({ id }) => id === 'index_not_covered').message).toBe(
        `Found in no snapshot: ${hasDataStreams ? 'data stream events, users' : 'users'}.`,
      );
      await server.createRepository('twin', { location: folder });
      const { verdicts } = await shell(server.url, ...soon, '--require-index', 'user*', '--mute', 'index_not_covered');
      expect(verdicts).toEqual(
        expect.arrayContaining(['CRITICAL required_index_not_covered user*', 'WARNING shared_location backups']),
      );
    });

    it('names the index whose loss made a snapshot small', async () => {
      const stateFile = ['--state-file', join(scratchFolder(), 'state.json')];
      await addIndex('users');
      await server.must('POST', '/users/_doc', { text: incompressible(20_000) });
      front.addPolicy();
      for (let nth = 0; nth < 4; nth++) {
        if (nth === 3) await server.must('DELETE', '/users');
        await sleep(250);
        await front.execute('nightly');
        expect((await shell(front.url, ...stateFile)).messages[0]).toMatch(
          nth === 3 ? /below the 30-day mean.*users vanished/ : /^The newest good/,
        );
      }
    });

    it('makes the master read a handful of many snapshots: at once when fresh, and with state when stale', async () => {
      for (let hours = 24; hours > 0; hours--) {
        await sleep(hours < 3 ? 250 : 0);
        await snapshot(`cron-${new Date(Date.now() - hours * HOUR).toISOString().slice(0, 13).toLowerCase()}`);
      }
      await sleep(250);
      const stale = ['--crit-age', '0.1s', '--state-file', join(scratchFolder(), 'state.json')];
      await shell(front.url, ...stale);
      for (const [host, args, label] of [
        [server.url, [], 'OK'],
        [front.url, stale, 'CRITICAL'],
      ]) {
        const reads = await countMetadataReads(folder, async () =>
          expect((await shell(host, ...args)).label).toBe(label),
        );
        expect(reads).toBeGreaterThan(0);
        expect(reads).toBeLessThanOrEqual(10);
      }
    });

    it('tells apart policies whose snapshots share a name and a day', async () => {
      const naming = { nameTemplate: '<snap-{now/d}>', config: { date_format: 'yyyy-MM-dd' } };
      const last = {};
      for (const name of ['hourly', 'nightly']) front.addPolicy({ name, ...naming });
      for (const name of ['nightly', 'nightly', 'hourly', 'hourly', 'hourly']) {
        await sleep(250);
        await front.execute(name);
        last[name] = front.state.policies.find((policy) => policy.name === name).lastSuccess.snapshot;
      }
      for (const policy of front.state.policies) policy.lastSuccess = undefined;
      const { verdicts, policies } = await shell(front.url);
      expect([verdicts, policies.map(({ lastSuccess }) => lastSuccess)]).toEqual([[], [last.hourly, last.nightly]]);
    });

    it('finds, with state, the newest among names that show no order', async () => {
      await pLimit(8).map(Array(70), () => snapshot(randomUUID()));
      await sleep(250);
      await snapshot('f');
      for (const host of [server.url, front.url]) {
        const { lastGoodBackup } = await shell(host, '--state-file', join(scratchFolder(), 'state.json'));
        expect(lastGoodBackup.snapshot, version).toBe('f');
      }
    });
  });

  it.runIf(id !== 'own')('is UNKNOWN, with an alert that says why, once the cluster has stopped', async () => {
    await server.stop();
    for (const host of [server.url, front.url]) {
      const { metrics, alerts } = await watchdog.run({ ES_HOST: host });
      expect(metrics).toEqual({ Status: 3, Blind: 1 });
      expect(alerts).toMatchObject([{ status: 3, messages: [expect.stringContaining(`cannot reach ${host}`)] }]);
    }
  });
});

it('keeps its alert state in a DynamoDB table', async () => {
  const variables = {
    ES_HOST: 'http://127.0.0.1:9',
    CLUSTER_NAME: 'stateful',
    STATE_TABLE: await watchdog.createTable(),
  };
  expect([(await watchdog.run(variables)).alerts.length, (await watchdog.run(variables)).alerts.length]).toEqual([
    1, 0,
  ]);
});
