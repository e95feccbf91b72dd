import * as v from 'valibot';
import type { Finding } from '../../report/finding.js';
import { declareItem } from '../../state/item.js';
import { stateKey } from '../../state/store.js';
import { DAY, MINUTE } from '../../util/duration.js';
import { hashOf } from '../../util/hash.js';
import type { DrillSettings } from '../options.js';
import {
  type DrillResult,
  findingShape,
  NO_ROTATION,
  type PlannedDrill,
  planShape,
  resultShape,
  rotationShape,
} from '../records.js';
import { hasPassed, restoredCopies } from './result.js';
import { rotationAfter, withOpenFailures } from './rotation.js';

const stateShape = v.object({
  /** When a drill last passed; until one has, the first invocation. */
  passedAt: v.number(),
  /** An invocation is at work, and will have ended by then. */
  busyUntil: v.number(),
  rotation: rotationShape,
  running: v.optional(v.object({ plan: planShape, fingerprint: v.string() })),
  last: v.optional(v.object({ result: resultShape, fingerprint: v.string() })),
  /** Runs that are over, and whose copies may still exist. */
  unswept: v.array(v.string()),
  sweepFindings: v.array(findingShape),
});

/** What the scheduled function remembers from one invocation to the next. */
export type DrillState = v.InferOutput<typeof stateShape>;

export const drillItem = declareItem({
  version: 1,
  keyOf: (cluster: string) => stateKey(cluster, 'drill'),
  shape: stateShape,
});

/** Invocations jitter; without slack, each drill would start an hour later than the one before. */
const SLACK_MS = 5 * MINUTE;
const RESTORE_WAS_TRIED = ['restore_failed', 'restore_timed_out', 'target_cannot_restore'];
const MAX_STORED_FINDINGS = 30;
const MAX_UNSWEPT_RUNS = 50;

export function firstState(now: number): DrillState {
  return { passedAt: now, busyUntil: 0, rotation: NO_ROTATION, unswept: [], sweepFindings: [] };
}

/** Changes with whatever decides what a drill proves. */
function fingerprintOf(settings: DrillSettings): string {
  const { targetCloudId, repo, slmPolicy, index, query, maxSize, maxIndices, mute } = settings;
  const hosts = settings.target.map((url) => url.replace(/^.*@/s, ''));
  const parts = [
    hosts,
    targetCloudId,
    repo,
    slmPolicy,
    index,
    query,
    maxSize,
    maxIndices,
    mute,
    ...(settings.all ? ['all'] : []),
  ];
  return hashOf(JSON.stringify(parts), 16);
}

/** One that is under way is due until it has ended. */
export function isDue({ running, last }: DrillState, settings: DrillSettings, now: number): boolean {
  if (running || last?.fingerprint !== fingerprintOf(settings)) return true;
  return now - last.result.startedAt >= pauseAfter(last.result, settings) - Math.min(SLACK_MS, settings.every / 10);
}

function pauseAfter(result: DrillResult, settings: DrillSettings): number {
  if (hasPassed(result, settings)) return settings.every;
  const reachedRestore =
    restoredCopies(result).length > 0 || result.findings.some(({ id }) => RESTORE_WAS_TRIED.includes(id));
  // One that could not start is cheap to try again at once.
  return reachedRestore ? Math.min(settings.every, DAY) : 0;
}

/** A drill is resumed only under the settings that planned it, and while its copies are still its own. */
export function withoutStaleRun(state: DrillState, settings: DrillSettings, now: number): DrillState {
  const { running } = state;
  if (!running || (running.fingerprint === fingerprintOf(settings) && now < running.plan.lease.expiresAt)) return state;
  return withoutRun(state);
}

export function withRun(state: DrillState, plan: PlannedDrill, settings: DrillSettings): DrillState {
  return { ...state, running: { plan, fingerprint: fingerprintOf(settings) } };
}

function withoutRun({ running, ...state }: DrillState): DrillState {
  if (!running) return state;
  return { ...state, unswept: [...state.unswept, running.plan.lease.run].slice(-MAX_UNSWEPT_RUNS) };
}

export function withResult(state: DrillState, own: DrillResult, settings: DrillSettings): DrillState {
  const result = withOpenFailures(own, state.rotation, state.running?.plan, settings);
  const passed = hasPassed(result, settings);
  const all = [...result.findings, ...(passed ? [] : stillOpen(state.last?.result, result))];
  const worstFirst = all.toSorted((a, b) => Number(b.severity === 'CRITICAL') - Number(a.severity === 'CRITICAL'));
  return {
    ...withoutRun(state),
    passedAt: passed ? result.finishedAt : state.passedAt,
    rotation: state.running ? rotationAfter(state.rotation, state.running.plan, own, settings) : state.rotation,
    last: {
      result: { ...result, findings: worstFirst.slice(0, MAX_STORED_FINDINGS) },
      fingerprint: fingerprintOf(settings),
    },
  };
}

/** A drill that could not look must not clear the alarm that the one before raised. */
function stillOpen(before: DrillResult | undefined, result: DrillResult): Finding[] {
  if (!before || !result.findings.some(({ severity }) => severity === 'UNKNOWN')) return [];
  const isSettled = ({ id, subject, check }: Finding): boolean =>
    result.findings.some((finding) => finding.id === id && finding.subject === subject) ||
    (check === 'snapshot' && result.snapshot !== undefined) ||
    (check === 'restore' && restoredCopies(result).some(({ index }) => index === subject)) ||
    (check === 'queries' && result.queries.some(({ name }) => name === subject));
  return before.findings.filter((finding) => finding.severity === 'CRITICAL' && !isSettled(finding));
}
