import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, afterEach, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { auditInShell, verdicts } from '../audit/support/run.js';
import { BINARY } from '../support/binary.js';
import { serveOnLoopback } from '../support/cluster/loopback.js';
import { takeSnapshot } from './audit/scenario.js';
import { addDocuments, becomeTarget, drill, drillArguments, prefixedIndices, seedSource } from './drill/backup.js';
import { cataloguePath, dataFilesOf, readCatalogue, uuidOf } from './plan/damage.js';
import { inCiOnly, type RealServer, startServer } from './support/servers.js';

const PATIENTLY = { timeout: 60_000, interval: 50 };

// These turn on our own logic more than on the server's version, so one server of each product is enough.
const ONE_OF_EACH = inCiOnly('os-2.19').filter(({ id }) => !['es-7.10', 'es-7.17', 'os-3.6'].includes(id));

describe.each(ONE_OF_EACH)('cases from the field, for the audit and the drill on $id', ({ id, product }) => {
  let server: RealServer;
  beforeAll(async () => {
    server = await startServer(id);
  });
  afterEach(() => server.reset());
  afterAll(() => server?.stop());

  const audited = async (location: string, ...flags: string[]) =>
    verdicts((await auditInShell(location, ...flags)).report);

  /** `orders` and `logs` in the snapshot `both`, and then `logs` alone in `later`. */
  async function twoJobs(): Promise<string> {
    const location = await seedSource(server);
    await addDocuments(server, 'logs', 5);
    await takeSnapshot(server, 'both');
    await takeSnapshot(server, 'later', { indices: 'logs' });
    return location;
  }

  it('a later snapshot of logs alone does not hide that orders is lost', async () => {
    const location = await twoJobs();
    const [file] = dataFilesOf(location, 'orders');
    const sound = readFileSync(file);
    rmSync(file);
    await becomeTarget(server, location);
    const state = ['--state-file', join(location, 'state.json')];

    expect(await audited(location)).toEqual(['CRITICAL file_missing:orders']);
    expect(verdicts(await drill(server, state))).toEqual(['CRITICAL restore_failed:orders']);
    expect(verdicts(await drill(server, [...state, '--index', 'logs']))).toEqual(['CRITICAL restore_failed:orders']);
    writeFileSync(file, sound);
    expect(await drill(server, [...state, '--max-indices', '1'])).toMatchObject({
      code: 0,
      drill: { indices: [{ index: 'orders', reason: 'retried' }] },
    });
  });

  it('--index finds orders in the snapshot before the newest', async () => {
    await becomeTarget(server, await twoJobs());

    expect(await drill(server, ['--index', 'orders'])).toMatchObject({
      code: 0,
      drill: { snapshot: 'both', indexCount: 2, indices: [{ index: 'orders', snapshot: 'both', documents: 40 }] },
      notChecked: expect.arrayContaining([expect.objectContaining({ subject: 'logs' })]),
    });
  });

  it('a catalogue that the server refuses is CRITICAL for both', async () => {
    const location = await twoJobs();
    await becomeTarget(server, location);
    const catalogue = readCatalogue(location);
    const sound = JSON.stringify(catalogue);
    catalogue.indices.orders.snapshots.push('A'.repeat(22));

    for (const content of [JSON.stringify(catalogue), sound.slice(0, 200)]) {
      writeFileSync(cataloguePath(location), content);
      await server.request('DELETE', '/_snapshot/backups');
      await server.request('PUT', '/_snapshot/backups', { type: 'fs', settings: { location, readonly: true } });
      expect(await audited(location)).toEqual(['CRITICAL catalogue_corrupt']);
      expect(verdicts(await drill(server))).toEqual(['CRITICAL catalogue_corrupt:backups']);
    }
  });

  it.runIf(product === 'opensearch')(
    'asks only for the sizes that it needs, so a loss in a superseded copy raises nothing',
    async () => {
      const location = await twoJobs();
      rmSync(join(dirname(dataFilesOf(location, 'logs')[0]), `snap-${uuidOf(location, 'both')}.dat`));
      await becomeTarget(server, location);

      expect(await drill(server)).toMatchObject({ code: 0, drill: { indices: [{}, {}] } });
    },
  );

  it("does not pass over a recovery point whose own record is lost, or take a clone's time for its data's", async () => {
    const location = await twoJobs();
    await server.must('PUT', '/_snapshot/backups/both/_clone/copy', { indices: 'orders' });
    await becomeTarget(server, location);
    expect((await drill(server, ['--index', 'orders'])).drill.snapshot).toBe('both');
    expect((await auditInShell(location)).report.lastGoodBackup.snapshot).toBe('later');

    rmSync(join(location, `snap-${uuidOf(location, 'both')}.dat`));
    expect(await audited(location)).toEqual(['CRITICAL file_missing:_snapshots']);
    expect(verdicts(await drill(server))).toEqual(['CRITICAL restore_failed:both']);
  });

  it.runIf(product === 'opensearch')(
    'says that it did not prove a data stream, whose global state the audit misses',
    async () => {
      const location = await server.createRepository('backups');
      await server.must('PUT', '/_index_template/events', { index_patterns: ['events'], data_stream: {} });
      for (const index of ['events', 'logs']) await addDocuments(server, index, 5);
      await takeSnapshot(server, 'both');
      await takeSnapshot(server, 'later', { indices: 'logs' });
      rmSync(join(location, `meta-${uuidOf(location, 'both')}.dat`));
      await becomeTarget(server, location);

      expect((await drill(server)).notChecked).toContainEqual({
        check: 'restore',
        subject: 'events',
        reason: expect.stringContaining('global state'),
      });
      expect(await audited(location)).toEqual(['CRITICAL file_missing:_global_state']);
    },
  );

  it.runIf(id === 'es-8.19')('a field query on a source-only copy does not page', async () => {
    const location = await seedSource(server);
    await server.must('PUT', '/_snapshot/backups', { type: 'source', settings: { delegate_type: 'fs', location } });
    await takeSnapshot(server, 'first');
    await becomeTarget(server, location);

    const report = await drill(server, [
      '--query',
      '{"name":"paid","index":"orders","query":"paid:true"},{"index":"orders","minHits":40}',
    ]);

    expect(report).toMatchObject({ code: 0, drill: { queries: [{ name: 'orders', hits: 40 }] } });
    expect(
      report.notChecked.filter(({ reason }) => reason.includes('source-only')).map(({ subject }) => subject),
    ).toEqual(['orders', 'paid']);
  });

  it('refuses a source that writes to the same folder under a relative location', async () => {
    const location = await twoJobs();
    await becomeTarget(server, location);
    await server.must('PUT', '/_snapshot/own', {
      type: 'fs',
      settings: { location: relative(server.repositoryRoot, location) },
    });

    expect(await drill(server)).toMatchObject({ code: 3, ids: ['target_can_write'] });
  });

  async function throttledTarget(location: string, settings: object): Promise<void> {
    await server.must('DELETE', '/_snapshot/backups');
    await server.createRepository('backups', { location, ...settings });
  }

  it('leaves no copy after SIGHUP', async () => {
    await throttledTarget(await twoJobs(), { readonly: true, max_restore_bytes_per_sec: '5kb' });
    const child = spawn(process.execPath, [BINARY, ...drillArguments(server, [])], { env: {}, stdio: 'ignore' });
    onTestFinished(() => void child.kill('SIGKILL'));
    const exited = once(child, 'exit');
    await vi.waitUntil(async () => (await prefixedIndices(server)).length > 0, PATIENTLY);

    child.kill('SIGHUP');

    expect(await exited).toEqual([3, null]);
    expect(await prefixedIndices(server)).toEqual([]);
  });

  /** The server, with `relay` deciding when each request is passed on. */
  async function behindProxy(relay): Promise<RealServer> {
    const proxy = await serveOnLoopback(async (incoming, response) => {
      const { method, url } = incoming;
      const body = (await text(incoming)) || undefined;
      const reply = await relay(`${method} ${url}`, () => server.request(method, url, body));
      response.writeHead(reply.status, { 'content-type': 'application/json' }).end(JSON.stringify(reply.body));
    });
    onTestFinished(proxy.stop);
    return { ...server, url: proxy.url };
  }

  it('leaves no copy when the restore is carried out after its request timed out', async () => {
    await becomeTarget(server, await twoJobs());
    let carriedOut = 0;
    const slow = await behindProxy(async (request, forward) => {
      if (request.endsWith('_restore')) await sleep(3000);
      const reply = await forward();
      if (reply.body.accepted) carriedOut++;
      return reply;
    });

    expect(await drill(slow, ['--timeout', '2'])).toMatchObject({
      code: 3,
      ids: ['request_timed_out'],
    });
    expect([carriedOut, await prefixedIndices(server)]).toEqual([1, []]);
  });

  it("deletes a failed copy at once, and a sound one when the source's snapshot lets go of it", async () => {
    const location = await seedSource(server);
    await addDocuments(server, 'big', 500);
    await takeSnapshot(server, 'first');
    for (const file of dataFilesOf(location, 'orders')) rmSync(file);
    await server.createRepository('other', { max_snapshot_bytes_per_sec: '100kb' });
    const deletions: number[] = [];
    let copiesWhenInspected: string[];
    const target = await behindProxy(async (request, forward) => {
      if (/\/_(count|search)/.test(request)) copiesWhenInspected ??= await prefixedIndices(server);
      if (!request.startsWith('DELETE')) return forward();
      // The copies are hidden indices, which OpenSearch takes only when told to.
      if (deletions.length === 1) await server.must('PUT', '/_snapshot/other/meanwhile', { expand_wildcards: 'all' });
      const reply = await forward();
      deletions.push(reply.status);
      return reply;
    });

    expect(verdicts(await drill(target, ['--allow-writable-repo']))).toEqual(['CRITICAL restore_failed:orders']);
    expect(copiesWhenInspected).toHaveLength(1);
    expect(deletions.join()).toMatch(/^200(,400)+,200$/);
    expect((await server.must('GET', '/_snapshot/other/meanwhile')).snapshots).toMatchObject([
      { state: 'SUCCESS', indices: expect.arrayContaining(copiesWhenInspected) },
    ]);
    expect(await prefixedIndices(server)).toEqual([]);
  });

  it('estimates a throttled full restore from half of it, and warns when that is too long', async () => {
    const location = await server.createRepository('backups');
    const names = ['a', 'b', 'c', 'd', 'e', 'f'];
    for (const name of names) await addDocuments(server, name, 400);
    await takeSnapshot(server, 'first');
    await server.must('DELETE', `/${names}`);
    await throttledTarget(location, { readonly: true, max_restore_bytes_per_sec: '400kb' });

    const report = await drill(server, ['--max-indices', '4', '--rto', '1s']);
    await server.must('POST', '/_snapshot/backups/first/_restore?wait_for_completion=true');

    const shards = Object.values(await server.must('GET', '/_recovery')).flatMap((index) => index.shards);
    const seconds =
      (Math.max(...shards.map((shard) => shard.stop_time_in_millis)) -
        Math.min(...shards.map((shard) => shard.start_time_in_millis))) /
      1000;
    const estimate = report.drill.snapshotBytes / report.drill.bytesPerSecond;
    console.info(
      `${id}: estimated ${estimate.toFixed(1)} s from ${report.drill.restoreSeconds} s, and it took ${seconds} s`,
    );
    expect(verdicts(report)).toEqual(['WARNING restore_too_slow:backups']);
    expect(estimate / seconds).toBeGreaterThan(0.6);
    expect(estimate / seconds).toBeLessThan(1.6);
  });
});
