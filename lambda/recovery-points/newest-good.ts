import { isNamedByPlugin, isNamedLike, type Policy } from '../cluster/policies/policy.js';
import type { Snapshot } from '../cluster/snapshots/snapshot.js';
import type { Entry } from './entries.js';
import { type Found, findNewest, type SearchQuery } from './find-newest.js';
import type { SnapshotReader } from './reader.js';

export type PolicyRef = Pick<Policy, 'name' | 'naming' | 'recordedSuccess'>;
type Criteria = Pick<SearchQuery, 'accepts' | 'isFreshEnough'>;

export function successesOf(reader: SnapshotReader): Entry[] {
  return reader.entries.filter((entry) => reader.stateOf(entry) === 'SUCCESS');
}

export function failuresOf(reader: SnapshotReader): Entry[] {
  return reader.entries.filter((entry) => !['SUCCESS', 'IN_PROGRESS'].includes(reader.stateOf(entry)));
}

/** Names narrow the search, and the tag in a snapshot's metadata decides. */
export function mayBeOf(policy: PolicyRef, entry: Entry, reader: SnapshotReader): boolean {
  const snapshot = reader.read.get(entry);
  return snapshot ? snapshot.policy === policy.name : isNamedLike(policy.naming, entry.name);
}

function hasSoundRecord({ name, recordedSuccess }: PolicyRef, reader: SnapshotReader): boolean {
  const entry = reader.named(recordedSuccess);
  return entry !== undefined && reader.read.get(entry)?.policy === name;
}

/** Of the whole repository. The snapshots that `policies` recorded should have been read before. */
export function findNewestGood(
  reader: SnapshotReader,
  criteria: Criteria,
  policies: readonly PolicyRef[],
): Promise<Found> {
  const recorded = policies.filter((policy) => hasSoundRecord(policy, reader));
  const isCoveredByPolicyRecord = ({ name }: Entry): boolean => isNamedByPlugin(recorded, name);
  return findNewest(reader, { ...criteria, pool: successesOf(reader), isCoveredByPolicyRecord });
}

export async function findNewestGoodOf(policy: PolicyRef, reader: SnapshotReader, criteria: Criteria): Promise<Found> {
  const query = {
    ...criteria,
    accepts: (snapshot: Snapshot) => snapshot.policy === policy.name && criteria.accepts(snapshot),
    isCoveredByPolicyRecord: () => hasSoundRecord(policy, reader),
  };
  // Where only one filter can be used, the time saves more than the policy, unless the names tell nothing.
  const filtersByPolicy = reader.requests.product.combinesFilters || policy.naming.prefix === '';
  const pool = successesOf(reader).filter((entry) => mayBeOf(policy, entry, reader));
  const found = await findNewest(reader, { ...query, pool, policy: filtersByPolicy ? policy.name : undefined });
  if (!policy.naming.mayHaveChanged || (found.snapshot && criteria.isFreshEnough(found.snapshot))) return found;
  const others = successesOf(reader).filter(({ name }) => !isNamedLike(policy.naming, name));
  const renamed = await findNewest(reader, {
    ...query,
    pool: others,
    policy: policy.name,
    after: found.snapshot?.startedAt,
  });
  return { ...found, snapshot: renamed.snapshot ?? found.snapshot };
}

/** The newest in the pool that was partial or failed, if it started after the given time. */
export async function findFailureAfter(
  after: number | undefined,
  reader: SnapshotReader,
  pool: readonly Entry[],
  policy?: string,
): Promise<Snapshot | undefined> {
  const accepts = (snapshot: Snapshot): boolean =>
    snapshot.state !== 'UNKNOWN' && (policy ?? snapshot.policy) === snapshot.policy;
  return (await findNewest(reader, { pool, after, accepts, isFreshEnough: () => false })).snapshot;
}
