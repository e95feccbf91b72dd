import type { StoredIndex } from '../cluster/restore/contents.js';

/** What a drill chooses from: each index in the newest good snapshot that holds it. */
export interface Restorable {
  readonly newest: StoredIndex['snapshot'];
  /** By name. `isCurrent` is false for one that is here only because it was asked for, or failed before. */
  readonly indices: readonly (StoredIndex & { readonly isCurrent: boolean })[];
  /** How many a full restore would bring back, with those whose sizes could not be read. */
  readonly currentCount: number;
  /** Those whose snapshot did not tell their sizes. */
  readonly unsized: readonly string[];
  readonly internal: readonly string[];
  /** Those that only older snapshots hold. */
  readonly older: readonly string[];
  /** Those that failed before, and are in no snapshot any more. */
  readonly departed: readonly string[];
  readonly unreadSnapshots: number;
  readonly knowsFeatureStates: boolean;
}
