import type { Policy } from '../../cluster/policies/policy.js';
import type { Snapshot } from '../../cluster/snapshots/snapshot.js';
import { hasGapOver, scheduledTimes } from '../../schedule/gaps.js';
import { parseSchedule } from '../../schedule/parse.js';
import type { Schedule, ScheduleText } from '../../schedule/schedule.js';
import { type AgeLimits, type Grade, gradeAge } from '../../settings/ages.js';
import { DAY, HOUR, MINUTE, SECOND } from '../../util/duration.js';
import { type CheckSettings, DEFAULT_CRIT_AGE, DEFAULT_WARN_AGE } from '../options.js';

/** OpenSearch's scheduler ticks once a minute, and clocks differ. */
const START_SLACK = 5 * MINUTE;
/** A snapshot's recorded start can lie just before its slot, and a quick one's end too. */
const EARLY_START = 5 * SECOND;
const PARKED_BEYOND = 400 * DAY;
const STUCK_AFTER = 4 * HOUR;
const STUCK_FACTOR = 4;
/** Counting further would only cost time. */
export const MAX_COUNTED_RUNS = 100;

export function readSchedule(text: ScheduleText | undefined): Schedule | undefined {
  const parsed = text && parseSchedule(text);
  return parsed && 'schedule' in parsed ? parsed.schedule : undefined;
}

/** A next run that is years away is how people park a policy, and how a server says never. */
export function nextRun(schedule: Schedule | undefined, now: number): number | undefined {
  const next = schedule?.next(now);
  return next !== undefined && next - now < PARKED_BEYOND ? next : undefined;
}

export function isStuck(running: Snapshot, lastGood: Snapshot | undefined, now: number): boolean {
  const usual = lastGood ? lastGood.endedAt - lastGood.startedAt : 0;
  return now - running.startedAt > Math.max(STUCK_AFTER, STUCK_FACTOR * usual);
}

function coveredUntil(good: Snapshot): number {
  return Math.max(good.endedAt, good.startedAt + EARLY_START);
}

/** The scheduled times that have passed since the later of the policy's last edit and its newest good snapshot. */
export function missedRuns(policy: Policy, good: Snapshot | undefined, until: number, limit: number): number[] {
  const schedule = readSchedule(policy.schedule);
  if (!schedule || !policy.enabled) return [];
  return scheduledTimes(schedule, Math.max(policy.editedAt, good ? coveredUntil(good) : 0), until - START_SLACK, limit);
}

export function isScheduled(policy: Policy, now: number): boolean {
  return policy.enabled && nextRun(readSchedule(policy.schedule), now) !== undefined;
}

/** Whether its schedule allows a snapshot of this age. Edits excuse a policy, but make its snapshot no younger. */
export function isWithinSchedule(policy: Policy, snapshot: Snapshot, grace: number, now: number): boolean {
  if (!isScheduled(policy, now)) return false;
  const unedited = { ...policy, editedAt: 0, schedule: ignoringEdits(policy.schedule, snapshot) };
  return missedRuns(unedited, snapshot, now, grace).length < grace;
}

export interface LimitsInForce extends AgeLimits {
  readonly bySchedule: boolean;
}

/** The ages that the user gave, or else the defaults, before any schedule bends them. */
export function plainLimits({ warnAge, critAge }: AgeLimits): Required<AgeLimits> {
  const crit = critAge ?? Math.max(DEFAULT_CRIT_AGE, warnAge ?? 0);
  return { warnAge: Math.min(warnAge ?? DEFAULT_WARN_AGE, crit), critAge: crit };
}

export interface AgeContext {
  /** Those that write to the repository. */
  readonly policies: readonly Policy[];
  readonly settings: Pick<CheckSettings, 'warnAge' | 'critAge' | 'slmGrace'>;
  /** The start of a snapshot that is running and not stuck. */
  readonly runningSince?: number;
  readonly now: number;
}

/** Ages that the user gave always hold. The defaults give way to a running snapshot and to sparse schedules. */
export function ageLimits(good: Snapshot | undefined, context: AgeContext): LimitsInForce {
  const { settings, runningSince } = context;
  const sparse = good && limitsBySchedule(good, context);
  const defaults = sparse ?? { warnAge: DEFAULT_WARN_AGE, critAge: DEFAULT_CRIT_AGE };
  const crit =
    settings.critAge ??
    (defaults.critAge === undefined ? undefined : Math.max(defaults.critAge, settings.warnAge ?? 0));
  const warn = settings.warnAge ?? (runningSince === undefined ? defaults.warnAge : undefined);
  return {
    warnAge: warn === undefined ? undefined : Math.min(warn, crit ?? warn),
    critAge: crit,
    bySchedule: sparse !== undefined,
  };
}

function limitsBySchedule(
  good: Snapshot,
  { policies, settings, runningSince, now }: AgeContext,
): AgeLimits | undefined {
  const schedules = policies
    .filter(({ enabled }) => enabled)
    .map(({ schedule }) => readSchedule(ignoringEdits(schedule, good)));
  const firing = schedules.filter((schedule) => nextRun(schedule, now) !== undefined || schedule === undefined);
  const sparse = firing
    .filter((schedule) => schedule !== undefined)
    .filter((schedule) => hasGapOver(schedule, DAY, now));
  if (sparse.length === 0 || sparse.length < firing.length) return undefined;
  const dueAt = (nth: number): number =>
    Math.min(
      ...sparse.map((schedule) => scheduledTimes(schedule, coveredUntil(good), Infinity, nth)[nth - 1] ?? Infinity),
    );
  const toAge = (due: number): number | undefined =>
    Number.isFinite(due) ? due + START_SLACK - good.startedAt : undefined;
  const criticalAt = dueAt(settings.slmGrace);
  const isExcused = runningSince !== undefined && criticalAt >= runningSince - START_SLACK;
  return { warnAge: toAge(dueAt(1)), critAge: isExcused ? undefined : toAge(criticalAt) };
}

/** An interval counts from the last edit, so frequent edits would put its next run off for ever. */
function ignoringEdits(schedule: ScheduleText | undefined, good: Snapshot): ScheduleText | undefined {
  return schedule?.dialect === 'slm'
    ? { ...schedule, editedAt: Math.min(schedule.editedAt, good.startedAt) }
    : schedule;
}

export function gradeSnapshot(good: Snapshot | undefined, limits: AgeLimits, now: number): Grade {
  return good ? gradeAge(now - good.startedAt, limits) : 'CRITICAL';
}
