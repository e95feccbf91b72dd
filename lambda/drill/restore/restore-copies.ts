import { readTransfers } from '../../cluster/restore/shards.js';
import { groupBy } from '../../util/group-by.js';
import { truncate } from '../../util/phrases.js';
import { resultOf } from '../assess/result.js';
import { wasDeleted } from '../gather/find-snapshots.js';
import { prefixOfRun } from '../ownership.js';
import { type Copy, type DrillResult, type PlannedDrill, snapshotOf } from '../records.js';
import { interrupted, judgeOutcomes, type RestoreOutcome, type RestoreOutcomes, sumUp } from '../rules/copies.js';
import type { Target } from '../target.js';
import { inspectCopy } from './inspect.js';
import { runQueries } from './run-queries.js';
import { startRestores } from './start.js';
import { discardFailed } from './sweep.js';
import { isRestoring, type Primaries, waitForShards } from './wait.js';

const MAX_STORED_CAUSE_LENGTH = 200;

/** A drill that outlasts this run, as the next one must take it up. */
export interface Unfinished {
  readonly unfinished: PlannedDrill;
}

/**
 * Restores and inspects the plan's copies, and leaves the sound ones in place. It can be called again for the same plan,
 * however the call before ended. With `canResume`, a restore that outlasts this run gives no result yet.
 */
export async function restoreCopies(target: Target, plan: PlannedDrill, canResume: false): Promise<DrillResult>;
export async function restoreCopies(
  target: Target,
  plan: PlannedDrill,
  canResume: boolean,
): Promise<DrillResult | Unfinished>;
export async function restoreCopies(
  target: Target,
  plan: PlannedDrill,
  canResume: boolean,
): Promise<DrillResult | Unfinished> {
  if (plan.copies.length === 0) return resultOf(plan, [], Date.now());
  const start = await startRestores(target, plan);
  if ('obstacles' in start) return resultOf(plan, start.obstacles, Date.now());

  const known = new Map(start.notStarted);
  const takeOutFailed = async (primaries: Primaries): Promise<void> => {
    const failed = plan.copies.filter(
      (copy) => !known.has(copy) && primaries.get(copy.copy)?.some(({ state }) => state === 'refused'),
    );
    for (const copy of failed) known.set(copy, await inspectCopy(target, copy, primaries.get(copy.copy)));
    if (failed.length > 0)
      await discardFailed(
        target,
        plan.lease.run,
        failed.map(({ copy }) => copy),
      );
  };
  const primaries = await waitForShards(target, plan, takeOutFailed);
  if (primaries.ok) await takeOutFailed(primaries.value);
  if (target.context.signal?.aborted)
    return resultOf(plan, [interrupted(target.settings.repo, 'it had finished')], Date.now());
  if (canResume && primaries.ok && isRestoring(primaries.value) && Date.now() < plan.giveUpAt) {
    return { unfinished: { ...plan, failed: failuresAmong(known) } };
  }

  const outcomes = new Map<Copy, RestoreOutcome>();
  for (const copy of plan.copies) {
    const outcome = known.get(copy);
    if (outcome) outcomes.set(copy, outcome);
    else if (primaries.ok) outcomes.set(copy, await inspectCopy(target, copy, primaries.value.get(copy.copy)));
    else outcomes.set(copy, { kind: 'unseen', failure: primaries.failure });
  }
  return conclude(target, plan, outcomes);
}

function failuresAmong(outcomes: RestoreOutcomes): PlannedDrill['failed'] {
  return [...outcomes].flatMap(([{ copy }, outcome]) =>
    'cause' in outcome ? { copy, kind: outcome.kind, cause: truncate(outcome.cause, MAX_STORED_CAUSE_LENGTH) } : [],
  );
}

/** The source does not know that we are reading, so its retention can take the files from under the restore. */
async function withoutWithdrawn(
  target: Target,
  plan: PlannedDrill,
  outcomes: RestoreOutcomes,
): Promise<RestoreOutcomes> {
  const failed = [...outcomes].filter(([, outcome]) => 'cause' in outcome);
  const result = new Map(outcomes);
  for (const [uuid, group] of groupBy(failed, ([copy]) => snapshotOf(copy, plan).uuid)) {
    if (await wasDeleted(target, uuid)) for (const [copy] of group) result.set(copy, { kind: 'withdrawn' });
  }
  return result;
}

async function conclude(target: Target, plan: PlannedDrill, outcomes: RestoreOutcomes): Promise<DrillResult> {
  const { connection, settings } = target;
  const copies = [...outcomes].map(([copy, outcome]) =>
    outcome.kind === 'restored' ? { ...copy, documents: outcome.documents } : copy,
  );
  const restored = copies.filter((copy) => 'documents' in copy).map(({ copy }) => copy);
  const findings = judgeOutcomes(await withoutWithdrawn(target, plan, outcomes), plan, settings, Date.now());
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
