import type { RepositoryAssessment } from '../assess/assessment.js';
import type { CheckInput } from '../assess/input.js';

/** Trouble with a repository that is no backup is a WARNING, unless a mounted index depends on it or may do so. */
export function severityOfTrouble(
  { name, setAside, policies, contents }: RepositoryAssessment,
  { facts }: CheckInput,
): 'WARNING' | 'CRITICAL' {
  const isMountedFrom = facts.mounted?.some(({ repository }) => repository === name) ?? contents?.holdsOnlyTiers;
  return setAside && policies.length === 0 && !isMountedFrom ? 'WARNING' : 'CRITICAL';
}
