import * as v from 'valibot';
import { entriesOf } from '../../util/entries-of.js';
import type { ClusterRequest, Connection, Outcome } from '../connection/connection.js';
import type { Product } from '../product.js';

/** Each index's whole size in a snapshot. */
export type IndexSizes = ReadonlyMap<string, { readonly bytes: number; readonly shards: number }>;

export interface SnapshotAddress {
  readonly repository: string;
  readonly snapshot: string;
}

const detailShape = v.object({ shard_count: v.number(), size_in_bytes: v.number() });
const detailsShape = v.object({
  snapshots: v.tuple([
    v.object({
      feature_states: v.optional(v.array(v.unknown())),
      index_details: v.optional(entriesOf(detailShape), {}),
    }),
  ]),
});

/** One read from storage. The sizes are empty where the product, or the version that took the snapshot, has none. */
export async function readDetails(
  connection: Connection,
  product: Product,
  { repository, snapshot }: SnapshotAddress,
): Promise<Outcome<{ sizes: IndexSizes; knowsFeatureStates: boolean }>> {
  const query = { index_details: product.hasIndexDetails || undefined };
  const reply = await connection.ask({ path: ['_snapshot', repository, snapshot], query }, detailsShape);
  if (!reply.ok) return reply;
  const [{ index_details, feature_states }] = reply.value.snapshots;
  const sizes = index_details.map(
    ([index, { size_in_bytes: bytes, shard_count: shards }]) => [index, { bytes, shards }] as const,
  );
  return { ok: true, value: { sizes: new Map(sizes), knowsFeatureStates: feature_states !== undefined } };
}

const statusEntryShape = v.object({
  shards_stats: v.object({ total: v.number() }),
  stats: v.object({ total: v.object({ size_in_bytes: v.number() }) }),
});
const statusShape = v.object({ snapshots: v.tuple([v.object({ indices: entriesOf(statusEntryShape) })]) });

/** One read from storage for every shard, or for those of `indices` where the product can be asked so. */
export async function readSizesFromStatus(
  connection: Connection,
  { repository, snapshot }: SnapshotAddress,
  options: Pick<ClusterRequest, 'timeoutMs' | 'noRetry'>,
  indices?: readonly string[],
): Promise<Outcome<IndexSizes>> {
  const query = { filter_path: 'snapshots.indices.*.shards_stats.total,snapshots.indices.*.stats.total.size_in_bytes' };
  const reply = await connection.ask(
    { path: ['_snapshot', repository, snapshot, ...(indices ? [indices] : []), '_status'], query, ...options },
    statusShape,
  );
  if (!reply.ok) return reply;
  const sizes = reply.value.snapshots[0].indices.map(
    ([index, { stats, shards_stats }]) =>
      [index, { bytes: stats.total.size_in_bytes, shards: shards_stats.total }] as const,
  );
  return { ok: true, value: new Map(sizes) };
}
