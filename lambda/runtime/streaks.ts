// Runs are counted here and not by the alarms. CloudWatch counts periods, and those slide: two runs that share one at
// times make an alarm flap, and runs that are too far apart never add up.

import * as v from 'valibot';

/** The most runs that anyone may ask for. Counting stops there, so that a lasting fault costs no writes. */
export const MAX_RUNS = 6;

export const streaksShape = v.object({
  /** Since the last run that saw nothing CRITICAL. One that could not look neither adds nor resets. */
  critical: v.number(),
  blind: v.number(),
  /** Runs in a row that tried to send their alert, and did not record a success. */
  undelivered: v.number(),
  /** Of the last run that counted. A schedule may deliver one event twice. */
  scheduledAt: v.optional(v.number()),
});

export type Streaks = v.InferOutput<typeof streaksShape>;
export type Streak = 'critical' | 'blind' | 'undelivered';

/** For each streak: true adds this run, false resets it, and undefined leaves it. */
export type Steps = Readonly<Record<Streak, boolean | undefined>>;

export const NO_STREAKS: Streaks = { critical: 0, blind: 0, undelivered: 0 };

/** `before` itself if nothing changes. */
export function streaksAfter(before: Streaks, steps: Steps, scheduledAt: number | undefined): Streaks {
  const step = scheduledAt !== undefined && scheduledAt === before.scheduledAt ? 0 : 1;
  const next = (streak: Streak): number => {
    if (steps[streak] === undefined) return before[streak];
    return steps[streak] ? Math.min(MAX_RUNS, Math.max(1, before[streak] + step)) : 0;
  };
  const [critical, blind, undelivered] = [next('critical'), next('blind'), next('undelivered')];
  const isSame = critical === before.critical && blind === before.blind && undelivered === before.undelivered;
  return isSame ? before : { critical, blind, undelivered, scheduledAt };
}

/**
 * True once a fault has lasted for `limit` runs, and false once a run has seen it gone. In between it is undefined, so
 * that an incident stays as it is. With nothing to count by, a fault pages at once, since it might otherwise never.
 */
export function shouldPage(isFault: boolean | undefined, runs: number | undefined, limit: number): boolean | undefined {
  if (isFault === false) return false;
  return (runs === undefined ? isFault : runs >= limit) || undefined;
}

export function pageAfterVariable(streak: Streak): string {
  return `PAGE_AFTER_${streak.toUpperCase()}_RUNS`;
}
