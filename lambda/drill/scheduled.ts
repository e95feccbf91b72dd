import type { Credentials } from '../cluster/connection/credentials.js';
import type { Finding } from '../report/finding.js';
import { type Judgement, measured, type Report } from '../report/report.js';
import type { RunContext } from '../runtime/context.js';
import { formatTime, toIsoTime, toSeconds } from '../util/duration.js';
import { resultWithoutPlan } from './assess/result.js';
import {
  type DrillState,
  drillItem,
  firstState,
  isDue,
  withoutStaleRun,
  withResult,
  withRun,
} from './assess/schedule.js';
import { describeResult } from './describe.js';
import { drillFinding } from './finding-ids.js';
import { checkRepository, prepare } from './gather/prepare.js';
import { drillGauges } from './gauges.js';
import type { DrillSettings } from './options.js';
import { restoreCopies } from './restore/restore-copies.js';
import { sweep } from './restore/sweep.js';
import { type Target, withTarget } from './target.js';

/** One invocation: drills if one is due, resumes or cleans up, and reports the last drill that finished. */
export function runScheduledDrill(settings: DrillSettings, context: RunContext, secret?: Credentials): Promise<Report> {
  return withTarget(settings, context, secret, async (target) => judgeState(await workIfNeeded(target), target));
}

/**
 * Gives the state as this invocation knows it, even if that could not be saved. Each step is saved before the target is
 * changed, so a kill between any two loses nothing.
 */
async function workIfNeeded(target: Target): Promise<DrillState | undefined> {
  const { settings, context, cluster, state } = target;
  const item = drillItem(cluster);
  const now = Date.now();
  const stored = (await state.read(item)) ?? firstState(now);
  if (state.failure) return undefined;
  const claimed = (latest = stored): DrillState | undefined => {
    const current = withoutStaleRun(latest, settings, now);
    const hasWork = isDue(current, settings, now) || current.unswept.length > 0;
    return hasWork && current.busyUntil <= now ? { ...current, busyUntil: context.deadline } : undefined;
  };
  const claim = claimed() && (await state.update(item, claimed));
  if (!claim?.isChanged || !claim.value) return stored;

  let current = isDue(claim.value, settings, now) ? await drill(target, claim.value) : claim.value;
  if (!(await state.write(item, current))) return current;
  if (current.unswept.length > 0) {
    const sweepFindings = await sweep(target, current.unswept);
    current = { ...current, sweepFindings, unswept: sweepFindings.length > 0 ? current.unswept : [] };
  }
  await state.write(item, { ...current, busyUntil: 0 });
  return current;
}

async function drill(target: Target, before: DrillState): Promise<DrillState> {
  const { settings, context, cluster, state } = target;
  const canResume = context.store?.durable === true;
  const startedAt = Date.now();
  const endWith = (findings: readonly Finding[]): DrillState =>
    withResult(before, resultWithoutPlan(findings, startedAt, Date.now()), settings);

  const obstacles = await checkRepository(target);
  if (obstacles.length > 0) return endWith(obstacles);
  if (!before.running) await sweep(target, before.unswept);
  const plan = before.running?.plan ?? (await prepare(target, before.rotation, { canResume }));
  if (Array.isArray(plan)) return endWith(plan);
  const running = withRun(before, plan, settings);
  if (!(await state.write(drillItem(cluster), running))) return running;
  const result = await restoreCopies(target, plan, canResume);
  return 'unfinished' in result ? withRun(running, result.unfinished, settings) : withResult(running, result, settings);
}

function stateUnavailable({ repo }: DrillSettings, cause: string): Finding {
  return drillFinding('drill_state_unavailable', {
    subject: repo,
    message: `The drill's state could not be read or saved: ${cause}.`,
    nextStep:
      "Check that the table exists and that the function's role may call GetItem and PutItem on it. If a later release wrote the item, deploy that release again.",
  });
}

function judgeState(known: DrillState | undefined, { settings, cluster, state: { failure } }: Target): Judgement {
  const now = Date.now();
  const last = known?.last?.result;
  const result = last ?? resultWithoutPlan([], now, now);
  const faults = failure === undefined ? [] : [stateUnavailable(settings, failure)];
  const findings = [...result.findings, ...(known?.sweepFindings ?? []), ...faults];
  const judgement = describeResult({ ...result, findings }, settings, cluster, now);
  const since = known?.running?.plan.startedAt;
  const allClear = last
    ? `${judgement.allClear} That drill ended at ${formatTime(last.finishedAt)}.`
    : 'No drill has finished yet; the first is under way.';
  const lastPassAge = measured(drillGauges.lastPassAge, known && toSeconds(now - known.passedAt));
  return {
    ...judgement,
    allClear,
    // What is still open from an earlier drill is among the findings, so only the state can leave us not knowing. If it
    // cannot be saved, no drill starts, and the time since the last pass may never grow.
    blind: faults.length > 0,
    measurements: [...(judgement.measurements ?? []), ...lastPassAge],
    details: { ...(last && judgement.details), drillRunningSince: toIsoTime(since) },
  };
}
