import { createHash } from 'node:crypto';

/** The first `length` hex digits of the SHA-256. Stored state and metric names hold these, so it must never change. */
export function hashOf(text: string, length = 64): string {
  return createHash('sha256').update(text).digest('hex').slice(0, length);
}
