import type { Facts } from '../facts.js';
import { lastBackupTime, newestSnapshots, type RepositoryAssessment } from './assessment.js';
import type { CheckInput } from './input.js';

/** What can be said of a repository that nobody asked for only beside the others. */
export function markLeftover(own: RepositoryAssessment, input: CheckInput): RepositoryAssessment {
  if (own.setAside || own.isWanted) return own;
  const others = input.repositories.filter((other) => other !== own && !other.setAside);
  const { slmPolicy } = input.settings;
  if (slmPolicy !== undefined && lastBackupTime(own) === 0 && others.some((other) => lastBackupTime(other) > 0)) {
    return { ...own, setAside: `no snapshots of policy ${slmPolicy}` };
  }
  if (!isOldOrEmpty(own) || hasHiddenPolicy(own, input.facts)) return own;
  // Amazon's own die with the domain, so they replace nothing.
  const successors = others.filter(({ repository }) => repository.provider !== 'amazon');
  // One that we could not look at may well have replaced it, and a failed request must not make a CRITICAL.
  const mayBeReplaced = successors.some(({ grade, fault }) => !grade && !fault);
  const isReplaced =
    successors.some((other) => hasNewerBackup(other, lastBackupTime(own), input)) && !isStillNeeded(own, input);
  if (!mayBeReplaced && !isReplaced) return own;
  // An age that the user gave is no reason to page for a leftover either.
  const limits = { ...own.limits, warnAge: own.limits.warnAge ?? own.limits.critAge, critAge: undefined };
  return { ...own, isLeftover: true, grade: 'WARNING', limits };
}

/** One whose old files have expired has no age to grade. */
function isOldOrEmpty({ grade, failure, contents }: RepositoryAssessment): boolean {
  if (grade) return grade !== 'OK';
  const unreadable = contents?.unreadable ?? [];
  return !failure && unreadable.length > 0 && unreadable.every(({ recent }) => !recent);
}

/** For a role that may never read policies, a snapshot's tag is the only sign of one. */
function hasHiddenPolicy({ contents }: RepositoryAssessment, { policies }: Facts): boolean {
  return (
    policies?.ok === false && policies.failure.id === 'privilege_missing' && contents?.newest.good?.policy !== undefined
  );
}

/** Of a user index, or of anything if the cluster has none. Without the list of indices, a leading dot must tell. */
function hasNewerBackup(other: RepositoryAssessment, time: number, { indices }: CheckInput): boolean {
  if (indices?.some(({ index }) => !index.mountedFrom)) {
    return indices.some(({ point }) => point?.repository === other.name && (point.startedAt ?? 1) > time);
  }
  const mayBeUsers = (name: string): boolean => indices !== undefined || !/^\.(?!ds-[^.])/.test(name);
  const read = [
    ...newestSnapshots(other),
    ...(other.contents?.successes.filter(({ isClone }) => isClone === 'no') ?? []),
  ];
  return read.some((snapshot) => snapshot.startedAt > time && snapshot.indices.some(mayBeUsers));
}

/** An active index that policies do not leave out would be restored from it. */
function isStillNeeded({ name }: RepositoryAssessment, { indices = [] }: CheckInput): boolean {
  return indices.some(
    ({ index, point, state }) =>
      point?.repository === name && state !== 'unknown' && !index.isFinished && !index.isLeftOut,
  );
}
