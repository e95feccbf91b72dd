import { oneLine, truncate } from '../util/phrases.js';

/** Its message says in plain words what cannot be read. */
export class UnreadableSchedule extends Error {}

export interface Field {
  readonly label: string;
  readonly min: number;
  readonly max: number;
  /** The names of the values from `min` upwards. */
  readonly names?: readonly string[];
}

export const WEEKDAY_NAMES = ['SUN', 'MON', 'TUE', 'WED', 'THU', 'FRI', 'SAT'];
export const MINUTES: Field = { label: 'minute', min: 0, max: 59 };
export const HOURS: Field = { label: 'hour', min: 0, max: 23 };
export const DAYS_OF_MONTH: Field = { label: 'day of the month', min: 1, max: 31 };
export const MONTHS: Field = {
  label: 'month',
  min: 1,
  max: 12,
  names: ['JAN', 'FEB', 'MAR', 'APR', 'MAY', 'JUN', 'JUL', 'AUG', 'SEP', 'OCT', 'NOV', 'DEC'],
};

export function quote(text: string): string {
  return `"${truncate(oneLine(text), 40)}"`;
}

export function unreadable(field: Field, text: string, reason: string): UnreadableSchedule {
  return new UnreadableSchedule(`the ${field.label} ${quote(text)} ${reason}`);
}

/** One number or name. */
export function readValue(field: Field, text: string): number {
  const { min, max, names = [] } = field;
  if (names.includes(text)) return min + names.lastIndexOf(text);
  if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
  const orName = names.length > 0 ? ` or a name such as ${names[1]}` : '';
  throw unreadable(field, text, `is not a number from ${min} to ${max}${orName}`);
}

/** Every step-th value from first to last, wrapping past the field's end if last comes before first. */
export function valuesBetween({ min, max }: Field, first: number, last: number, step: number): number[] {
  const size = max - min + 1;
  const distance = (last - first + size) % size;
  return Array.from(
    { length: Math.floor(distance / step) + 1 },
    (_, index) => min + ((first - min + index * step) % size),
  );
}

export function ascending(values: readonly number[]): number[] {
  return [...new Set(values)].sort((a, b) => a - b);
}
