import { MINUTE } from '../../util/duration.js';
import type { Connection, Outcome } from '../connection/connection.js';
import { dataStreamOf } from '../indices.js';
import type { Product } from '../product.js';
import { readDetails, readSizesFromStatus } from '../snapshots/sizes.js';
import type { Snapshot } from '../snapshots/snapshot.js';
import { COPY_PREFIX } from './copies.js';

export interface StoredIndex {
  readonly name: string;
  readonly dataStream?: string;
  readonly bytes: number;
  readonly shards: number;
  /** The cluster's own, or a drill's. Restoring one could expose secrets, or set a feature to work on it. */
  readonly isInternal: boolean;
}

export interface SnapshotContents {
  readonly name: string;
  readonly uuid: string;
  readonly startedAt: number;
  readonly indices: readonly StoredIndex[];
  readonly knowsFeatureStates: boolean;
}

/** It costs a read from storage for each shard. */
const STATUS_TIME_LIMIT_MS = 10 * MINUTE;

export function isInternal(index: string, { featureIndices }: Pick<Snapshot, 'featureIndices'>): boolean {
  const owner = dataStreamOf(index) ?? index;
  return featureIndices.includes(index) || owner.startsWith('.') || index.startsWith(COPY_PREFIX);
}

export async function readContents(
  connection: Connection,
  product: Product,
  repository: string,
  snapshot: Snapshot,
): Promise<Outcome<SnapshotContents>> {
  const { name, uuid, startedAt } = snapshot;
  const address = { repository, snapshot: name };
  const details = await readDetails(connection, product, address);
  if (!details.ok) return details;
  const { sizes: listed, knowsFeatureStates } = details.value;
  // A snapshot that an older version took has no details, whatever the version that reads it.
  const sizes = snapshot.indices.every((index) => listed.has(index))
    ? { ok: true as const, value: listed }
    : await readSizesFromStatus(connection, address, { timeoutMs: STATUS_TIME_LIMIT_MS });
  if (!sizes.ok) return sizes;
  const indices = [...sizes.value].map(([index, size]) => ({
    name: index,
    dataStream: dataStreamOf(index),
    ...size,
    isInternal: isInternal(index, snapshot),
  }));
  indices.sort((a, b) => (a.name < b.name ? -1 : 1));
  return { ok: true, value: { name, uuid, startedAt, indices, knowsFeatureStates } };
}
