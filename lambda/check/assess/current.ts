import type { Policy } from '../../cluster/policies/policy.js';
import type { Snapshot } from '../../cluster/snapshots/snapshot.js';
import { type CheckSettings, DEFAULT_CRIT_AGE } from '../options.js';
import type { RepositoryAssessment } from './assessment.js';
import type { CheckInput } from './input.js';
import { isWithinSchedule } from './timing.js';

/** A snapshot that one would restore from today. */
export interface CurrentSnapshot {
  readonly repository: string;
  readonly snapshot: Snapshot;
  readonly policy?: Policy;
}

export function currentAge({ critAge, warnAge }: Pick<CheckSettings, 'critAge' | 'warnAge'>): number {
  return critAge ?? Math.max(DEFAULT_CRIT_AGE, warnAge ?? 0);
}

/** Amazon's own snapshots die with the domain, so they count only where there are no others. */
export function backupRepositories({ repositories }: Pick<CheckInput, 'repositories'>): RepositoryAssessment[] {
  const backups = repositories.filter(({ setAside, isLeftover }) => !setAside && !isLeftover);
  const own = backups.filter(({ repository }) => repository.provider !== 'amazon');
  return own.length > 0 ? own : backups;
}

/** The newest of each policy that has not stalled, and of each other series that is not critically old. */
export function currentSnapshots(input: Omit<CheckInput, 'facts'>): CurrentSnapshot[] {
  const { policies, settings, now } = input;
  return backupRepositories(input).flatMap(({ name: repository, contents }) => {
    const seen = new Set<string | undefined>();
    return (contents?.latestOfEachKind ?? []).flatMap((snapshot) => {
      if (snapshot.policy !== undefined && seen.has(snapshot.policy)) return [];
      seen.add(snapshot.policy);
      const assessment = policies.find(
        ({ policy }) => policy.name === snapshot.policy && policy.repository === repository,
      );
      const isCurrent =
        now - snapshot.startedAt <= currentAge(settings) ||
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

/** What was left out of the run may hold what the rest lacks. */
export function narrowedView({ facts, settings, repositories }: CheckInput): string | undefined {
  const writable = facts.registered.ok
    ? facts.registered.value.filter(({ readOnly, provider }) => !readOnly && !provider?.startsWith('amazon'))
    : [];
  const otherRepository = writable.some(({ name }) => !repositories.some((assessment) => assessment.name === name));
  const otherPolicy =
    settings.slmPolicy !== undefined && !(facts.policies?.ok && facts.policies.value.policies.length === 1);
  return otherRepository || otherPolicy ? '--repo or --slm-policy leaves other backups out of view' : undefined;
}
