import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { startAws } from '../support/aws/index.js';
import { BINARY, runBinary } from '../support/binary.js';
import { invokeOnce } from '../support/invoke.js';
import {
  accessTo,
  addDocuments,
  becomeTarget,
  drill,
  drillArguments,
  filesIn,
  flipByte,
  inventory,
  largestDataFile,
  prefixedIndices,
  seedSource,
  takeSnapshot,
} from './drill/backup.js';
import { inCiOnly, type RealServer, startServer } from './support/servers.js';

const RECOVERY_LIMIT = 'cluster.routing.allocation.node_initial_primaries_recoveries';
const PATIENTLY = { timeout: 60_000, interval: 50 };

describe.each(inCiOnly('es-8.19'))('the drill on $id', ({ id, product }) => {
  let server: RealServer;
  beforeAll(async () => {
    server = await startServer(id);
  });
  afterEach(() => server.reset());
  afterAll(() => server?.stop());

  async function readyTarget(): Promise<string> {
    const location = await seedSource(server);
    await takeSnapshot(server);
    await becomeTarget(server, location);
    return location;
  }

  const holdRestores = () => changeCluster({ [RECOVERY_LIMIT]: 0 });
  const releaseRestores = () => changeCluster({ [RECOVERY_LIMIT]: null });

  /** Returns once its copy exists. */
  async function startDrill() {
    const before = await prefixedIndices(server);
    const env = accessTo(server, 'ES_TARGET_');
    const child = spawn(process.execPath, [BINARY, ...drillArguments(server, [])], { env, stdio: 'ignore' });
    onTestFinished(() => void child.kill('SIGKILL'));
    const exited = once(child, 'exit');
    const copy = await vi.waitUntil(
      async () => (await prefixedIndices(server)).find((name) => !before.includes(name)),
      PATIENTLY,
    );
    return { child, exited, copy };
  }

  async function changeCluster(settings: Record<string, unknown>): Promise<void> {
    const undone = Object.fromEntries(Object.keys(settings).map((key) => [key, null]));
    onTestFinished(async () => void (await server.must('PUT', '/_cluster/settings', { persistent: undone })));
    await server.must('PUT', '/_cluster/settings', { persistent: settings });
  }

  it('passes a good snapshot, and leaves the target and the repository as they were', async () => {
    const location = await seedSource(server);
    const hasDataStreams = product === 'opensearch';
    if (hasDataStreams)
      await server.must('PUT', '/_index_template/logs', { index_patterns: ['logs'], data_stream: {} });
    await addDocuments(server, 'logs', 5);
    if (hasDataStreams) await server.must('POST', '/logs/_rollover');
    await addDocuments(server, 'logs', 6);
    await addDocuments(server, '.internal', 3);
    await addDocuments(server, 'prix$1+été', 7);
    const awkward = { 'index.blocks.read_only': true, 'index.routing.allocation.exclude._name': '*' };
    await server.must('PUT', `/${encodeURIComponent('prix$1+été')}/_settings`, awkward);
    await takeSnapshot(server);
    await server.must('PUT', `/${encodeURIComponent('prix$1+été')}/_settings`, { 'index.blocks.read_only': false });
    await becomeTarget(server, location);
    await server.must('PUT', '/_template/all', { index_patterns: ['es-*'], aliases: { everything: {} } });
    const [before, files] = [await inventory(server), filesIn(location)];

    const report = await drill(server, [
      '--query',
      '{"index":"logs","minHits":11},{"index":"ord*","query":"paid:true","minHits":20}',
    ]);

    expect(report).toMatchObject({ code: 0, findings: [], drill: { passed: true, snapshot: 'first' } });
    expect(report.messages[0]).toContain('58 documents');
    expect(report.drill.queries.map(({ hits }) => hits)).toEqual([11, 20]);
    expect(report.drill.indices.filter(({ dataStream }) => dataStream === 'logs')).toHaveLength(hasDataStreams ? 2 : 0);
    expect(report.drill.bytesPerSecond).toBeGreaterThan(0);
    expect(await inventory(server)).toEqual(before);
    expect(filesIn(location)).toEqual(files);
  });

  it('fails on a deleted data file and on a flipped byte, while the check says OK', async () => {
    const location = await seedSource(server);
    await takeSnapshot(server);
    const file = largestDataFile(location);
    const sound = readFileSync(file);
    for (const [damage, cause] of [
      [flipByte, 'CorruptIndexException'],
      [rmSync, 'NoSuchFileException'],
    ] as const) {
      writeFileSync(file, sound);
      damage(file);
      await server.createRepository('backups', { location });
      const check = await runBinary([], { env: { ES_HOST: server.url, ...accessTo(server, 'ES_') } });
      expect(check.stdout).toMatch(/^OK: /);
      await becomeTarget(server, location);

      const report = await drill(server);

      expect(report).toMatchObject({ code: 2, findings: [{ id: 'restore_failed', subject: 'orders' }] });
      expect(report.messages[0]).toContain(`1 of 2 shards failed with ${cause}`);
      expect(await prefixedIndices(server)).toEqual([]);
    }
  });

  // What follows turns on our own logic more than on the server's version: one server of each product.
  if (['es-7.10', 'es-7.17', 'os-3.6'].includes(id)) return;

  it('refuses the source cluster, under a read-only name too, unless told otherwise', async () => {
    const location = await seedSource(server);
    await takeSnapshot(server);
    await server.createRepository('twin', { location, readonly: true });
    const before = await inventory(server);
    expect(await drill(server)).toMatchObject({ code: 3, ids: ['target_can_write'] });
    const twin = await runBinary(['drill', '--target', server.url, '--repo', 'twin'], {
      env: accessTo(server, 'ES_TARGET_'),
    });
    expect(twin.stdout).toMatch(/^UNKNOWN: The target can write to twin under the name backups/);
    expect(await drill(server, ['--allow-writable-repo'])).toMatchObject({ code: 0, drill: { passed: true } });
    expect(await inventory(server)).toEqual(before);
  });

  it.each([
    ['shard', /\/\d+\/snap-[^/]+$/],
    ['index', /\/indices\/[^/]+\/meta-[^/]+$/],
  ])('fails on lost %s metadata', async (_, path) => {
    rmSync(filesIn(await readyTarget()).find((file) => path.test(file)));
    expect(await drill(server)).toMatchObject({ code: 2, ids: ['restore_failed'] });
  });

  it('blames the target when it cannot read the storage, takes no shards or lacks disk', async () => {
    const file = largestDataFile(await readyTarget());
    chmodSync(file, 0);
    const denied = await drill(server);
    expect(denied).toMatchObject({
      code: 3,
      ids: ['target_cannot_restore'],
      messages: [expect.stringContaining('AccessDenied')],
    });

    await changeCluster({ 'cluster.routing.allocation.enable': 'none' });
    const unassigned = await drill(server);
    expect(unassigned).toMatchObject({ code: 3, messages: [expect.stringContaining('no allocations are allowed')] });

    await changeCluster({
      'cluster.routing.allocation.disk.threshold_enabled': true,
      'cluster.routing.allocation.disk.watermark.low': '900tb',
      'cluster.routing.allocation.disk.watermark.high': '2b',
      'cluster.routing.allocation.disk.watermark.flood_stage': '1b',
    });
    expect(await drill(server)).toMatchObject({ code: 3, ids: ['target_lacks_space'] });
    expect(await prefixedIndices(server)).toEqual([]);
  });

  it('blames the target for an analysis file that it lacks', async () => {
    const location = await seedSource(server);
    const words = join(location, '..', `${id}-words.txt`);
    writeFileSync(words, 'the\n');
    const analysis = { analyzer: { terse: { type: 'standard', stopwords_path: words } } };
    const mappings = { properties: { noise: { type: 'text', analyzer: 'terse' } } };
    await server.must('PUT', '/worded', { settings: { analysis }, mappings });
    await addDocuments(server, 'worded', 2);
    await takeSnapshot(server);
    await becomeTarget(server, location);
    rmSync(words);
    expect(await drill(server, ['--index', 'worded'])).toMatchObject({ code: 3, ids: ['target_cannot_restore'] });
  });

  it('tells too few hits from a query that is wrong', async () => {
    await readyTarget();
    const queries = [
      { name: 'paid', index: 'orders', query: { term: { paid: true } }, minHits: 21 },
      { name: 'typo', index: 'orders', query: { trem: {} } },
    ];
    const report = await drill(server, ['--query', JSON.stringify(queries)]);
    expect(report).toMatchObject({ code: 2, ids: ['too_few_hits', 'query_refused'], checks: { restore: 'OK' } });
  });

  it('gives up in time, or when told to, and takes its copies with it', async () => {
    await readyTarget();
    await holdRestores();
    expect(await drill(server, ['--give-up-after', '0.5s'])).toMatchObject({ code: 3, ids: ['restore_timed_out'] });
    expect(await prefixedIndices(server)).toEqual([]);

    const { child, exited } = await startDrill();
    child.kill('SIGINT');
    expect(await exited).toEqual([3, null]);
    expect(await prefixedIndices(server)).toEqual([]);
  });

  it("passes twice at once, removes a killed drill's copy, and spares look-alikes", async () => {
    await readyTarget();
    await server.must('PUT', '/_template/all', { index_patterns: ['es-*'], aliases: { everything: {} } });
    await holdRestores();
    const { child, exited, copy } = await startDrill();
    child.kill('SIGKILL');
    await exited;
    const [{ settings }] = Object.values(await server.must('GET', `/${copy}/_settings?flat_settings`));
    expect(settings).toMatchObject({ 'index.hidden': 'true', 'index.number_of_replicas': '0' });
    expect(await server.must('GET', `/${copy}/_alias`)).toEqual({ [copy]: { aliases: {} } });
    const mark = 'index.routing.allocation.exclude.es_snapshot_drill';
    const [namesake, clone] = ['es-snapshot-drill-0123456789ab-1', `${copy}0`];
    await server.must('PUT', `/${namesake}?wait_for_active_shards=0`);
    await server.must('PUT', `/${clone}?wait_for_active_shards=0`, { settings: { [mark]: settings[mark] } });

    const [first, second] = [await startDrill(), await startDrill()];
    expect(await prefixedIndices(server)).toEqual([first.copy, second.copy, namesake, clone].sort());
    await releaseRestores();

    expect(await Promise.all([first.exited, second.exited])).toEqual([
      [0, null],
      [0, null],
    ]);
    expect(await prefixedIndices(server)).toEqual([namesake, clone].sort());
  });

  if (id === 'es-8.19') return;

  it('as a function, finishes in a later invocation a restore that outlasted the first', async () => {
    await readyTarget();
    await holdRestores();
    const aws = await startAws();
    onTestFinished(aws.stop);
    const own = { ES_TARGET: server.url, ES_REPO: 'backups', STATE_TABLE: 'state', ...accessTo(server, 'ES_TARGET_') };
    const environment = { ...aws.environment, ...own };
    const first = await invokeOnce({ job: 'drill', environment, remainingMs: 14_000 });
    expect(first.report).toHaveProperty('drillRunningSince');
    const [copy] = await prefixedIndices(server);
    await releaseRestores();

    const { report } = await invokeOnce({ job: 'drill', environment, now: Date.now() + 3_600_000 });

    expect(report).toMatchObject({ label: 'OK', drill: { passed: true, indices: [{ copy, documents: 40 }] } });
    expect(await prefixedIndices(server)).toEqual([]);
  });
});
