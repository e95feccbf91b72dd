import { readTransfers } from '../cluster/restore/shards.js';
import type { Finding } from '../report/finding.js';
import { wasDeleted } from './find-snapshot.js';
import { drillFinding } from './finding-ids.js';
import { inspectCopy, runQueries } from './inspect.js';
import { judgeOutcomes, type RestoreOutcome, type RestoreOutcomes, snapshotDeleted, sumUp } from './judge-copies.js';
import { prefixOfRun } from './ownership.js';
import type { Copy, Plan, Result } from './records.js';
import { resultOf } from './result.js';
import { startRestores } from './start.js';
import type { Target } from './target.js';
import { isRestoring, waitForShards } from './wait.js';

/**
 * Restores and inspects the plan's copies, and leaves them in place. It can be called again for the same plan, however
 * the call before ended. With `canResume`, a restore that outlasts this run gives no result yet.
 */
export async function runPlan(target: Target, plan: Plan, canResume: false): Promise<Result>;
export async function runPlan(target: Target, plan: Plan, canResume: boolean): Promise<Result | undefined>;
export async function runPlan(target: Target, plan: Plan, canResume: boolean): Promise<Result | undefined> {
  if (plan.copies.length === 0) return resultOf(plan, [], Date.now());
  const start = await startRestores(target, plan);
  if ('obstacles' in start) return resultOf(plan, start.obstacles, Date.now());

  const primaries = await waitForShards(target, plan);
  if (target.context.signal?.aborted) return resultOf(plan, [interrupted(target)], Date.now());
  if (canResume && primaries.ok && isRestoring(primaries.value) && Date.now() < plan.giveUpAt) return undefined;

  const outcomes = new Map<Copy, RestoreOutcome>();
  for (const copy of plan.copies) {
    const known = start.notStarted.get(copy);
    if (known) outcomes.set(copy, known);
    else if (primaries.ok) outcomes.set(copy, await inspectCopy(target, copy, primaries.value.get(copy.copy)));
    else outcomes.set(copy, { kind: 'unseen', failure: primaries.failure });
  }
  return conclude(target, plan, outcomes);
}

async function conclude(target: Target, plan: Plan, outcomes: RestoreOutcomes): Promise<Result> {
  const { connection, settings } = target;
  const copies = [...outcomes].map(([copy, outcome]) =>
    outcome.kind === 'restored' ? { ...copy, documents: outcome.documents } : copy,
  );
  const restored = copies.filter((copy) => 'documents' in copy).map(({ copy }) => copy);
  // The source does not know that we are reading, so its retention can take the files from under the restore.
  const hasFailures = [...outcomes.values()].some(({ kind }) => kind === 'damaged' || kind === 'refused');
  const findings =
    hasFailures && (await wasDeleted(target, plan.snapshot.uuid))
      ? [snapshotDeleted(settings.repo, plan.snapshot.name)]
      : judgeOutcomes(outcomes, plan, Date.now());
  const transfers = restored.length > 0 ? await readTransfers(connection, prefixOfRun(plan.lease.run)) : undefined;
  const answers = await runQueries(target, plan, outcomes);
  return {
    ...resultOf(plan, [...findings, ...answers.findings], Date.now()),
    copies,
    queries: answers.queries,
    transfer: transfers?.ok ? sumUp(transfers.value.filter(({ copy }) => restored.includes(copy))) : undefined,
    notChecked: [...plan.notChecked, ...answers.notChecked],
  };
}

function interrupted({ settings }: Target): Finding {
  return drillFinding('drill_interrupted', {
    subject: settings.repo,
    message: 'The drill was told to stop before it had finished.',
    nextStep: 'Run it again.',
  });
}
