import type { Policy } from '../../cluster/policies/policy.js';
import type { Snapshot } from '../../cluster/snapshots/snapshot.js';
import { type RepositoryAssessment, sourceRepositories } from './assessment.js';
import type { CheckInput } from './input.js';
import { isWithinSchedule, plainLimits } from './timing.js';

/** A snapshot that one would restore from today. */
export interface CurrentSnapshot {
  readonly repository: string;
  readonly snapshot: Snapshot;
  readonly policy?: Policy;
}

/** Those in use. */
export function backupRepositories({ repositories }: Pick<CheckInput, 'repositories'>): RepositoryAssessment[] {
  return sourceRepositories(repositories).filter(({ isLeftover }) => !isLeftover);
}

/** The newest of each policy that has not stalled, and the others read that are not critically old. */
export function currentSnapshots(input: Omit<CheckInput, 'facts'>): CurrentSnapshot[] {
  const { policies, settings, now } = input;
  return backupRepositories(input).flatMap(({ name: repository, contents }) => {
    const seen = new Set<string | undefined>();
    return (contents?.successes ?? []).flatMap((snapshot) => {
      if (snapshot.policy !== undefined && seen.has(snapshot.policy)) return [];
      seen.add(snapshot.policy);
      const assessment = policies.find(
        ({ policy }) => policy.name === snapshot.policy && policy.repository === repository,
      );
      const isCurrent =
        now - snapshot.startedAt <= plainLimits(settings).critAge ||
        (assessment && isWithinSchedule(assessment.policy, snapshot, settings.slmGrace, now));
      return isCurrent ? [{ repository, snapshot, policy: assessment?.policy }] : [];
    });
  });
}

/** Why "no current snapshot holds it" cannot be said, if it cannot. */
export function obstacleToWholeView(input: CheckInput): string | undefined {
  if (backupRepositories(input).some(({ grade, failure }) => !grade || failure))
    return 'not every repository could be read';
  if (input.facts.policies?.ok === false) return 'the policies could not be read';
  const hasGood = backupRepositories(input).some(({ contents }) => contents?.newest.good);
  return hasGood && currentSnapshots(input).length > 0 ? undefined : 'there is no current snapshot';
}
