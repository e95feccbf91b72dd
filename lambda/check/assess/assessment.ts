import type { Policy } from '../../cluster/policies/policy.js';
import type { Newest, Snapshot } from '../../cluster/snapshots/snapshot.js';
import type { StorageFault } from '../../cluster/storage-faults.js';
import type { RepositoryFacts } from '../facts.js';
import type { LimitsInForce } from './timing.js';

/** Where a repository stands. Worked out once, since several checks and the metrics must agree on it. */
export interface RepositoryAssessment extends RepositoryFacts {
  readonly name: string;
  /** Those in scope that take snapshots into it. */
  readonly policies: readonly Policy[];
  /** Why it is not one of this cluster's backups, if it is not. */
  readonly setAside?: string;
  /** Named by the user or written to by a policy, so that it cannot be a leftover. */
  readonly isWanted: boolean;
  readonly isLeftover: boolean;
  readonly fault?: StorageFault;
  readonly limits: LimitsInForce;
  /** Absent where its age cannot be judged. */
  readonly grade?: 'OK' | 'WARNING' | 'CRITICAL';
  readonly stuck: readonly Snapshot[];
}

export interface PolicyAssessment {
  readonly policy: Policy;
  /** Absent where its repository could not tell. */
  readonly newest?: Newest;
  readonly missed: readonly number[];
  readonly running?: Snapshot;
}

export interface Assessments {
  readonly repositories: readonly RepositoryAssessment[];
  readonly policies: readonly PolicyAssessment[];
}
