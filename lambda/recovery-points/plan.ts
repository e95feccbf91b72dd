import type { Snapshot } from '../cluster/snapshots/snapshot.js';
import type { Owner } from './ownership.js';

/** What the search needs to know of the rules, so that it reads no more than the verdict requires. */
export interface SearchPlan {
  readonly policies: readonly Owner[];
  /** Only the snapshots of these policies count, as with `--slm-policy`. */
  readonly policiesOnly?: boolean;
  isGood(snapshot: Snapshot): boolean;
  /** Whether the repository, or the named policy, is OK if this is its newest good snapshot. */
  isOnTime(snapshot: Snapshot, policy?: string): boolean;
  /** How many runs the policy's schedule had in that time. */
  runsBetween?(policy: string, after: number, until: number): number;
  /** So many snapshots must be known not to be empty. */
  readonly restorePointsWanted?: number;
  /** Snapshots since then still count as current. */
  readonly recentSince: number;
  readonly now: number;
  /** From the last run's result. */
  readonly rememberedStarts?: string;
}
