import { count } from '../util/phrases.js';
import type { Calendar, DayRule } from './calendar.js';
import {
  ascending,
  DAYS_OF_MONTH,
  type Field,
  HOURS,
  MINUTES,
  MONTHS,
  readValue,
  UnreadableSchedule,
  unreadable,
  valuesBetween,
  WEEKDAY_NAMES,
} from './fields.js';

/** Sunday is 0 or 7, and its name stands for 7: FRI-SUN is a range, SUN-TUE is not. */
const DAYS_OF_WEEK: Field = { label: 'day of the week', min: 0, max: 7, names: [...WEEKDAY_NAMES, 'SUN'] };
const UNRESTRICTED = /^\*(?:\/0*1)?$/;

/** Reads OpenSearch's cron: minute, hour, day of month, month and day of week. */
export function readUnixCron(fields: readonly string[]): Calendar {
  if (fields.length !== 5) {
    throw new UnreadableSchedule(`it has ${count(fields.length, 'field')}, but needs 5, starting with the minute`);
  }
  const [minute = '', hour = '', dayOfMonth = '', month = '', dayOfWeek = ''] = fields;
  return {
    seconds: [0],
    minutes: readList(MINUTES, minute),
    hours: readList(HOURS, hour),
    firesOn: readDays(dayOfMonth, dayOfWeek),
    months: readList(MONTHS, month),
  };
}

function readDays(dayOfMonth: string, dayOfWeek: string): DayRule {
  const days = readList(DAYS_OF_MONTH, dayOfMonth);
  const weekdays = readList(DAYS_OF_WEEK, dayOfWeek).map((weekday) => weekday % 7);
  const byDate: DayRule = (day) => days.includes(day);
  const byWeekday: DayRule = (day, month) => weekdays.includes(month.weekdayOf(day));
  if (UNRESTRICTED.test(dayOfWeek)) return byDate;
  if (UNRESTRICTED.test(dayOfMonth)) return byWeekday;
  return (day, month) => byDate(day, month) || byWeekday(day, month);
}

function readList(field: Field, text: string): number[] {
  return ascending(text.split(',').flatMap((item) => readItem(field, item)));
}

function readItem(field: Field, item: string): number[] {
  const match = /^(?:\*|(\w+)(?:-(\w+))?|(?=\/))(?:\/(\d+))?$/.exec(item);
  if (!match) throw unreadable(field, item, 'is not a value, a range or a step');
  const [, from, to, stepText] = match;
  const step = Number(stepText ?? 1);
  const maxStep = field === DAYS_OF_WEEK && to !== undefined ? 6 : field.max;
  if (step < 1 || step > maxStep) throw unreadable(field, item, `needs a step from 1 to ${maxStep}`);
  if (from === undefined) return valuesBetween(field, field.min, field.max, step);
  const first = readValue(field, from);
  const openEnd = stepText === undefined ? first : field.max;
  const last = to === undefined ? openEnd : readValue(field, to);
  if (last < first) throw unreadable(field, item, 'ends before it starts');
  const countsFromSunday = field === DAYS_OF_WEEK && first === 7 && to === undefined && stepText !== undefined;
  return valuesBetween(field, countsFromSunday ? 0 : first, last, step);
}
