import type { CatalogueSnapshot } from './format/catalogue.js';
import type { IndexMetadata } from './format/index-metadata.js';
import type { SnapshotInfo } from './format/snapshot-info.js';
import type { Problem } from './problem.js';

export interface StoredSnapshot extends CatalogueSnapshot {
  /** A backup by the check's rule. False too while its own record cannot be read. */
  readonly good: boolean;
  /** Good if its policy means to save only cluster state, which storage does not tell. */
  readonly goodForState: boolean;
  readonly isClone: SnapshotInfo['isClone'];
  readonly endedAt: number | undefined;
  readonly includesGlobalState: boolean;
  readonly hasDataStreams: boolean;
  /** Whether a restore reads `meta-<uuid>.dat`. */
  readonly needsGlobalState: boolean;
  readonly failedShards: SnapshotInfo['failedShards'];
  /** Indices that its own record names, and that the catalogue has lost. */
  readonly lostIndices: readonly string[];
  readonly sizeInBytes: number | undefined;
  /** Why its files cannot be followed at all. */
  readonly obstacle: Problem | undefined;
}

/** The first of one kind of problem that a snapshot has in one place. */
export interface Issue extends Problem {
  /** What cannot be restored: the whole snapshot, its global state, or the index that is named. */
  readonly part: 'snapshot' | 'global' | 'index';
  readonly index?: string;
  files: number;
}

/** Stands for the global state among a snapshot's indices, whose names never start with an underscore. */
export const GLOBAL_STATE = '_global_state';

/** One index, or the global state, as one snapshot holds it. With no problem, it is whole. */
export interface Part {
  bytes: number;
  problem?: Problem;
  metadata?: IndexMetadata;
}

/** What following one snapshot, or some of its parts, to their files showed. */
export interface Inspection {
  /** Every part was followed. With no issues, the snapshot is then whole. */
  isComplete: boolean;
  readonly parts: Map<string, Part>;
  readonly issues: Map<string, Issue>;
}

/** By snapshot uuid. */
export type Inspections = ReadonlyMap<string, Inspection>;

/** A problem with a file that no restore reads: a shard's `index-<gen>`, or global state that a snapshot left out. */
export interface BookkeepingLoss extends Problem {
  readonly shard?: { readonly index: string; readonly number: number; readonly file: string };
  readonly snapshotUuid?: string;
}

/** How much one pass over the storage covered. */
export interface Coverage {
  indicesWanted: number;
  indices: number;
  shards: number;
  files: number;
  bytes: number;
  filesRead: number;
  bytesRead: number;
}

/** The N of the `index-N` that was read, and what `index.latest` says. */
export interface Generations {
  readonly generation: number;
  readonly hintedGeneration: number | undefined;
}
