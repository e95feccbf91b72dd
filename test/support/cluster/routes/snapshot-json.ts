import { isElasticsearch, isOpenSearch } from '../dialect.js';
import { idFor } from '../names.js';
import { type Call, flag } from '../route.js';
import type { ClusterState, Snapshot } from '../state.js';

export function sizeOf(snapshot: Snapshot, index: string): number {
  return snapshot.sizes?.[index] ?? 2 ** 20;
}

/** Renders the entries of a listing, with the fields that this version and these parameters give them. */
export function snapshotJson({ state, query }: Call, repository: string): (snapshot: Snapshot) => object {
  const showsRepository = isElasticsearch(state, '7.14') && flag(query, 'include_repository', true);
  const showsIndices = flag(query, 'index_names', true);
  const showsDetails = flag(query, 'index_details');
  const verbose = flag(query, 'verbose', true);
  return (snapshot) => ({
    snapshot: snapshot.name,
    uuid: snapshot.uuid,
    repository: showsRepository ? repository : undefined,
    indices: showsIndices ? snapshot.indices : undefined,
    data_streams: (verbose || snapshot.state === 'IN_PROGRESS') && !snapshot.isClone ? snapshot.dataStreams : [],
    state: snapshot.state,
    ...(verbose && blobFields(state, snapshot)),
    ...(verbose && showsDetails && indexDetails(snapshot)),
  });
}

function blobFields(state: ClusterState, snapshot: Snapshot): object {
  const isRunning = snapshot.state === 'IN_PROGRESS';
  const endedAt = isRunning ? 0 : snapshot.startedAt + snapshot.durationMs;
  const [major = 0, minor = 0, patch = 0] = state.version.split('.').map(Number);
  const features = Object.entries(snapshot.featureStates).map(([name, indices]) => ({ feature_name: name, indices }));
  return {
    version_id: major * 1e6 + minor * 1e4 + patch * 100 + 99,
    version: state.version,
    remote_store_index_shallow_copy: isOpenSearch(state, '2.9') ? false : undefined,
    include_global_state: snapshot.includeGlobalState,
    metadata: snapshot.isClone ? {} : snapshot.metadata,
    reason: snapshot.reason,
    start_time: new Date(snapshot.startedAt).toISOString(),
    start_time_in_millis: snapshot.startedAt,
    end_time: new Date(endedAt).toISOString(),
    end_time_in_millis: endedAt,
    duration_in_millis: isRunning ? 0 : snapshot.durationMs,
    failures: snapshot.failures.map(({ index, shard = 0, reason = 'primary shard is not allocated' }) => ({
      index,
      index_uuid: isElasticsearch(state, '7.14') ? idFor(index) : index,
      shard_id: shard,
      reason,
      status: 'INTERNAL_SERVER_ERROR',
    })),
    shards: shardCounts(state, snapshot),
    feature_states: isElasticsearch(state, '7.12') ? features : undefined,
  };
}

function shardCounts(state: ClusterState, snapshot: Snapshot): object {
  const isUncounted = snapshot.isClone && !isElasticsearch(state, '7.12');
  const total = isUncounted ? 0 : snapshot.indices.length * snapshot.shardsPerIndex;
  const failed = snapshot.failures.length;
  if (snapshot.state !== 'IN_PROGRESS') return { total, failed, successful: total - failed };
  if (!isElasticsearch(state, '7.14')) return { total: 0, failed: 0, successful: 0 };
  // 7.17 counts every shard that has not finished yet as failed.
  return { total, failed: isElasticsearch(state, '8.0') ? 0 : total, successful: 0 };
}

function indexDetails(snapshot: Snapshot): object {
  const whole = snapshot.indices.filter((index) => !snapshot.failures.some((failure) => failure.index === index));
  if (whole.length === 0 || snapshot.state === 'IN_PROGRESS') return {};
  const details = whole.map((index) => [
    index,
    { shard_count: snapshot.shardsPerIndex, size_in_bytes: sizeOf(snapshot, index), max_segments_per_shard: 1 },
  ]);
  return { index_details: Object.fromEntries(details) };
}
