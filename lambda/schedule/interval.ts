import { DAY, HOUR, MINUTE, SECOND } from '../util/duration.js';
import { quote, UnreadableSchedule } from './fields.js';
import type { Schedule } from './schedule.js';

const UNITS = new Map([
  ['nanos', 1e-6],
  ['micros', 1e-3],
  ['ms', 1],
  ['s', SECOND],
  ['m', MINUTE],
  ['h', HOUR],
  ['d', DAY],
]);

/** Whether SLM text is meant as an interval, well formed or not, rather than as cron. */
export function looksLikeInterval(text: string): boolean {
  return /^[+-]?[\d.]+\s*[a-z]*$/i.test(text);
}

/** Fires one interval after the policy's last edit, and every interval from then on. */
export function intervalSchedule(text: string, editedAt: number): Schedule {
  const interval = readInterval(text);
  if (!Number.isFinite(editedAt)) throw new UnreadableSchedule('the time from which its interval counts is unknown');
  return { next: (after) => editedAt + (Math.floor(Math.max(0, after - editedAt) / interval) + 1) * interval };
}

function readInterval(text: string): number {
  const [, amount, unitName = ''] = /^\+?(\d+)\s*([a-z]+)$/i.exec(text) ?? [];
  // The server takes any unit in capitals but M, which might mean months.
  const unit = unitName === 'M' ? undefined : UNITS.get(unitName.toLowerCase());
  if (unit === undefined) {
    throw new UnreadableSchedule(`the interval ${quote(text)} is not a whole number and a unit, such as 30m, 1h or 7d`);
  }
  const interval = Math.floor(Number(amount) * unit);
  if (interval < 1) throw new UnreadableSchedule(`the interval ${quote(text)} is shorter than a millisecond`);
  if (!Number.isSafeInteger(interval)) throw new UnreadableSchedule(`the interval ${quote(text)} is too long`);
  return interval;
}
