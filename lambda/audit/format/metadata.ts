import * as v from 'valibot';
import { readTags } from '../../cluster/snapshots/snapshot-reply.js';
import { entriesOf } from '../../util/entries-of.js';
import { decodeMetadata } from './frame.js';
import { LIMITS } from './limits.js';
import { instant, withShape } from './shapes.js';

export interface SnapshotInfo {
  readonly uuid: string;
  readonly state: string;
  readonly startedAt: number;
  readonly policy?: string;
  readonly hasTierTag: boolean;
  readonly indices: readonly string[];
  readonly featureIndices: readonly string[];
  readonly includesGlobalState: boolean;
  readonly hasDataStreams: boolean;
  readonly failedShards: readonly { readonly index: string; readonly shard: number }[];
  /** Only Elasticsearch 7.17 and later record it. */
  readonly sizeInBytes: number | undefined;
  /** OpenSearch left the data in its remote store. */
  readonly shallow: boolean;
}

const names = v.optional(v.array(v.string()), []);

const snapshotShape = v.object({
  snapshot: v.object({
    uuid: v.string(),
    state: v.string(),
    start_time: instant,
    indices: v.array(v.string()),
    data_streams: names,
    include_global_state: v.nullish(v.boolean(), true),
    metadata: v.nullish(v.record(v.string(), v.unknown())),
    failures: v.optional(v.array(v.object({ index: v.string(), shard_id: v.number() })), []),
    feature_states: v.optional(v.array(v.object({ indices: names })), []),
    index_details: v.optional(entriesOf(v.object({ size_in_bytes: v.number() })), {}),
    remote_store_index_shallow_copy: v.nullish(v.boolean(), false),
    pinned_timestamp: v.nullish(v.number(), 0),
  }),
});

export function parseSnapshotInfo(bytes: Buffer): SnapshotInfo {
  const { snapshot } = withShape(snapshotShape, decodeMetadata(bytes, 'snapshot'));
  const sizes = snapshot.index_details.map(([, details]) => details.size_in_bytes);
  return {
    uuid: snapshot.uuid,
    state: snapshot.state,
    startedAt: snapshot.start_time,
    ...readTags(snapshot.metadata),
    indices: snapshot.indices,
    featureIndices: snapshot.feature_states.flatMap((feature) => feature.indices),
    includesGlobalState: snapshot.include_global_state,
    hasDataStreams: snapshot.data_streams.length > 0,
    failedShards: snapshot.failures.map(({ index, shard_id }) => ({ index, shard: shard_id })),
    sizeInBytes: sizes.length === snapshot.indices.length ? sizes.reduce((sum, size) => sum + size, 0) : undefined,
    shallow: snapshot.remote_store_index_shallow_copy || snapshot.pinned_timestamp > 0,
  };
}

export interface IndexMetadata {
  readonly shards: number;
  /** A searchable snapshot, whose data is in the snapshot that it was mounted from. */
  readonly mounted: boolean;
}

const MOUNTED_STORE_TYPES = ['snapshot', 'remote_snapshot'];

const indexShape = v.pipe(
  entriesOf(
    v.object({
      settings: v.object({
        'index.number_of_shards': v.pipe(
          v.string(),
          v.transform(Number),
          v.integer(),
          v.minValue(1),
          v.maxValue(LIMITS.shardsInOneIndex),
        ),
        'index.store.type': v.nullish(v.string(), ''),
      }),
    }),
  ),
  v.length(1),
);

export function parseIndexMetadata(bytes: Buffer): IndexMetadata {
  const [metadata] = withShape(indexShape, decodeMetadata(bytes, 'index-metadata')).map(([, { settings }]) => ({
    shards: settings['index.number_of_shards'],
    mounted: MOUNTED_STORE_TYPES.includes(settings['index.store.type']),
  }));
  return metadata as IndexMetadata;
}
