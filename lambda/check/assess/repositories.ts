import type { Policy } from '../../cluster/policies/policy.js';
import type { Snapshot } from '../../cluster/snapshots/snapshot.js';
import { storageFaultOf } from '../../cluster/storage-faults.js';
import { DAY, HOUR } from '../../util/duration.js';
import type { Contents, Facts, RepositoryFacts } from '../facts.js';
import type { RepositoryAssessment } from './assessment.js';
import type { RunInput } from './input.js';
import { namedRepositories, policiesWritingTo } from './scope.js';
import { ageLimits, gradeSnapshot, isStuck } from './timing.js';

/** What can be said of a repository by itself. */
export function assessRepository(own: RepositoryFacts, run: RunInput): RepositoryAssessment {
  const { facts, settings, now } = run;
  const { repository, contents, failure } = own;
  const policies = policiesWritingTo(repository.name, facts, settings);
  const isNamed = namedRepositories(facts, settings).includes(repository.name);
  const good = contents?.newest.good;
  const running = contents?.running ?? [];
  const stuck = running.filter((snapshot) => isStuck(snapshot, contents && lastGoodLike(snapshot, contents), now));
  const progressing = running.filter((snapshot) => !stuck.includes(snapshot));
  const limits = ageLimits(good, { policies, settings, runningSince: progressing[0]?.startedAt, now });
  const grade = gradeSnapshot(good, limits, now);
  const isKnown =
    contents !== undefined &&
    (grade === 'OK' || (contents.newest.certainty !== 'unknown' && !needsPoliciesToJudge(contents, run)));
  return {
    ...own,
    name: repository.name,
    policies,
    setAside: isNamed ? undefined : reasonToSetAside(own, policies, facts),
    // Where policies were not asked for, a snapshot's tag is the only sign of one.
    isWanted: isNamed || policies.length > 0 || (facts.policies === undefined && good?.policy !== undefined),
    isLeftover: false,
    fault: failure && storageFaultOf(failure),
    limits,
    grade: isKnown ? grade : undefined,
    progressing,
    stuck,
  };
}

/** A job that takes hours must not be measured against one that takes seconds. */
function lastGoodLike(running: Snapshot, { byPolicy, successes, newest }: Contents): Snapshot | undefined {
  const taking = new Set(running.indices);
  const ofPolicy = running.policy === undefined ? undefined : byPolicy.get(running.policy)?.good;
  return ofPolicy ?? successes.find(({ indices }) => indices.some((index) => taking.has(index))) ?? newest.good;
}

function reasonToSetAside(own: RepositoryFacts, policies: readonly Policy[], facts: Facts): string | undefined {
  const { repository, contents } = own;
  if (repository.readOnly) return 'read-only';
  if (repository.provider === 'amazon-ultrawarm') return "Amazon's UltraWarm storage";
  if (policies.length > 0) return undefined;
  if (contents?.holdsOnlyTiers) return 'only tier snapshots';
  if (facts.repositories.some((other) => isAmazonsSuccessor(other, own))) return 'Amazon no longer uses it';
  // The cluster does not mark the repositories of remote store, and its indices name only two of the three.
  const usesRemoteStore = facts.indices?.ok && facts.indices.value.some((index) => index.usesRemoteStore);
  return contents?.snapshotCount === 0 && usesRemoteStore ? 'empty, like those of remote store' : undefined;
}

/** A domain may have both `cs-automated` and `cs-automated-enc`, and writes to one. */
function isAmazonsSuccessor(other: RepositoryFacts, own: RepositoryFacts): boolean {
  const startOf = ({ contents }: RepositoryFacts): number => contents?.newest.good?.startedAt ?? 0;
  return [other, own].every(({ repository }) => repository.provider === 'amazon') && startOf(other) > startOf(own);
}

/** The policies could not be read, and theirs might be a weekly or a state-only one that would make all well. */
function needsPoliciesToJudge(contents: Contents, { facts: { policies }, settings, now }: RunInput): boolean {
  if (policies?.ok !== false) return false;
  const { good, laterAttempt } = contents.newest;
  // A role that may never read policies is judged like --skip-slm, unless the snapshots' own rhythm speaks against it.
  const isTransient = policies.failure.id !== 'privilege_missing';
  if (laterAttempt?.state === 'SUCCESS' && laterAttempt.policy !== undefined && isTransient) return true;
  if (!good || contents.successes.every(({ policy }) => policy === undefined)) return false;
  const age = now - good.startedAt;
  if (age > (settings.critAge ?? Infinity)) return false;
  const pause = contents.longestPauseMs ?? (isTransient ? 31 * DAY : 0);
  return pause > DAY + HOUR && age <= settings.slmGrace * pause + DAY;
}
