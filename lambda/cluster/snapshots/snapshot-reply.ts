import * as v from 'valibot';
import { withoutStackTrace } from '../server-errors.js';
import type { Snapshot } from './snapshot.js';

/** Checked in place: a schema would copy each of thousands of names. */
export const namesShape = v.custom<string[]>(
  (names) => Array.isArray(names) && names.every((name) => typeof name === 'string'),
);

const count = v.optional(v.number(), 0);

/** Servers leave out what is zero, and the entries of very old snapshots lack more. */
export const snapshotShape = v.object({
  snapshot: v.string(),
  uuid: v.string(),
  state: v.nullish(v.string(), 'UNKNOWN'),
  start_time_in_millis: v.optional(v.pipe(v.number(), v.minValue(0), v.maxValue(8e15)), 0),
  end_time_in_millis: count,
  indices: namesShape,
  data_streams: v.optional(namesShape, []),
  include_global_state: v.nullish(v.boolean(), true),
  metadata: v.nullish(v.record(v.string(), v.unknown())),
  feature_states: v.optional(v.array(v.object({ feature_name: v.string(), indices: v.array(v.string()) }))),
  shards: v.optional(v.object({ total: count, failed: count }), {}),
  failures: v.optional(v.array(v.object({ index: v.nullish(v.string(), ''), reason: v.nullish(v.string()) })), []),
  reason: v.nullish(v.string()),
});

type SnapshotReply = v.InferOutput<typeof snapshotShape>;

/** What a snapshot's user metadata says about who took it. */
export function readTags(metadata: SnapshotReply['metadata']): Pick<Snapshot, 'policy' | 'hasTierTag'> {
  const policy = metadata?.policy ?? metadata?.sm_policy;
  return {
    policy: typeof policy === 'string' && policy !== '' ? policy : undefined,
    hasTierTag: (metadata?.snapshot_created ?? metadata?.['dlm-created']) !== undefined,
  };
}

export function toSnapshot(reply: SnapshotReply, indices: readonly string[]): Snapshot {
  const reason = reply.reason ?? reply.failures[0]?.reason;
  const features = reply.feature_states ?? [];
  return {
    name: reply.snapshot,
    uuid: reply.uuid,
    state: reply.state,
    startedAt: reply.start_time_in_millis,
    endedAt: Math.max(reply.start_time_in_millis, reply.end_time_in_millis),
    ...readTags(reply.metadata),
    isClone: isClone(reply),
    indices,
    featureStates: features.map((state) => state.feature_name),
    featureIndices: features.flatMap((state) => state.indices),
    includesGlobalState: reply.include_global_state,
    shards: reply.shards,
    failedIndices: [...new Set(reply.failures.map(({ index }) => index))],
    reason: reason ? withoutStackTrace(reason) : undefined,
  };
}

type CloneTraits = Pick<SnapshotReply, 'metadata' | 'state' | 'indices' | 'data_streams' | 'include_global_state'> & {
  readonly feature_states?: readonly unknown[];
  readonly shards: { readonly total: number | undefined };
};

/** Every clone has empty metadata, the global state and no data stream. Without feature states, it counts no shards. */
export function isClone(reply: CloneTraits): Snapshot['isClone'] {
  const { metadata, state, indices, data_streams, include_global_state, feature_states, shards } = reply;
  if (!metadata || Object.keys(metadata).length > 0 || state !== 'SUCCESS' || indices.length === 0) return 'no';
  if (shards.total === 0) return 'yes';
  return include_global_state && data_streams.length === 0 && feature_states?.length === 0 ? 'maybe' : 'no';
}
