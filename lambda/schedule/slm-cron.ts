import { count } from '../util/phrases.js';
import type { Calendar, DayRule, Month } from './calendar.js';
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

const SECONDS: Field = { label: 'second', min: 0, max: 59 };
const DAYS_OF_WEEK: Field = { label: 'day of the week', min: 1, max: 7, names: WEEKDAY_NAMES };
const YEARS: Field = { label: 'year', min: 0, max: 9999 };
const FIRST_YEAR = 1970;
/** The server looks about a century ahead. */
const LAST_YEAR = 2199;
const SUNDAY = 0;
const SATURDAY = 6;

/** Reads Elasticsearch's cron: second, minute, hour, day of month, month, day of week and an optional year. */
export function readSlmCron(fields: readonly string[]): Calendar {
  if (fields.length < 6) {
    throw new UnreadableSchedule(`it has ${count(fields.length, 'field')}, but needs 6 or 7, starting with the second`);
  }
  const [second = '', minute = '', hour = '', dayOfMonth = '', month = '', dayOfWeek = '', year = '*'] = fields;
  if ((dayOfMonth === '?') === (dayOfWeek === '?')) {
    throw new UnreadableSchedule('exactly one of the day of the month and the day of the week must be "?"');
  }
  return {
    seconds: readList(SECONDS, second),
    minutes: readList(MINUTES, minute),
    hours: readList(HOURS, hour),
    firesOn: dayOfWeek === '?' ? readDayOfMonth(dayOfMonth) : readDayOfWeek(dayOfWeek),
    months: readList(MONTHS, month),
    years: year === '*' ? undefined : readList(YEARS, year).filter((listed) => listed <= LAST_YEAR),
  };
}

function readDayOfMonth(text: string): DayRule {
  const [, last, offset = '0', fixed, weekday] = /^(?:(L)(?:-(\d+))?|(\d+))(W)?$/.exec(text) ?? [];
  if (!last && !weekday) {
    if (/[LW]/.test(text)) throw unreadable(DAYS_OF_MONTH, text, 'must be one day alone, such as L, L-2, LW or 15W');
    const days = readList(DAYS_OF_MONTH, text);
    return (day) => days.includes(day);
  }
  if (Number(offset) > 30) throw unreadable(DAYS_OF_MONTH, text, 'goes back more than 30 days');
  const fixedDay = fixed === undefined ? undefined : readValue(DAYS_OF_MONTH, fixed);
  return (day, month) => {
    const target = fixedDay ?? month.length - Number(offset);
    return day === (weekday ? nearestWeekday(target, month) : target);
  };
}

function nearestWeekday(day: number, month: Month): number | undefined {
  if (day < 1) return undefined;
  const weekday = month.weekdayOf(day);
  // As on the server, 31W in a month of 30 days fires on the 30th if that is a Friday, and otherwise not at all.
  if (weekday === SATURDAY) return day === 1 ? day + 2 : day - 1;
  if (day > month.length) return undefined;
  if (weekday === SUNDAY) return day === month.length ? day - 2 : day + 1;
  return day;
}

function readDayOfWeek(text: string): DayRule {
  const [, name, week] = /^(\d+|[A-Z]{3})(?:L|#(\d+))$/.exec(text) ?? [];
  if (name === undefined) {
    if (/#|L./.test(text) || /,.*L/.test(text)) {
      throw unreadable(DAYS_OF_WEEK, text, 'must be one day alone, such as FRIL or FRI#3');
    }
    const weekdays = readList(DAYS_OF_WEEK, text === 'L' ? 'SAT' : text);
    return (day, month) => weekdays.includes(month.weekdayOf(day) + 1);
  }
  const weekday = readValue(DAYS_OF_WEEK, name) - 1;
  if (week === undefined) return (day, month) => month.weekdayOf(day) === weekday && day + 7 > month.length;
  if (Number(week) < 1 || Number(week) > 5)
    throw unreadable(DAYS_OF_WEEK, text, 'needs a number from 1 to 5 after "#"');
  return (day, month) => month.weekdayOf(day) === weekday && Math.ceil(day / 7) === Number(week);
}

function readList(field: Field, text: string): number[] {
  const items = text.split(',').filter((item) => item !== '');
  if (items.length === 0) throw unreadable(field, text, 'has no value');
  return ascending(items.flatMap((item) => readItem(field, item)));
}

function readItem(field: Field, item: string): number[] {
  if (field.names && /^[A-Z]/.test(item)) return readNames(field, item);
  const match = /^(?:\*|(\d+)(?:-(\d+))?|(?=\/))(?:\/(\d+))?$/.exec(item);
  if (!match) throw unreadable(field, item, 'is not a value, a range or a step');
  const [, from, to, stepText] = match;
  const step = Number(stepText ?? 1);
  if (from === undefined) {
    if (step > field.max) throw unreadable(field, item, `has a step above ${field.max}`);
    return valuesBetween(field, field === YEARS ? FIRST_YEAR : field.min, field.max, step || 1);
  }
  const first = readValue(field, from);
  const openEnd = stepText === undefined ? first : Math.min(field.max, LAST_YEAR);
  const last = to === undefined ? openEnd : readValue(field, to);
  if (step === 0) return [first];
  if (field === YEARS && last < first) throw unreadable(field, item, 'ends before it starts');
  return valuesBetween(field, first, last, step);
}

/** The server reads three letters of a name and ignores what follows: a step, or the "DAY-FRIDAY" of "MONDAY-FRIDAY". */
function readNames(field: Field, item: string): number[] {
  const first = readValue(field, item.slice(0, 3));
  if (item[3] !== '-') return [first];
  const end = item.slice(4, 7);
  if (!/^[A-Z]/.test(end)) throw unreadable(field, item, 'starts with a name, so it must end with one');
  return valuesBetween(field, first, readValue(field, end), 1);
}
