import type { CoreFacts } from '../facts.js';
import type { CheckSettings } from '../options.js';
import type { RepositoryStanding } from './assess.js';

/** What can be said of a repository that nobody asked for only beside the others. */
export function amongOthers(
  standing: RepositoryStanding,
  all: readonly RepositoryStanding[],
  facts: CoreFacts,
  { slmPolicy }: CheckSettings,
): RepositoryStanding {
  if (standing.setAside || standing.isWanted) return standing;
  const others = all.filter((other) => other !== standing && !other.setAside);
  const hasGood = ({ contents }: RepositoryStanding): boolean => contents?.newest.good !== undefined;
  if (slmPolicy !== undefined && !hasGood(standing) && others.some(hasGood)) {
    return { ...standing, setAside: `no snapshots of policy ${slmPolicy}` };
  }
  if (!isOldOrEmpty(standing) || hasHiddenPolicy(standing, facts) || !others.some((other) => standsIn(other, standing)))
    return standing;
  // An age that the user gave is no reason to page for a leftover either.
  const limits = { ...standing.limits, warn: standing.limits.warn ?? standing.limits.crit, crit: undefined };
  return { ...standing, isLeftover: true, grade: 'WARNING', limits };
}

/** One whose old files have expired has no age to grade. */
function isOldOrEmpty({ grade, failure, contents }: RepositoryStanding): boolean {
  if (grade) return grade === 'CRITICAL';
  const unreadable = contents?.unreadable ?? [];
  return !failure && unreadable.length > 0 && unreadable.every(({ recent }) => !recent);
}

/** For a role that may never read policies, a snapshot's tag is the only sign of one. */
function hasHiddenPolicy({ contents }: RepositoryStanding, { policies }: CoreFacts): boolean {
  return (
    policies?.ok === false && policies.failure.id === 'privilege_missing' && contents?.newest.good?.policy !== undefined
  );
}

function standsIn(other: RepositoryStanding, leftover: RepositoryStanding): boolean {
  // One that we could not look at may well be fresh, and a failed request must not make a CRITICAL.
  const mayBeFresh = other.grade ? other.grade !== 'CRITICAL' : !other.fault;
  // Amazon's own die with the domain, so they stand in only for each other.
  return mayBeFresh && (other.repository.provider !== 'amazon' || leftover.repository.provider === 'amazon');
}
