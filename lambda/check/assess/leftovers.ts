import type { CoreFacts } from '../facts.js';
import type { CheckSettings } from '../options.js';
import type { RepositoryAssessment } from './assessment.js';

/** What can be said of a repository that nobody asked for only beside the others. */
export function markLeftover(
  assessment: RepositoryAssessment,
  all: readonly RepositoryAssessment[],
  facts: CoreFacts,
  { slmPolicy }: CheckSettings,
): RepositoryAssessment {
  if (assessment.setAside || assessment.isWanted) return assessment;
  const others = all.filter((other) => other !== assessment && !other.setAside);
  const hasGood = ({ contents }: RepositoryAssessment): boolean => contents?.newest.good !== undefined;
  if (slmPolicy !== undefined && !hasGood(assessment) && others.some(hasGood)) {
    return { ...assessment, setAside: `no snapshots of policy ${slmPolicy}` };
  }
  if (
    !isOldOrEmpty(assessment) ||
    hasHiddenPolicy(assessment, facts) ||
    !others.some((other) => canReplace(other, assessment))
  )
    return assessment;
  // An age that the user gave is no reason to page for a leftover either.
  const limits = {
    ...assessment.limits,
    warnAge: assessment.limits.warnAge ?? assessment.limits.critAge,
    critAge: undefined,
  };
  return { ...assessment, isLeftover: true, grade: 'WARNING', limits };
}

/** One whose old files have expired has no age to grade. */
function isOldOrEmpty({ grade, failure, contents }: RepositoryAssessment): boolean {
  if (grade) return grade === 'CRITICAL';
  const unreadable = contents?.unreadable ?? [];
  return !failure && unreadable.length > 0 && unreadable.every(({ recent }) => !recent);
}

/** For a role that may never read policies, a snapshot's tag is the only sign of one. */
function hasHiddenPolicy({ contents }: RepositoryAssessment, { policies }: CoreFacts): boolean {
  return (
    policies?.ok === false && policies.failure.id === 'privilege_missing' && contents?.newest.good?.policy !== undefined
  );
}

function canReplace(other: RepositoryAssessment, leftover: RepositoryAssessment): boolean {
  // One that we could not look at may well be fresh, and a failed request must not make a CRITICAL.
  const mayBeFresh = other.grade ? other.grade !== 'CRITICAL' : !other.fault;
  // Amazon's own die with the domain, so they stand in only for each other.
  return mayBeFresh && (other.repository.provider !== 'amazon' || leftover.repository.provider === 'amazon');
}
