import { DAY, HOUR } from '../util/duration.js';
import { type Calendar, nextReading, utcSchedule } from './calendar.js';
import type { Schedule } from './schedule.js';
import type { OffsetAt } from './time-zone.js';

/**
 * A calendar read on a zone's clocks. What OpenSearch does while they change depends on when it last looked, so only
 * the runs that it is certain to make count here, and none can be wrongly reported as missed.
 */
export function zonedSchedule(calendar: Calendar, offsetAt: OffsetAt): Schedule {
  return { next: (after) => nextRun(calendar, offsetAt, after), withoutClockChanges: utcSchedule(calendar) };
}

function nextRun(calendar: Calendar, offsetAt: OffsetAt, after: number): number | undefined {
  // Clocks that are about to go back will show readings again that have already passed.
  let reading = nextReading(calendar, after + Math.min(offsetAt(after), offsetAt(after + DAY)));
  let repeat: number | undefined;
  while (reading !== undefined) {
    const [first, second] = certainRuns(calendar, offsetAt, reading);
    if (first !== undefined && first > after) return Math.min(first, repeat ?? first);
    if (second !== undefined && second > after) repeat ??= second;
    reading = nextReading(calendar, reading);
  }
  return repeat;
}

/** A repeated reading is sure to fire if the schedule ran the day before, and to fire twice if it never pauses. */
function certainRuns(calendar: Calendar, offsetAt: OffsetAt, reading: number): number[] {
  const instants = showings(reading, offsetAt);
  if (instants.some((instant) => isNearOddChange(instant, offsetAt))) return [];
  if (instants.length < 2) return instants;
  if (!firesOnDayOf(calendar, reading - DAY)) return [];
  return calendar.hours.length === 24 && firesOnDayOf(calendar, reading + DAY) ? instants : instants.slice(0, 1);
}

/** When the clocks show a reading: once as a rule, never if they skip it, twice if they repeat it. */
function showings(reading: number, offsetAt: OffsetAt): number[] {
  const before = reading - offsetAt(reading - DAY);
  const after = reading - offsetAt(reading + DAY);
  if (before === after) return [before];
  return [before, after].filter((instant) => instant + offsetAt(instant) === reading);
}

/** The server searches in whole hours, and can step over runs where clocks change in mid-hour or by half an hour. */
function isNearOddChange(instant: number, offsetAt: OffsetAt): boolean {
  const shift = offsetAt(instant + HOUR) - offsetAt(instant - HOUR);
  if (shift === 0) return false;
  const hourStart = instant - ((instant + offsetAt(instant)) % HOUR);
  const changesWithin = (start: number): boolean => offsetAt(start) !== offsetAt(start + HOUR - 1);
  return shift % HOUR !== 0 || [hourStart - HOUR, hourStart, hourStart + HOUR].some(changesWithin);
}

function firesOnDayOf(calendar: Calendar, reading: number): boolean {
  const midnight = Math.floor(reading / DAY) * DAY;
  return (nextReading(calendar, midnight - 1) ?? Number.POSITIVE_INFINITY) < midnight + DAY;
}
