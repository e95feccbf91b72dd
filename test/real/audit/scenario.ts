import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { RealServer } from '../support/servers.js';

export const REPOSITORY = 'backups';
const ONE_COPY = { number_of_replicas: 0 };

// Each of these has tripped a decoder: a long name, a repeated one, a prototype's name, numbers of every width.
const AWKWARD_METADATA = JSON.parse(
  `{"${'k'.repeat(70)}": "${'é'.repeat(90)}", "__proto__": {"policy": "wrong"}, "größe": [1.5, -70000, 5000000000, 123456789012345678901234567890]}`,
);

export interface Scenario {
  /** The storage root, and the repository's own folder within it. */
  root: string;
  home: string;
}

/**
 * Fills a repository with what the formats can vary in: plain and compressed metadata, whole and chunked files,
 * and on OpenSearch zstd, a data stream, a base path and all three kinds of shard path.
 *
 * Oldest first: nightly-1, nightly-2, hourly-1 (orders alone, without cluster state), partial, nothing.
 */
export async function buildScenario(server: RealServer): Promise<Scenario> {
  const isOpenSearch = server.product === 'opensearch';
  const base = isOpenSearch ? { base_path: 'prod/search' } : {};
  const root = await server.createRepository(REPOSITORY, { ...base, compress: false });
  const reconfigure = (settings: object) =>
    server.createRepository(REPOSITORY, { ...base, location: root, ...settings });
  const pathType = (type: string) => (isOpenSearch ? { shard_path_type: type } : {});
  const policy = (name: string) => ({ [isOpenSearch ? 'sm_policy' : 'policy']: name });

  await server.must('PUT', '/orders', { settings: { ...ONE_COPY, number_of_shards: 2 } });
  await server.must('PUT', `/${encodeURIComponent('événements')}`, { settings: ONE_COPY });
  await addDocuments(server, 'orders', 20);
  await takeSnapshot(server, 'nightly-1', { metadata: policy('nightly') });

  await reconfigure({ compress: true, chunk_size: '2kb', ...pathType('HASHED_INFIX') });
  await server.must('PUT', '/constructor', { settings: ONE_COPY });
  await addDocuments(server, 'constructor', 5);
  await addDocuments(server, 'orders', 20);
  if (isOpenSearch) await addDataStream(server);
  await takeSnapshot(server, 'nightly-2', { metadata: { ...AWKWARD_METADATA, ...policy('nightly') } });

  await reconfigure({
    compress: true,
    ...(isOpenSearch && { compression_type: 'zstd' }),
    ...pathType('HASHED_PREFIX'),
  });
  await takeSnapshot(server, 'hourly-1', {
    indices: 'orders',
    include_global_state: false,
    metadata: policy('hourly'),
  });

  const nowhere = { ...ONE_COPY, 'index.routing.allocation.require._name': 'none' };
  await server.must('PUT', '/unplaced?wait_for_active_shards=0', { settings: nowhere });
  await server.must('PUT', '/late', { settings: ONE_COPY });
  await addDocuments(server, 'late', 5);
  await takeSnapshot(server, 'partial', { indices: 'late,unplaced', partial: true, metadata: policy('nightly') });
  await server.must('DELETE', '/unplaced,late');
  await takeSnapshot(server, 'nothing', {
    indices: 'ordres-*',
    include_global_state: false,
    metadata: policy('hourly'),
  });
  return { root, home: join(root, base.base_path ?? '') };
}

/** Four jobs share a repository, and the last of them saves only `logs`. Gives each index's recovery point. */
export async function buildSharedRepository(server: RealServer) {
  const root = await server.createRepository(REPOSITORY, { chunk_size: '2kb' });
  const points = { orders: 'nightly-2', users: 'nightly-1', archive: 'cron', logs: 'by-hand' };
  for (const index of Object.keys(points)) await server.must('PUT', `/${index}`, { settings: ONE_COPY });
  const jobs = [
    ['nightly-1', 'orders,users,logs', 'nightly'],
    ['cron', 'archive,logs'],
    ['nightly-2', 'orders', 'nightly'],
    ['by-hand', 'logs'],
  ];
  for (const [name, indices, policy] of jobs) {
    for (const index of indices.split(',')) await addDocuments(server, index, 5);
    await takeSnapshot(server, name, { indices, include_global_state: false, ...(policy && { metadata: { policy } }) });
  }
  return { root, points };
}

async function addDataStream(server: RealServer): Promise<void> {
  const template = { index_patterns: ['logs'], data_stream: {}, template: { settings: ONE_COPY } };
  await server.must('PUT', '/_index_template/logs', template);
  await addDocuments(server, 'logs', 5);
}

export async function addDocuments(server: RealServer, index: string, amount: number): Promise<void> {
  const line = (n: number) => `{"create":{}}\n{"@timestamp":"2026-01-01T00:00:00Z","n":${n}}\n`;
  const body = Array.from({ length: amount }, (_, n) => line(n)).join('');
  const { errors } = await server.must('POST', `/${index}/_bulk?refresh=true`, body);
  if (errors) throw new Error(`${index} refused documents`);
}

export async function takeSnapshot(server: RealServer, name: string, body = {}, repository = REPOSITORY) {
  const { snapshot } = await server.must('PUT', `/_snapshot/${repository}/${name}?wait_for_completion=true`, body);
  // The servers' clock ticks every 200 ms, and the tests need an order.
  await sleep(Math.max(0, snapshot.start_time_in_millis + 450 - Date.now()));
  return snapshot;
}

/** The restore points as the server itself tells them, in the words of the audit's JSON report. */
export async function restorePointsOnServer(server: RealServer) {
  const { snapshots } = await server.must('GET', `/_snapshot/${REPOSITORY}/_all`);
  const points = [];
  for (const { snapshot, state, start_time, metadata } of snapshots.reverse()) {
    const [{ stats }] = (await server.must('GET', `/_snapshot/${REPOSITORY}/${snapshot}/_status`)).snapshots;
    const policy = metadata?.policy ?? metadata?.sm_policy ?? null;
    points.push({ snapshot, state, startedAt: start_time, policy, sizeInBytes: stats.total.size_in_bytes });
  }
  return points;
}

/** Restores under new names, since a restore over an index would reuse the files that it already has. */
export async function restores(
  server: RealServer,
  name: string,
  withGlobalState: boolean,
  indices = '*',
): Promise<boolean> {
  const { status, body } = await server.request(
    'POST',
    `/_snapshot/${REPOSITORY}/${name}/_restore?wait_for_completion=true`,
    {
      // Left out, OpenSearch restores only the data streams of a snapshot that has any.
      indices,
      include_global_state: withGlobalState,
      rename_pattern: '(.+)',
      rename_replacement: 'restored-$1',
      index_settings: { 'index.allocation.max_retries': 1 },
    },
  );
  if (server.product === 'opensearch') await server.request('DELETE', '/_data_stream/restored-*');
  const left = await server.must('GET', '/_cat/indices/*restored-*?format=json&h=index&expand_wildcards=all');
  if (left.length > 0) await server.must('DELETE', `/${left.map(({ index }) => encodeURIComponent(index))}`);
  return status === 200 && body.snapshot.shards.failed === 0;
}
