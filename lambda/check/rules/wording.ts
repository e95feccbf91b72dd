import { encodeSegment } from '../../cluster/connection/encode.js';
import type { LiveIndex } from '../../cluster/indices.js';
import type { Policy } from '../../cluster/policies/policy.js';
import type { Snapshot } from '../../cluster/snapshots/snapshot.js';
import type { Certainty } from '../../recovery-points/find-newest.js';
import { formatDuration } from '../../util/duration.js';
import { count, listNames } from '../../util/phrases.js';
import type { RepositoryAssessment } from '../assess/assessment.js';

/** A request on a repository, for an operator to paste. */
export function repositoryPath(name: string, ...rest: string[]): string {
  return `/_snapshot/${[name, ...rest].map(encodeSegment).join('/')}`;
}

export function ago(time: number, now: number): string {
  return `${formatDuration(now - time)} ago`;
}

/** Continues "snapshot X ...": why one that finished is no backup. */
export function describeAttempt(attempt: Snapshot, policy: Policy | undefined): string {
  const reason = attempt.reason ? ` (${attempt.reason})` : '';
  if (attempt.state === 'PARTIAL') {
    const { failed, total } = attempt.shards;
    return `is PARTIAL: ${failed} of ${count(total, 'shard')} failed, in ${listNames(attempt.failedIndices)}${reason}`;
  }
  if (attempt.state !== 'SUCCESS') return `is ${attempt.state}${reason}`;
  const holds =
    attempt.indices.length === 0 ? 'holds no index' : `holds only system indices (${listNames(attempt.indices, 3)})`;
  const patterns = policy?.indices.length
    ? `: the pattern "${policy.indices.join(',')}" of policy ${policy.name} matches nothing`
    : '';
  return `says SUCCESS but ${holds}${patterns}`;
}

export function nextStepAfter(attempt: Snapshot, repository: string, policy: Policy | undefined): string {
  if (attempt.state === 'SUCCESS') {
    return `Correct the index pattern ${policy ? `of the policy (${policy.requests.inspect})` : 'of the job that takes the snapshots'}; GET /_cat/indices shows what there is.`;
  }
  const inspect = `GET ${repositoryPath(repository, attempt.name)}`;
  return `Read the failures with ${inspect}; GET /_cluster/allocation/explain tells why a shard is missing. Then take a snapshot.`;
}

export function takeSnapshotNow(repository: string, policy: Policy | undefined): string {
  return policy?.requests.runNow ?? `PUT ${repositoryPath(repository)}/<a new name>`;
}

const BY_NAMES = ' There were too many snapshots to go through, so the rest were taken to be older by their names.';

export function noteOn(certainty: Certainty | undefined): string {
  return certainty === 'by-names' ? BY_NAMES : '';
}

/** A backing index is reported under its data stream. */
export function reportedName({ name, dataStream }: Pick<LiveIndex, 'name' | 'dataStream'>): string {
  return dataStream === undefined ? name : `data stream ${dataStream}`;
}

export function listIndexNames(indices: readonly Pick<LiveIndex, 'name' | 'dataStream'>[]): string {
  return listNames(indices.map(reportedName), 10);
}

export const OWN_REPOSITORY =
  'Register a repository in an S3 bucket of your own, and create a policy that writes to it.';

export function policyOf(
  { policies }: RepositoryAssessment,
  snapshot: { readonly policy?: string } | undefined,
): Policy | undefined {
  return policies.find(({ name }) => name === snapshot?.policy);
}
