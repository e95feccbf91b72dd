import { MINUTE } from '../../util/duration.js';
import type { Connection, Outcome } from '../connection/connection.js';
import { dataStreamOf } from '../indices.js';
import type { Product } from '../product.js';
import { asManyAsFit } from '../snapshots/requests.js';
import { type IndexSizes, readDetails, readSizesFromStatus, type SnapshotAddress } from '../snapshots/sizes.js';
import type { Snapshot } from '../snapshots/snapshot.js';
import { isUnsupported } from '../storage-faults.js';
import { COPY_PREFIX } from './copies.js';

export interface StoredIndex {
  readonly name: string;
  readonly dataStream?: string;
  readonly bytes: number;
  readonly shards: number;
  readonly snapshot: Pick<Snapshot, 'name' | 'uuid' | 'startedAt'>;
}

export interface SnapshotContents {
  readonly indices: readonly StoredIndex[];
  readonly knowsFeatureStates: boolean;
}

/** It costs a read from storage for each shard. */
const STATUS_TIME_LIMIT_MS = 10 * MINUTE;

/** The cluster's own, or a drill's. Restoring one could expose secrets, or set a feature to work on it. */
export function isInternal(index: string, { featureIndices }: Pick<Snapshot, 'featureIndices'>): boolean {
  const owner = dataStreamOf(index) ?? index;
  return featureIndices.includes(index) || owner.startsWith('.') || index.startsWith(COPY_PREFIX);
}

/** The sizes of the `wanted` indices of a snapshot. */
export async function readContents(
  connection: Connection,
  product: Product,
  repository: string,
  snapshot: Snapshot,
  wanted: readonly string[],
): Promise<Outcome<SnapshotContents>> {
  const { name, uuid, startedAt } = snapshot;
  const address = { repository, snapshot: name };
  const details = await readDetails(connection, product, address);
  if (!details.ok) return details;
  const { sizes: listed, knowsFeatureStates } = details.value;
  // A snapshot that an older version took has no details, whatever the version that reads it.
  const sizes = wanted.every((index) => listed.has(index))
    ? { ok: true as const, value: listed }
    : await readStatus(
        connection,
        address,
        product.hasIndexStatus && wanted.length < snapshot.indices.length ? wanted : undefined,
      );
  if (!sizes.ok) return sizes;
  const indices = wanted.flatMap((index): StoredIndex[] => {
    const size = sizes.value.get(index);
    return size ? [{ name: index, dataStream: dataStreamOf(index), ...size, snapshot: { name, uuid, startedAt } }] : [];
  });
  return { ok: true, value: { indices, knowsFeatureStates } };
}

/** Asks about `only` those indices where it can. A provider may allow just the plain call. */
async function readStatus(
  connection: Connection,
  address: SnapshotAddress,
  only: readonly string[] | undefined,
): Promise<Outcome<IndexSizes>> {
  const options = { timeoutMs: STATUS_TIME_LIMIT_MS };
  const fits = only && asManyAsFit(only.map((name) => ({ name }))).length === only.length;
  const some = fits ? await readSizesFromStatus(connection, address, options, only) : undefined;
  return some && (some.ok || !isUnsupported(some.failure)) ? some : readSizesFromStatus(connection, address, options);
}
