import type { Policy } from '../../cluster/policies/policy.js';
import type { Facts } from '../facts.js';
import type { CheckSettings } from '../options.js';
import { markStaleData } from './active-data.js';
import type { Assessments, PolicyAssessment, RepositoryAssessment } from './assessment.js';
import { assessIndices } from './indices.js';
import { markLeftover } from './leftovers.js';
import { assessRepository } from './repositories.js';
import { policiesInScope } from './scope.js';
import { MAX_COUNTED_RUNS, missedRuns } from './timing.js';

/** Each repository by itself, then the policies and indices, and last what shows only beside those. */
export function assess(facts: Facts, settings: CheckSettings, now: number): Assessments {
  const run = { facts, settings, now };
  const alone = facts.repositories.map((repository) => assessRepository(repository, run));
  const policies = policiesInScope(facts, settings).map((policy) => assessPolicy(policy, alone, settings, now));
  const indices = assessIndices({ ...run, repositories: alone, policies });
  const byData = alone.map((repository) => markStaleData(repository, run));
  const repositories = byData.map((repository) =>
    markLeftover(repository, { ...run, repositories: byData, policies, indices }),
  );
  return { repositories, policies, indices };
}

function assessPolicy(
  policy: Policy,
  repositories: readonly RepositoryAssessment[],
  { slmGrace }: CheckSettings,
  now: number,
): PolicyAssessment {
  const home = repositories.find(({ name }) => name === policy.repository);
  const newest = home?.contents?.byPolicy.get(policy.name);
  const running = home?.progressing.find((snapshot) => snapshot.policy === policy.name);
  if (!newest || newest.certainty === 'unknown') return { policy, missed: [], running };
  // A running snapshot excuses the run that started it and those since, but not the ones before.
  const missed = missedRuns(policy, newest.good, running?.startedAt ?? now, Math.max(MAX_COUNTED_RUNS, slmGrace));
  return { policy, newest, missed, running };
}
