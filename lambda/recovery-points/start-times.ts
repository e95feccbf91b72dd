import { createHash } from 'node:crypto';

/** What earlier runs learnt about one repository's snapshots. Each field is packed by `packTimes`. */
export interface StoredTimes {
  /** Start times that were read. */
  readonly starts: string;
  /** For the others, a time that each started no later than. */
  readonly bounds: string;
  /** The tier snapshots. */
  readonly tiers: string;
}

// A snapshot takes twelve characters, the hash of its uuid and its time, so that 20,000 of them fit a state item.
const FIELD_LENGTH = 6;
export const CHARACTERS_PER_TIME = 2 * FIELD_LENGTH;
const DIGITS = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz-_';
/** Times are kept in tenths of a second since 2010, rounded up; six digits last until 2227. */
const EPOCH = Date.UTC(2010, 0);
const TICK_MS = 100;

export function packTimes(times: readonly (readonly [uuid: string, time: number])[]): string {
  return packById(times.map(([uuid, time]) => [shortId(uuid), time]));
}

/** Gives a look-up by uuid. */
export function unpackTimes(packed = ''): (uuid: string) => number | undefined {
  const times = unpackById(packed);
  return (uuid) => (times.size === 0 ? undefined : times.get(shortId(uuid)));
}

export function packById(times: Iterable<readonly [id: string, time: number]>): string {
  return Array.from(times, ([id, time]) => id + toDigits(Math.max(0, Math.ceil((time - EPOCH) / TICK_MS)))).join('');
}

export function unpackById(packed: string): Map<string, number> {
  const times = new Map<string, number>();
  for (let at = 0; at + CHARACTERS_PER_TIME <= packed.length; at += CHARACTERS_PER_TIME) {
    const digits = [...packed.slice(at + FIELD_LENGTH, at + CHARACTERS_PER_TIME)];
    const ticks = digits.reduce((sum, digit) => sum * DIGITS.length + DIGITS.indexOf(digit), 0);
    times.set(packed.slice(at, at + FIELD_LENGTH), EPOCH + ticks * TICK_MS);
  }
  return times;
}

function toDigits(value: number): string {
  return Array.from({ length: FIELD_LENGTH }, (_, place) =>
    DIGITS.charAt(Math.floor(value / DIGITS.length ** (FIELD_LENGTH - 1 - place)) % DIGITS.length),
  ).join('');
}

export function shortId(uuid: string): string {
  return createHash('sha256').update(uuid).digest('base64url').slice(0, FIELD_LENGTH);
}
