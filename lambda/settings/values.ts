import { DAY, formatDuration, HOUR, MINUTE, SECOND } from '../util/duration.js';
import { didYouMean } from '../util/suggest.js';
import { parseHttpUrl } from '../util/url.js';

/** How one kind of value is typed (`Written`) and what it means (`Parsed`). */
export interface ValueType<Parsed, Written = string> {
  /** Stands for the value in help, as in `--warn-age AGE`. A switch has none. */
  readonly placeholder?: string;
  /** JSON Schema for the value in a config file. */
  readonly schema: Readonly<Record<string, unknown>>;
  /** Throws an error whose message continues "<option> ...", as in "must be a whole number". */
  parse(text: string): Parsed;
  /** For a valid value that is most likely a slip, a sentence that continues "<option> ...". */
  doubt?(text: string): string | undefined;
  /** Splits one string that holds several values; by default at commas. */
  split?(text: string): string[];
  /** Never set: carries the type that props and library callers write. */
  readonly written?: Written;
}

export function text(placeholder: string): ValueType<string> {
  return { placeholder, schema: { type: 'string' }, parse: (value) => value };
}

export function matching(placeholder: string, pattern: RegExp, expectation: string): ValueType<string> {
  return {
    placeholder,
    schema: { type: 'string', pattern: pattern.source },
    parse(value) {
      if (pattern.test(value.trim())) return value.trim();
      throw new Error(`must be ${expectation}`);
    },
  };
}

export const indexPattern: ValueType<string> = {
  ...text('PATTERN'),
  parse(value) {
    if (value.startsWith('-')) throw new Error('takes no exclusions; name what you want');
    return value;
  },
};

export const hostUrl: ValueType<string> = {
  ...text('URL'),
  // A password in the URL may hold a comma.
  split: (value) => value.split(value.includes('@') ? /,(?=\s*https?:\/\/)/i : ','),
};

export const httpUrl: ValueType<string> = {
  ...text('URL'),
  parse(value) {
    if (parseHttpUrl(value.trim()) && !/\s/.test(value.trim())) return value.trim();
    throw new Error('must be an http:// or https:// URL');
  },
};

export function isOn(value: string): boolean {
  return /^(true|yes|on|1)$/i.test(value);
}

export const toggle: ValueType<boolean, boolean> = {
  schema: { type: 'boolean' },
  parse(value) {
    if (isOn(value)) return true;
    if (/^(false|no|off|0)$/i.test(value)) return false;
    throw new Error('must be true or false');
  },
};

export function choice<const Choice extends string>(...choices: Choice[]): ValueType<Choice, Choice> {
  return {
    placeholder: choices.join('|'),
    schema: { enum: choices },
    parse(value) {
      const chosen = choices.find((candidate) => candidate === value.toLowerCase());
      if (chosen === undefined) throw new Error(`must be one of ${choices.join(', ')}.${didYouMean(value, choices)}`);
      return chosen;
    },
  };
}

export function wholeNumber(minimum: number, maximum = 1_000_000_000): ValueType<number, number> {
  return {
    placeholder: 'N',
    schema: { type: 'integer', minimum, maximum },
    parse(value) {
      if (/^\d+$/.test(value) && Number(value) >= minimum && Number(value) <= maximum) return Number(value);
      throw new Error(`must be a whole number from ${minimum} to ${maximum}`);
    },
  };
}

export const percent: ValueType<number, number | string> = {
  placeholder: 'PERCENT',
  schema: { type: ['number', 'string'], minimum: 0, maximum: 100, pattern: '^\\d+(\\.\\d+)? ?%?$' },
  parse(value) {
    const amount = Number(/^(\d+(?:\.\d+)?) ?%?$/.exec(value)?.[1]);
    if (amount <= 100) return amount;
    throw new Error('must be a percentage from 0 to 100');
  },
};

