import type { Failure, Outcome } from '../cluster/connection/connection.js';
import type { LiveIndex } from '../cluster/indices.js';
import type { Policies } from '../cluster/policies/policy.js';
import type { Product } from '../cluster/product.js';
import type { Repository } from '../cluster/repositories.js';
import type { OwnApiKey, Security } from '../cluster/security.js';
import type { Snapshot } from '../cluster/snapshots/snapshot.js';
import type { Certainty } from '../recovery-points/find-newest.js';
import type { FailedAttempt, RecoveryPoint } from '../recovery-points/recovery-points.js';
import type { UnreadableSnapshot } from '../recovery-points/unreadable.js';
import type { SizeHistory } from './size-history.js';

export type Verification =
  | { readonly result: 'passed'; readonly at: number }
  | { readonly result: 'failed'; readonly failure: Failure }
  /** It timed out behind a running snapshot, or was not sent because another had. */
  | { readonly result: 'queued' }
  | { readonly result: 'skipped'; readonly reason: string };

/** What the search found for a repository, or for one policy in it. */
export interface Newest {
  readonly good?: Snapshot;
  readonly certainty: Certainty;
  /** The newest finished snapshot, if it came after the good one and is partial, failed or empty. */
  readonly laterAttempt?: Snapshot;
  /** The snapshot that the policy recorded as its last failure is in the repository, which then tells how it went. */
  readonly holdsRecordedFailure?: boolean;
}

export interface Contents {
  readonly snapshotCount: number;
  readonly successCount: number;
  /** SUCCESS snapshots, less those known to be tier snapshots or empty. */
  readonly restorePoints: number;
  /** Snapshots whose metadata was read. */
  readonly readCount: number;
  readonly holdsOnlyTiers: boolean;
  readonly newest: Newest;
  readonly byPolicy: ReadonlyMap<string, Newest>;
  /** The newest good snapshot that no audit found damaged. */
  readonly undamaged?: Snapshot;
  /** Oldest first. */
  readonly running: readonly Snapshot[];
  /** The SUCCESS snapshots that were read, newest first, less tier snapshots, sure clones and future-dated ones. */
  readonly successes: readonly Snapshot[];
  readonly futureDated?: Snapshot;
  /** For each policy whose snapshots can be told by name: roughly when each was taken, newest first, if known. */
  readonly timesByPolicy: ReadonlyMap<string, readonly (number | undefined)[]>;
  /** The longest pause between the last snapshots named like the newest good one of a policy, if their names tell. */
  readonly longestPauseMs?: number;
  readonly unreadable: readonly UnreadableSnapshot[];
}

export interface RepositoryFacts {
  readonly repository: Repository;
  /** Absent where not even the catalogue could be listed. */
  readonly contents?: Contents;
  /** Why the listing failed or ended early. */
  readonly failure?: Failure;
}

/** What is known before any repository is opened. */
export interface ClusterFacts {
  readonly product: Product;
  readonly registered: Outcome<readonly Repository[]>;
  /** Absent with `--skip-slm`. */
  readonly policies?: Outcome<Policies>;
}

export interface IndexFacts {
  readonly point?: RecoveryPoint;
  readonly certainty: Certainty;
  /** The newest attempt at the index, if it failed. */
  readonly failedAttempt?: FailedAttempt;
  /** For an index that policies leave out: how many snapshots of it the job behind its point has made. */
  readonly runsOfJob?: number;
}

/** A repository's newest good snapshot of an active index, where its newest snapshots hold none. */
export interface ActiveData {
  readonly snapshot: string;
  readonly startedAt: number;
  readonly policy?: string;
  readonly certainty: Certainty;
  /** An audit found it so. */
  readonly isDamaged?: boolean;
  /** The active indices that the repository holds, and how many of its snapshots hold one. */
  readonly indices: readonly LiveIndex[];
  readonly holders: number;
}

export interface RecoveryFacts {
  readonly byIndex: ReadonlyMap<string, IndexFacts>;
  readonly byRepository: ReadonlyMap<string, ActiveData>;
}

/** The mounted indices that depend on one repository. */
export interface MountedFacts {
  readonly repository: string;
  readonly indices: readonly string[];
  readonly lost: readonly { readonly index: string; readonly snapshot: string; readonly cause: string }[];
  readonly failure?: Failure;
}

/** The size of one policy's newest good snapshot, or the reason why it was not asked for. */
export interface SizeFacts {
  readonly subject: string;
  readonly snapshot: string;
  readonly history?: SizeHistory;
  readonly failure?: Failure;
  readonly skipped?: string;
}

/** Restore points that went within the last day, and should have stayed. */
export interface Vanished {
  /** Present where its retention would have kept them. */
  readonly policy: string | undefined;
  readonly count: number;
  /** How many that policy had, or else the repository, and when the first were missed. */
  readonly before: number;
  readonly seenAt: number;
  readonly oldestLeft: Snapshot | undefined;
}

export interface HistoryFacts {
  readonly vanished: readonly Vanished[];
  /** It has more snapshots than can be remembered. */
  readonly isTooLarge: boolean;
}

/** Each optional one is absent where no check needed it, or until gathering has got that far. */
export interface Facts extends ClusterFacts {
  /** Those that were looked at. */
  readonly repositories: readonly RepositoryFacts[];
  readonly verifications?: ReadonlyMap<string, Verification>;
  readonly indices?: Outcome<readonly LiveIndex[]>;
  readonly recovery?: RecoveryFacts;
  readonly mounted?: readonly MountedFacts[];
  readonly security?: Outcome<Security>;
  readonly apiKey?: Outcome<OwnApiKey | undefined>;
  /** Absent without a state store. */
  readonly sizes?: readonly SizeFacts[];
  /** Likewise. By repository. */
  readonly history?: ReadonlyMap<string, HistoryFacts>;
}
