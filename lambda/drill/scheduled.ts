import type { Credentials } from '../cluster/connection/credentials.js';
import type { Finding } from '../report/finding.js';
import { buildReport, type Report } from '../report/report.js';
import type { RunContext } from '../runtime/context.js';
import { type StateStore, stateKey } from '../state/store.js';
import { formatTime, SECOND } from '../util/duration.js';
import { errorMessage } from '../util/phrases.js';
import { resultWithoutPlan } from './assess/result.js';
import { type DrillState, isDue, stateFrom, withoutStaleRun, withResult, withRun } from './assess/schedule.js';
import { describeResult } from './describe.js';
import { drillFinding } from './finding-ids.js';
import { checkRepository, prepare } from './gather/prepare.js';
import { drillGauges } from './gauges.js';
import type { DrillSettings } from './options.js';
import { restoreCopies } from './restore/restore-copies.js';
import { sweep } from './restore/sweep.js';
import { type Target, withTarget } from './target.js';

class StateUnavailable extends Error {}

/** The stored state. Each step is saved before the target is changed, so a kill between any two loses nothing. */
class DrillLedger {
  state: DrillState | undefined;

  constructor(
    private readonly store: StateStore,
    private readonly key: string,
  ) {}

  get canResume(): boolean {
    return this.store.durable;
  }

  async load(): Promise<{ state: DrillState; revision: number }> {
    const stored = await this.store.read(this.key).catch(unavailable);
    this.state = stateFrom(stored?.value, Date.now());
    return { state: this.state, revision: stored?.revision ?? 0 };
  }

  /** False if another invocation got there first. */
  claim(state: DrillState, revision: number, until: number): Promise<boolean> {
    return this.store.write(this.key, { ...state, busyUntil: until }, revision).catch(unavailable);
  }

  async save(state: DrillState): Promise<DrillState> {
    // What a drill found is reported even if it cannot be saved.
    this.state = state;
    await this.store.write(this.key, state).catch(unavailable);
    return state;
  }
}

function unavailable(error: unknown): never {
  throw new StateUnavailable(errorMessage(error));
}

/** One invocation: drills if one is due, resumes or cleans up, and reports the last drill that finished. */
export function runScheduledDrill(
  settings: DrillSettings,
  context: RunContext & { readonly store: StateStore },
  secret?: Credentials,
): Promise<Report> {
  return withTarget(settings, context, secret, async (target) => {
    const cluster = settings.clusterName ?? target.connection.address;
    const ledger = new DrillLedger(context.store, stateKey(cluster, 'drill'));
    const faults = await workIfNeeded(target, ledger).then(
      () => [],
      (error: unknown) =>
        error instanceof StateUnavailable ? [stateUnavailable(settings, error)] : Promise.reject(error),
    );
    return reportOn(ledger.state, faults, settings, cluster);
  });
}

async function workIfNeeded(target: Target, ledger: DrillLedger): Promise<void> {
  const { settings, context } = target;
  const { state: stored, revision } = await ledger.load();
  const now = Date.now();
  let state = withoutStaleRun(stored, settings, now);
  const mustDrill = state.running !== undefined || isDue(state, settings, now);
  if (state.busyUntil > now || !(mustDrill || state.unswept.length > 0)) return;
  if (!(await ledger.claim(state, revision, context.deadline))) return;

  state = { ...state, busyUntil: context.deadline };
  if (mustDrill) state = await drill(target, ledger, state);
  if (state.unswept.length > 0) {
    const sweepFindings = await sweep(target, state.unswept);
    state = { ...state, sweepFindings, unswept: sweepFindings.length > 0 ? state.unswept : [] };
  }
  await ledger.save({ ...state, busyUntil: 0 });
}

async function drill(target: Target, ledger: DrillLedger, state: DrillState): Promise<DrillState> {
  const { settings } = target;
  const startedAt = Date.now();
  const endWith = (findings: readonly Finding[]): Promise<DrillState> =>
    ledger.save(withResult(state, resultWithoutPlan(findings, startedAt, Date.now()), settings));

  const obstacles = await checkRepository(target);
  if (obstacles.length > 0) return endWith(obstacles);
  if (!state.running) await sweep(target, state.unswept);
  const plan = state.running?.plan ?? (await prepare(target, state.rotation, { canResume: ledger.canResume }));
  if (Array.isArray(plan)) return endWith(plan);
  const running = await ledger.save(withRun(state, plan, settings));
  const result = await restoreCopies(target, plan, ledger.canResume);
  return ledger.save(
    'unfinished' in result ? withRun(running, result.unfinished, settings) : withResult(running, result, settings),
  );
}

function stateUnavailable({ repo }: DrillSettings, { message }: Error): Finding {
  return drillFinding('drill_state_unavailable', {
    subject: repo,
    message: `The drill's state could not be read or saved: ${message}.`,
    nextStep: "Check that the table exists and that the function's role may call GetItem and PutItem on it.",
  });
}

function reportOn(
  state: DrillState | undefined,
  faults: readonly Finding[],
  settings: DrillSettings,
  cluster: string,
): Report {
  const now = Date.now();
  const last = state?.last?.result;
  const result = last ?? resultWithoutPlan([], now, now);
  const findings = [...result.findings, ...(state?.sweepFindings ?? []), ...faults];
  const judgement = describeResult({ ...result, findings }, settings, cluster, now);
  const since = state?.running?.plan.startedAt;
  const allClear = last
    ? `${judgement.allClear} That drill ended at ${formatTime(last.finishedAt)}.`
    : 'No drill has finished yet; the first is under way.';
  const age = state
    ? [{ gauge: drillGauges.lastPassAge, value: Math.max(0, Math.round((now - state.passedAt) / SECOND)) }]
    : [];
  return buildReport(
    {
      ...judgement,
      allClear,
      // What is still open from an earlier drill is among the findings, so only the state can leave us not knowing. If it
      // cannot be saved, no drill starts, and the time since the last pass may never grow.
      blind: faults.length > 0,
      measurements: [...(judgement.measurements ?? []), ...age],
      details: {
        ...(last && judgement.details),
        ...(since !== undefined && { drillRunningSince: new Date(since).toISOString() }),
      },
    },
    settings,
  );
}
