import { createHash } from 'node:crypto';

/** The first `length` hex digits of the SHA-256. Stored state and metric names hold these, so it must never change. */
export function hashOf(text: string, length = 64): string {
  return createHash('sha256').update(text).digest('hex').slice(0, length);
}

/** A whole number below 2^32 that the text picks, as if at random. */
export function numberFrom(text: string): number {
  return Number.parseInt(hashOf(text, 8), 16);
}
