import type { Policy } from '../cluster/policies/policy.js';
import type { Candidate } from './candidates.js';
import type { SnapshotReader } from './reader.js';

export type Owner = Pick<Policy, 'name' | 'naming' | 'recordedSuccess'>;

export function isNamedFor({ naming: { prefix, afterDate } }: Owner, name: string): boolean {
  return name.startsWith(prefix) && name.includes(afterDate);
}

/** Those that may be the policy's. Names only narrow the search: the tag in a snapshot's metadata decides. */
export function candidatesOf(policy: Owner, candidates: readonly Candidate[], read: readonly Candidate[]): Candidate[] {
  const own = new Set(read.filter((member) => member.policy === policy.name).map(({ series }) => series));
  // As for `nightly-logs-<date>`, which starts like the snapshots of a policy `nightly`.
  const foreign = new Set(
    read.filter(({ prefix }) => prefix !== undefined && prefix !== policy.naming.prefix).map(({ series }) => series),
  );
  return candidates.filter(({ series, name }) => own.has(series) || (isNamedFor(policy, name) && !foreign.has(series)));
}

/** Tells whether some policy's record, confirmed by reading the snapshot that it names, covers a candidate. */
export function vouching(
  reader: SnapshotReader,
  policies: readonly Owner[],
  everyPolicy: readonly Owner[],
): (candidate: Candidate) => boolean {
  const records = policies.flatMap((policy) => {
    const recorded = reader.named(policy.recordedSuccess);
    return recorded?.policy === policy.name && recorded.state === 'SUCCESS' && !recorded.ruledOut
      ? [{ policy, recorded }]
      : [];
  });
  const unrecorded = everyPolicy.filter((policy) => !records.some((record) => record.policy === policy));
  return (candidate) =>
    records.some(({ policy, recorded }) => {
      const isNoLater =
        recorded.label === undefined
          ? candidate.label === undefined
          : candidate.series === recorded.series && (candidate.label ?? 0) <= recorded.label;
      const couldBeAnothers = unrecorded.some(
        (other) => other.naming.prefix === policy.naming.prefix && isNamedFor(other, candidate.name),
      );
      return isNoLater && isNamedFor(policy, candidate.name) && !couldBeAnothers;
    });
}
