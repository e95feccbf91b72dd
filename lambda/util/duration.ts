export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** A length of time for people. Hours run up to three days, because the default thresholds are in hours. */
export function formatDuration(ms: number): string {
  const span = Math.max(0, ms);
  const rounded = (unit: number): number => Math.round((span / unit) * 10) / 10;
  if (span < 10 * SECOND) return `${rounded(SECOND)} s`;
  if (span < 2 * MINUTE) return `${Math.round(span / SECOND)} s`;
  if (span < 2 * HOUR) return `${Math.round(span / MINUTE)} min`;
  if (span < 3 * DAY) return `${rounded(HOUR)} h`;
  return `${rounded(DAY)} days`;
}

/** An instant in UTC, to the minute. */
export function formatTime(epochMs: number): string {
  const date = new Date(epochMs);
  return Number.isNaN(date.getTime()) ? 'an unknown time' : `${date.toISOString().slice(0, 16).replace('T', ' ')} UTC`;
}

/** An age as reports give it. Two clocks may differ, and that makes no age negative. */
export function toSeconds(ms: number | undefined): number | undefined {
  return ms === undefined ? undefined : Math.max(0, Math.round(ms / SECOND));
}

export function toIsoTime(epochMs: number | undefined): string | undefined {
  return epochMs === undefined ? undefined : new Date(epochMs).toISOString();
}
