import type { Snapshot } from '../cluster/snapshots/snapshot.js';
import { HOUR } from '../util/duration.js';
import { isTierSnapshot } from './tiers.js';

/** As much of a snapshot as decides whether it is a backup. */
type SnapshotTraits = Pick<
  Snapshot,
  'name' | 'state' | 'policy' | 'hasTierTag' | 'indices' | 'featureIndices' | 'includesGlobalState'
>;

export function holdsData({ indices, featureIndices }: Pick<SnapshotTraits, 'indices' | 'featureIndices'>): boolean {
  return indices.some((index) => !featureIndices.includes(index));
}

function savesOnlyState(patterns: readonly string[]): boolean {
  return patterns.at(-1) === '-*';
}

/**
 * SUCCESS, and holds something. Feature states alone count only where the policy's `patterns` show that no index
 * was missed: it asks for none, or for all of a cluster that has no others.
 */
export function isGoodSnapshot(snapshot: SnapshotTraits, patterns?: readonly string[]): boolean {
  if (snapshot.state !== 'SUCCESS' || isTierSnapshot(snapshot)) return false;
  if (holdsData(snapshot)) return true;
  if (patterns === undefined) return false;
  if (savesOnlyState(patterns)) return snapshot.includesGlobalState || snapshot.indices.length > 0;
  return snapshot.indices.length > 0 && patterns.every((pattern) => pattern === '*' || pattern === '_all');
}

const MAX_CLOCK_SKEW = HOUR;

export function isFutureDated({ startedAt }: Pick<Snapshot, 'startedAt'>, now: number): boolean {
  return startedAt > now + MAX_CLOCK_SKEW;
}
