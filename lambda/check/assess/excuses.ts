import type { Snapshot } from '../../cluster/snapshots/snapshot.js';
import { earliestSnapshotOf } from '../../recovery-points/index-life.js';
import type { IndexInView, RepositoryAssessment } from './assessment.js';
import { isWithinSchedule } from './timing.js';

/** The newest good snapshot of each of its policies that has missed fewer than `grace` runs since. */
export function onSchedule({ policies, contents }: RepositoryAssessment, grace: number, now: number): Snapshot[] {
  return policies.flatMap((policy) => {
    const good = contents?.byPolicy.get(policy.name)?.good;
    return good && isWithinSchedule(policy, good, grace, now) ? [good] : [];
  });
}

type Holds = (index: Pick<IndexInView, 'name' | 'createdAt'>) => boolean;

/** Tells whether one of the snapshots holds an index, and not an earlier index of its name. */
export function heldBy(snapshots: readonly Snapshot[]): Holds {
  // Snapshots often share one list, which is then gone through once.
  const lists = new Map(
    snapshots.toSorted((a, b) => a.startedAt - b.startedAt).map((own) => [own.indices, own.startedAt]),
  );
  const latest = new Map<string, number>();
  for (const [list, startedAt] of lists)
    for (const name of list) latest.set(name, Math.max(startedAt, latest.get(name) ?? 0));
  return (index) => (latest.get(index.name) ?? 0) > earliestSnapshotOf(index);
}

/** What keeps an index from being late, whatever the ages given. */
export interface Excuses {
  /** It is in a policy's newest good snapshot, and that policy's next run is not yet due. */
  readonly isWaitingForSchedule: Holds;
  /** A snapshot that is not stuck is taking it. */
  readonly isBeingTaken: Holds;
}

export function excusesIn(repositories: readonly RepositoryAssessment[], now: number): Excuses {
  return {
    isWaitingForSchedule: heldBy(repositories.flatMap((repository) => onSchedule(repository, 1, now))),
    isBeingTaken: heldBy(repositories.flatMap(({ progressing }) => progressing)),
  };
}

/** A recovery point before this is more than `age` behind the index's last write. */
export function cutOff({ isFinished, finishedAt }: IndexInView, age: number, now: number): number {
  return isFinished ? (finishedAt ?? 0) - age : now - age;
}
