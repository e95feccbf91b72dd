import { SECOND } from '../util/duration.js';

type Named = { readonly name: string; readonly startedAt?: number };

/** Above this, asking by name takes too many requests, and a series of numbers is no weekly or hourly rotation. */
export const MANY = 64;

/** The two highest and the lowest of a list, whose start times show whether numbers mean anything. */
export function samplesOf<Candidate extends Named>(candidates: readonly Candidate[]): Candidate[] {
  const byNumber = candidates.toSorted(highestNumberFirst);
  return [...byNumber.slice(0, 2), ...byNumber.slice(2).slice(-1)];
}

export function highestNumberFirst(a: Named, b: Named): number {
  return b.name.length - a.name.length || (a.name < b.name ? 1 : -1);
}

/** Whether a long series such as `snap-1` ... `snap-900` counts upward. Likely, never certain: it may have wrapped. */
export function countsUpward(series: readonly Named[]): boolean {
  if (series.length <= MANY) return false;
  const [highest, second, lowest] = samplesOf(series).map(({ startedAt }) => startedAt);
  if (highest === undefined || second === undefined || lowest === undefined || highest <= lowest) return false;
  return Math.abs(highest - second) <= (10 * (highest - lowest)) / series.length + SECOND;
}
