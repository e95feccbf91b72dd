import * as v from 'valibot';
import type { Snapshot } from '../../cluster/snapshots/snapshot.js';
import { isClone, readTags } from '../../cluster/snapshots/snapshot-reply.js';
import { entriesOf } from '../../util/entries-of.js';
import { sum } from '../../util/sum.js';
import { decodeMetadata } from './frame.js';
import { instant, withShape } from './shapes.js';

export interface SnapshotInfo
  extends Pick<
    Snapshot,
    | 'uuid'
    | 'state'
    | 'startedAt'
    | 'endedAt'
    | 'policy'
    | 'hasTierTag'
    | 'isClone'
    | 'indices'
    | 'featureIndices'
    | 'includesGlobalState'
  > {
  readonly name: string | undefined;
  /** Of the server that took it, as a number. */
  readonly versionId: number | undefined;
  /** The indices of each feature state. Undefined where the server knows no such thing. */
  readonly features: ReadonlyMap<string, readonly string[]> | undefined;
  readonly dataStreams: readonly string[];
  readonly failedShards: readonly { readonly index: string; readonly shard: number }[];
  /** Only Elasticsearch 7.17 and later record it. */
  readonly sizeInBytes: number | undefined;
  /** OpenSearch left the data in its remote store. */
  readonly shallow: boolean;
}

const names = v.optional(v.array(v.string()), []);

const snapshotShape = v.object({
  snapshot: v.object({
    name: v.optional(v.string()),
    uuid: v.string(),
    version_id: v.optional(v.number()),
    state: v.string(),
    start_time: instant,
    end_time: v.fallback(instant, 0),
    total_shards: v.optional(v.number()),
    indices: v.array(v.string()),
    data_streams: names,
    include_global_state: v.nullish(v.boolean(), true),
    metadata: v.nullish(v.record(v.string(), v.unknown())),
    failures: v.optional(v.array(v.object({ index: v.string(), shard_id: v.number() })), []),
    feature_states: v.optional(v.array(v.object({ feature_name: v.optional(v.string(), ''), indices: names }))),
    index_details: v.optional(entriesOf(v.object({ size_in_bytes: v.number() })), {}),
    remote_store_index_shallow_copy: v.nullish(v.boolean(), false),
    pinned_timestamp: v.nullish(v.number(), 0),
  }),
});

export function parseSnapshotInfo(bytes: Buffer): SnapshotInfo {
  const { snapshot } = withShape(snapshotShape, decodeMetadata(bytes, 'snapshot'));
  const sizes = snapshot.index_details.map(([, details]) => details.size_in_bytes);
  return {
    name: snapshot.name,
    uuid: snapshot.uuid,
    versionId: snapshot.version_id,
    state: snapshot.state,
    startedAt: snapshot.start_time,
    endedAt: Math.max(snapshot.start_time, snapshot.end_time),
    ...readTags(snapshot.metadata),
    isClone: isClone({ ...snapshot, shards: { total: snapshot.total_shards } }),
    indices: snapshot.indices,
    featureIndices: snapshot.feature_states?.flatMap((feature) => feature.indices) ?? [],
    features:
      snapshot.feature_states && new Map(snapshot.feature_states.map((state) => [state.feature_name, state.indices])),
    includesGlobalState: snapshot.include_global_state,
    dataStreams: snapshot.data_streams,
    failedShards: snapshot.failures.map(({ index, shard_id }) => ({ index, shard: shard_id })),
    sizeInBytes: sizes.length === snapshot.indices.length ? sum(sizes) : undefined,
    shallow: snapshot.remote_store_index_shallow_copy || snapshot.pinned_timestamp > 0,
  };
}
