import type { Repository } from '../../cluster/repositories.js';
import { SnapshotRequests } from '../../cluster/snapshots/requests.js';
import { isGoodSnapshot } from '../../recovery-points/good-snapshot.js';
import type { Owner } from '../../recovery-points/ownership.js';
import type { SearchPlan } from '../../recovery-points/plan.js';
import { searchSnapshots } from '../../recovery-points/search.js';
import { unreadContents } from '../../recovery-points/summarize.js';
import { scheduledTimes } from '../../schedule/gaps.js';
import { currentAge } from '../assess/current.js';
import { everyPolicy, namedRepositories, policiesInScope, takesSnapshots } from '../assess/scope.js';
import { ageLimits, gradeSnapshot, missedRuns, readSchedule } from '../assess/timing.js';
import type { CoreFacts, RepositoryFacts } from '../facts.js';
import type { GatherContext } from './context.js';

const MAX_RUNS_A_DAY = 24 * 60;

type Known = Omit<CoreFacts, 'repositories'>;

export async function gatherContents(
  repository: Repository,
  product: Known['product'],
  whenKnown: Promise<Known>,
  context: GatherContext,
): Promise<Pick<RepositoryFacts, 'contents' | 'failure'>> {
  const { connection, settings, memory } = context;
  const requests = new SnapshotRequests(connection, product, repository.name);
  const catalogue = await requests.catalogue();
  if (!catalogue.ok) return { failure: catalogue.failure };
  const known = await whenKnown;
  const plan = planFor(repository, known, context);
  const isNoBackup = repository.readOnly || repository.provider === 'amazon-ultrawarm';
  const isAskedAbout = plan.policies.length > 0 || namedRepositories(known, settings).includes(repository.name);
  if (isNoBackup && !isAskedAbout) return { contents: unreadContents(catalogue.value) };
  const { contents, failure, rememberedStarts } = await searchSnapshots(requests, catalogue.value, plan);
  memory.starts.set(repository.name, rememberedStarts);
  return { contents, failure };
}

function planFor({ name }: Repository, known: Known, { settings, memory, now }: GatherContext): SearchPlan {
  const policies = policiesInScope(known, settings).filter(
    (policy) => policy.repository === name && takesSnapshots(policy),
  );
  const patterns = new Map(everyPolicy(known).map((policy) => [policy.name, policy.indices]));
  const { slmPolicy } = settings;
  return {
    policies: slmPolicy !== undefined && policies.length === 0 ? [undescribedPolicy(slmPolicy, known)] : policies,
    policiesOnly: slmPolicy !== undefined,
    isGood: (snapshot) =>
      isGoodSnapshot(snapshot, snapshot.policy === undefined ? undefined : patterns.get(snapshot.policy)),
    isOnTime(snapshot, policyName) {
      const policy = policies.find((candidate) => candidate.name === policyName);
      if (policy && missedRuns(policy, snapshot, now, 1).length > 0) return false;
      const isAgeJudged = policyName === undefined || slmPolicy !== undefined;
      return !isAgeJudged || gradeSnapshot(snapshot, ageLimits(snapshot, { policies, settings, now }), now) === 'OK';
    },
    runsBetween(policyName, after, until) {
      const schedule = readSchedule(policies.find((candidate) => candidate.name === policyName)?.schedule);
      return schedule ? scheduledTimes(schedule, after, until, MAX_RUNS_A_DAY).length : 0;
    },
    restorePointsWanted: settings.minSnapshots,
    recentSince: now - currentAge(settings),
    now,
    rememberedStarts: memory.starts.get(name),
  };
}

/** A policy that we know by name alone. OpenSearch always starts a snapshot's name with it. */
function undescribedPolicy(name: string, { product }: Known): Owner {
  return { name, naming: { prefix: product.family === 'opensearch' ? `${name}-` : '', afterDate: '' } };
}
