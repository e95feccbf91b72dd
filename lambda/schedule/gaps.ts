import { DAY } from '../util/duration.js';
import type { Schedule } from './schedule.js';

/** Far enough, in each direction, to show a monthly pattern. */
const LOOK_AROUND = 31 * DAY;
/** Far enough to find the last 29 February. */
const LOOK_BACK = 8 * 366 * DAY;

/** The scheduled times in (after, until], earliest first, at most `limit` of them. */
export function scheduledTimes(schedule: Schedule, after: number, until: number, limit: number): number[] {
  const times: number[] = [];
  while (times.length < limit) {
    const time = schedule.next(times.at(-1) ?? after);
    if (time === undefined || time > until) break;
    times.push(time);
  }
  return times;
}

/**
 * Whether two successive runs within a month of `around` are more than `gapMs` apart, daylight saving aside.
 * The time before a schedule's first run and after its last is no gap.
 */
export function hasGapOver(schedule: Schedule, gapMs: number, around: number): boolean {
  const rhythm = schedule.withoutClockChanges ?? schedule;
  const start = around - LOOK_AROUND;
  let run = rhythm.next(start);
  if (run === undefined) return false;
  const ranBefore = (rhythm.next(start - LOOK_BACK) ?? run) < run;
  if (ranBefore && run - start > gapMs) return true;
  do {
    const later: number | undefined = laterRunWithin(rhythm, run, gapMs);
    if (later === undefined) return rhythm.next(run) !== undefined;
    run = later;
  } while (run < around + LOOK_AROUND);
  return false;
}

/** A later run at most `span` away, if there is one. It tries long strides first, to leap over frequent runs. */
function laterRunWithin(schedule: Schedule, run: number, span: number): number | undefined {
  for (let stride = Math.min(span / 2, LOOK_AROUND); ; stride = Math.floor(stride / 2)) {
    const later = schedule.next(run + stride);
    if (later !== undefined && later - run <= span) return later;
    if (!(stride > 0)) return undefined;
  }
}
