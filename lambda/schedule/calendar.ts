import { DAY, HOUR, MINUTE, SECOND } from '../util/duration.js';
import type { Schedule } from './schedule.js';

export interface Month {
  readonly length: number;
  /** 0 is Sunday. */
  weekdayOf(day: number): number;
}

export type DayRule = (day: number, month: Month) => boolean;

/** The readings of a wall clock at which a cron expression fires. Lists are in ascending order. */
export interface Calendar {
  readonly seconds: readonly number[];
  readonly minutes: readonly number[];
  readonly hours: readonly number[];
  readonly firesOn: DayRule;
  readonly months: readonly number[];
  /** Every year, if absent. */
  readonly years?: readonly number[];
}

/** The rarest date, a given weekday on 29 February, comes at least this often. */
const YEARS_TO_SEARCH = 40;

export function utcSchedule(calendar: Calendar): Schedule {
  return { next: (after) => nextReading(calendar, after) };
}

/** The first match strictly after a wall-clock reading. Readings are milliseconds, as if the clock were in UTC. */
export function nextReading(calendar: Calendar, after: number): number | undefined {
  const from = (Math.floor(after / SECOND) + 1) * SECOND;
  const today = Math.floor(from / DAY) * DAY;
  const timeToday = firstTimeOfDay(calendar, from - today);
  const day = firstDay(calendar, timeToday === undefined ? today + DAY : today);
  if (day === undefined) return undefined;
  const time = day === today ? timeToday : firstTimeOfDay(calendar, 0);
  return time === undefined ? undefined : day + time;
}

function firstTimeOfDay({ hours, minutes, seconds }: Calendar, from: number): number | undefined {
  for (const hour of hours) {
    if ((hour + 1) * HOUR <= from) continue;
    for (const minute of minutes) {
      const start = hour * HOUR + minute * MINUTE;
      if (start + MINUTE <= from) continue;
      const second = seconds.find((candidate) => start + candidate * SECOND >= from);
      if (second !== undefined) return start + second * SECOND;
    }
  }
  return undefined;
}

function firstDay(calendar: Calendar, from: number): number | undefined {
  const date = new Date(from);
  const firstYear = date.getUTCFullYear();
  const lastYear = calendar.years?.at(-1) ?? firstYear + YEARS_TO_SEARCH;
  for (let year = firstYear; year <= lastYear; year++) {
    if (calendar.years?.includes(year) === false) continue;
    for (const month of calendar.months) {
      if (year === firstYear && month <= date.getUTCMonth()) continue;
      const day = firstDayBetween(calendar.firesOn, Date.UTC(year, month - 1), Date.UTC(year, month), from);
      if (day !== undefined) return day;
    }
  }
  return undefined;
}

function firstDayBetween(firesOn: DayRule, monthStart: number, monthEnd: number, from: number): number | undefined {
  const firstWeekday = new Date(monthStart).getUTCDay();
  const month: Month = { length: (monthEnd - monthStart) / DAY, weekdayOf: (day) => (firstWeekday + day - 1) % 7 };
  for (let day = Math.max(0, from - monthStart) / DAY + 1; day <= month.length; day++) {
    if (firesOn(day, month)) return monthStart + (day - 1) * DAY;
  }
  return undefined;
}
