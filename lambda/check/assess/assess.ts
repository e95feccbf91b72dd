import type { Policy } from '../../cluster/policies/policy.js';
import type { Contents, Snapshot, UnreadableSnapshot } from '../../cluster/snapshots/snapshot.js';
import { storageFaultOf } from '../../cluster/storage-faults.js';
import { DAY, HOUR } from '../../util/duration.js';
import type { CoreFacts, RepositoryFacts } from '../facts.js';
import type { CheckSettings } from '../options.js';
import type { Assessments, PolicyAssessment, RepositoryAssessment } from './assessment.js';
import { markLeftover } from './leftovers.js';
import { namedRepositories, policiesInScope, takesSnapshots } from './scope.js';
import { ageLimits, gradeSnapshot, isStuck, MAX_COUNTED_RUNS, missedRuns } from './timing.js';

export function assess(facts: CoreFacts, settings: CheckSettings, now: number): Assessments {
  const policies = policiesInScope(facts, settings);
  const alone = facts.repositories.map((repository) => assessRepository(repository, facts, settings, now));
  const repositories = alone.map((assessment) => markLeftover(assessment, alone, facts, settings));
  return { repositories, policies: policies.map((policy) => assessPolicy(policy, repositories, settings, now)) };
}

function assessRepository(
  own: RepositoryFacts,
  facts: CoreFacts,
  settings: CheckSettings,
  now: number,
): RepositoryAssessment {
  const { repository, contents, failure } = own;
  const policies = policiesInScope(facts, settings).filter(
    (policy) => policy.repository === repository.name && takesSnapshots(policy),
  );
  const isNamed = namedRepositories(facts, settings).includes(repository.name);
  const good = contents?.newest.good;
  const stuck = contents?.running.filter((snapshot) => isStuck(snapshot, lastGoodLike(snapshot, contents), now)) ?? [];
  const runningSince = contents?.running.find((snapshot) => !stuck.includes(snapshot))?.startedAt;
  const limits = ageLimits(good, { policies, settings, runningSince, now });
  const grade = gradeSnapshot(good, limits, now);
  const isKnown =
    contents !== undefined &&
    (grade === 'OK' || (contents.newest.certain && !needsPoliciesToJudge(contents, facts, settings, now)));
  return {
    ...own,
    name: repository.name,
    policies,
    setAside: isNamed ? undefined : reasonToSetAside(own, policies),
    // Where policies were not asked for, a snapshot's tag is the only sign of one.
    isWanted: isNamed || policies.length > 0 || (facts.policies === undefined && good?.policy !== undefined),
    isLeftover: false,
    fault: failure && storageFaultOf(failure),
    limits,
    grade: isKnown ? grade : undefined,
    stuck,
  };
}

/** The unreadable snapshots that matter: recent ones, and the one that a repository in use would be restored from. */
export function lostSnapshots({ contents, isLeftover }: RepositoryAssessment): UnreadableSnapshot[] {
  return contents?.unreadable.filter(({ recent, wouldBeNewest }) => recent || (wouldBeNewest && !isLeftover)) ?? [];
}

function lastGoodLike({ policy }: Snapshot, contents: Contents): Snapshot | undefined {
  return (policy === undefined ? undefined : contents.byPolicy.get(policy)?.good) ?? contents.newest.good;
}

function reasonToSetAside({ repository, contents }: RepositoryFacts, policies: readonly Policy[]): string | undefined {
  if (repository.readOnly) return 'read-only';
  if (repository.provider === 'amazon-ultrawarm') return "Amazon's UltraWarm storage";
  return contents?.onlySearchable && policies.length === 0 ? "only ILM's searchable snapshots" : undefined;
}

/** The policies could not be read, and theirs might be a weekly or a state-only one that would make all well. */
function needsPoliciesToJudge(
  contents: Contents,
  { policies }: CoreFacts,
  settings: CheckSettings,
  now: number,
): boolean {
  if (policies?.ok !== false) return false;
  const { good, laterAttempt } = contents.newest;
  // A role that may never read policies is judged like --skip-slm, unless the snapshots' own rhythm speaks against it.
  const isTransient = policies.failure.id !== 'privilege_missing';
  if (laterAttempt?.state === 'SUCCESS' && laterAttempt.policy !== undefined && isTransient) return true;
  if (!good || contents.latestOfEachKind.every(({ policy }) => policy === undefined)) return false;
  const age = now - good.startedAt;
  if (age > (settings.critAge ?? Infinity)) return false;
  const pause = contents.longestPauseMs ?? (isTransient ? 31 * DAY : 0);
  return pause > DAY + HOUR && age <= settings.slmGrace * pause + DAY;
}

function assessPolicy(
  policy: Policy,
  repositories: readonly RepositoryAssessment[],
  settings: CheckSettings,
  now: number,
): PolicyAssessment {
  const home = repositories.find(({ name }) => name === policy.repository);
  const newest = home?.contents?.byPolicy.get(policy.name);
  if (!home || !newest) return { policy, missed: [] };
  const running = home.contents?.running.find(
    (snapshot) => snapshot.policy === policy.name && !home.stuck.includes(snapshot),
  );
  const missed = running ? [] : missedRuns(policy, newest.good, now, Math.max(MAX_COUNTED_RUNS, settings.slmGrace));
  const isKnown = (newest.certain && !home.failure) || (newest.good !== undefined && missed.length === 0);
  return isKnown ? { policy, newest, missed, running } : { policy, missed: [], running };
}
