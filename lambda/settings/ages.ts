import { formatDuration } from '../util/duration.js';
import { SettingsError } from './resolve.js';

/** In milliseconds. A limit that is absent does not apply. */
export interface AgeLimits {
  readonly warnAge?: number;
  readonly critAge?: number;
}

export type Grade = 'OK' | 'WARNING' | 'CRITICAL';

export function gradeAge(age: number, { warnAge = Infinity, critAge = Infinity }: AgeLimits): Grade {
  if (age > critAge) return 'CRITICAL';
  return age > warnAge ? 'WARNING' : 'OK';
}

/** The limit that an age of this grade has passed. */
export function limitFor(grade: Exclude<Grade, 'OK'>, { warnAge, critAge }: AgeLimits): number | undefined {
  return grade === 'CRITICAL' ? critAge : warnAge;
}

export function rejectReversedAges({ warnAge, critAge }: AgeLimits): void {
  if (warnAge === undefined || critAge === undefined || warnAge <= critAge) return;
  throw new SettingsError(
    `the warning age (${formatDuration(warnAge)}) is above the critical age (${formatDuration(critAge)}); swap them`,
  );
}
