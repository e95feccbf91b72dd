import { DAY, HOUR, MINUTE, SECOND } from '../util/duration.js';
import { quote, UnreadableSchedule } from './fields.js';

/** How many milliseconds a zone's clocks are ahead of UTC at an instant. */
export type OffsetAt = (instant: number) => number;

const UTC = /^(?:Z|UT|(?:Etc\/)?(?:UTC|UCT|GMT0?|Greenwich|Universal|Zulu))$/;
const FIXED_OFFSET = /^(?:UTC|GMT|UT)?([+-])(?:(\d)|(\d\d)(?:(:?)([0-5]\d)(?:\4([0-5]\d))?)?)$/;
const LARGEST_OFFSET = 18 * HOUR;

/** Shared by all policies, because making a formatter is slow. */
const regions = new Map<string, OffsetAt>();

/** Reads a Java zone id. Only a region needs Intl, whose first use loads its data. */
export function readTimeZone(id: string): OffsetAt {
  const fixed = UTC.test(id) ? 0 : readFixedOffset(id);
  if (fixed === undefined) {
    const region = regions.get(id) ?? readRegion(id);
    regions.set(id, region);
    return region;
  }
  if (Math.abs(fixed) > LARGEST_OFFSET) {
    throw new UnreadableSchedule(`the time zone ${quote(id)} is more than 18 hours from UTC`);
  }
  return () => fixed;
}

function readFixedOffset(text: string): number | undefined {
  const [, sign, digit, hours = digit, , minutes = 0, seconds = 0] = FIXED_OFFSET.exec(text) ?? [];
  if (sign === undefined) return undefined;
  return (sign === '-' ? -1 : 1) * (Number(hours) * HOUR + Number(minutes) * MINUTE + Number(seconds) * SECOND);
}

function readRegion(id: string): OffsetAt {
  const format = offsetFormat(id);
  const lookUp = remembered((instant) => readFixedOffset(format.format(instant).replace(/^.*GMT/, '')) ?? 0);
  return (instant) => {
    if (Number.isNaN(new Date(Math.abs(instant) + DAY).getTime())) return 0;
    const midnight = Math.floor(instant / DAY) * DAY;
    const offset = lookUp(midnight);
    // Clocks change on whole minutes, and never twice in a day.
    return offset === lookUp(midnight + DAY) ? offset : lookUp(Math.floor(instant / MINUTE) * MINUTE);
  };
}

function offsetFormat(timeZone: string): Intl.DateTimeFormat {
  try {
    return new Intl.DateTimeFormat('en-US', { timeZone, year: 'numeric', timeZoneName: 'longOffset' });
  } catch {
    throw new UnreadableSchedule(`the time zone ${quote(timeZone)} is not known to this version of Node.js`);
  }
}

function remembered(lookUp: OffsetAt): OffsetAt {
  const offsets = new Map<number, number>();
  return (instant) => {
    const offset = offsets.get(instant) ?? lookUp(instant);
    offsets.set(instant, offset);
    return offset;
  };
}