const TIME_UNITS: Readonly<Record<string, number>> = { s: SECOND, m: MINUTE, h: HOUR, d: DAY, w: 7 * DAY };
const AMOUNT = /\d+(?:\.\d+)?|\.\d+/.source;
const TERM = `(${AMOUNT}) ?(s|secs?|seconds?|m|mins?|minutes?|h|hrs?|hours?|d|days?|w|wks?|weeks?)`;
const BARE_NUMBER = new RegExp(`^(?:${AMOUNT})$`);
const DURATION = new RegExp(`^(?:${AMOUNT}|${TERM}(?: ?${TERM})*)$`);

function duration(placeholder: string, bareUnit: 'hours' | 'seconds'): ValueType<number, number | string> {
  return {
    placeholder,
    schema: { type: ['number', 'string'], minimum: 0, pattern: DURATION.source },
    parse(value) {
      const text = BARE_NUMBER.test(value) ? value + bareUnit : value.toLowerCase();
      const terms = [...text.matchAll(new RegExp(TERM, 'g'))];
      const ms = Math.round(
        terms.reduce((sum, [, amount, unit = '']) => sum + Number(amount) * (TIME_UNITS[unit.charAt(0)] ?? 0), 0),
      );
      // A capital M could mean months.
      if (DURATION.test(text) && !/\d ?M(?![a-zA-Z])/.test(value) && Number.isSafeInteger(ms)) return ms;
      throw new Error(`must be a number of ${bareUnit}, or carry a unit, as in 30s, 90m, 1h30m, 2d or 1w`);
    },
  };
}

/** Half an hour in seconds, and more hours than even a monthly backup needs. */
const LIKELY_SECONDS = 1800;

/** Milliseconds; a bare number is hours. */
export const age: ValueType<number, number | string> = {
  ...duration('AGE', 'hours'),
  doubt(value) {
    if (!BARE_NUMBER.test(value) || Number(value) < LIKELY_SECONDS) return undefined;
    const [asHours, asSeconds] = [HOUR, SECOND].map((unit) => formatDuration(Number(value) * unit));
    return `is ${value} without a unit, which means hours: ${asHours}. As seconds it would be ${asSeconds}`;
  },
};

const seconds = duration('SEC', 'seconds');

/** Milliseconds; a bare number is seconds. */
export const timeLimit: ValueType<number, number | string> = {
  ...seconds,
  parse(value) {
    const ms = seconds.parse(value);
    if (ms > 0 && ms <= 7 * DAY) return ms;
    throw new Error('must be more than zero and at most 7d');
  },
};

const BYTE_SIZE = /^(\d+(?:\.\d+)?) ?(?:([kmgtKMGT])i?)?[bB]?$/;

/** Bytes; units are powers of 1024, as in Elasticsearch. */
export const byteSize: ValueType<number, number | string> = {
  placeholder: 'SIZE',
  schema: { type: ['number', 'string'], minimum: 0, pattern: BYTE_SIZE.source },
  parse(value) {
    const [, amount, prefix = ' '] = BYTE_SIZE.exec(value) ?? [];
    if (amount === undefined) throw new Error('must be a size, as in 500mb or 2gb');
    return Math.round(Number(amount) * 1024 ** ' kmgt'.indexOf(prefix.toLowerCase()));
  },
};

const MOMENT = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?))? ?(?:Z|UTC|([+-]\d\d):?(\d\d))?$/i;

/** Epoch milliseconds. A time without a zone is UTC, as in every report, and never this machine's. */
export const moment: ValueType<number> = {
  placeholder: 'TIME',
  schema: { type: 'string' },
  parse(value) {
    const [, date, time = '00:00', zoneHours = '+00', zoneMinutes = '00'] = MOMENT.exec(value) ?? [];
    const ms = Date.parse(`${date}T${time}${zoneHours}:${zoneMinutes}`);
    // The parser takes 30 February for a day in March.
    if (Number.isFinite(ms) && new Date(`${date}`).toISOString().startsWith(`${date}`)) return ms;
    throw new Error('must be a date or time, as in 2026-03-01, "2026-03-01 14:30" (UTC) or 2026-03-01T14:30+01:00');
  },
};
