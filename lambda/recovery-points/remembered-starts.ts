import { createHash } from 'node:crypto';

/**
 * For snapshots whose names show no order: a time that each started no later than, by the hash of its uuid.
 * Stored as one string of twelve characters a snapshot, so that 20,000 of them fit a state item.
 */
export type RememberedStarts = ReadonlyMap<string, number>;

const FIELD_LENGTH = 6;
export const CHARACTERS_PER_START = 2 * FIELD_LENGTH;
const DIGITS = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz-_';
/** Times are kept in tenths of a second since 2010, rounded up; six digits last until 2227. */
const EPOCH = Date.UTC(2010, 0);
const TICK_MS = 100;

export function recallStart(remembered: RememberedStarts, uuid: string): number | undefined {
  return remembered.size === 0 ? undefined : remembered.get(hashOf(uuid));
}

export function packStarts(starts: readonly { readonly uuid: string; readonly notAfter: number }[]): string {
  return starts
    .map(({ uuid, notAfter }) => hashOf(uuid) + toDigits(Math.max(0, Math.ceil((notAfter - EPOCH) / TICK_MS))))
    .join('');
}

export function unpackStarts(packed = ''): RememberedStarts {
  const starts = new Map<string, number>();
  for (let at = 0; at + CHARACTERS_PER_START <= packed.length; at += CHARACTERS_PER_START) {
    const time = [...packed.slice(at + FIELD_LENGTH, at + CHARACTERS_PER_START)];
    const ticks = time.reduce((sum, digit) => sum * DIGITS.length + DIGITS.indexOf(digit), 0);
    starts.set(packed.slice(at, at + FIELD_LENGTH), EPOCH + ticks * TICK_MS);
  }
  return starts;
}

function toDigits(value: number): string {
  return Array.from({ length: FIELD_LENGTH }, (_, place) =>
    DIGITS.charAt(Math.floor(value / DIGITS.length ** (FIELD_LENGTH - 1 - place)) % DIGITS.length),
  ).join('');
}

function hashOf(uuid: string): string {
  return createHash('sha256').update(uuid).digest('base64url').slice(0, FIELD_LENGTH);
}
