// The audit, the drill and the plan have no live cluster to tell them which indices still exist. They take those of
// the current backups, and judge each by the newest good snapshot that holds it.

import { dataStreamOf } from '../cluster/indices.js';
import { DAY } from '../util/duration.js';
import { matchesWildcard } from '../util/wildcard.js';
import { readNames } from './names.js';

/** Longer than any weekly job leaves between snapshots. */
export const CURRENT_WINDOW = 8 * DAY;

export const ONLY_IN_OLDER_SNAPSHOTS =
  'in no good snapshot of the last 8 days of backups; --index or --all brings them in';

interface Backup {
  readonly name: string;
  readonly startedAt?: number;
  readonly policy?: string;
}

/** Each policy's newest, and all within 8 days of the very newest. `good` is newest first. */
export function currentBackups<Good extends Backup>(good: readonly Good[]): Good[] {
  const since = (good[0]?.startedAt ?? 0) - CURRENT_WINDOW;
  const served = new Set<string | undefined>([undefined]);
  return good.filter(({ policy, startedAt = Infinity }) => {
    const isNewestOfPolicy = !served.has(policy);
    served.add(policy);
    return isNewestOfPolicy || startedAt >= since;
  });
}

/** Tells the snapshots of one job by their policy, or else by the pattern of their names. */
export function jobsOf(snapshots: readonly Backup[]): (snapshot: Backup) => string {
  const names = snapshots.map(({ name }) => name);
  const patterns = new Map(readNames(names, Infinity).map(({ pattern }, position) => [names[position], pattern]));
  return ({ name, policy }) => (policy === undefined ? `named ${patterns.get(name)}` : `policy ${policy}`);
}

/** A data stream's name stands for its backing indices. */
export function isMeantBy(pattern: string, index: string): boolean {
  const dataStream = dataStreamOf(index);
  return matchesWildcard(pattern, index) || (dataStream !== undefined && matchesWildcard(pattern, dataStream));
}
