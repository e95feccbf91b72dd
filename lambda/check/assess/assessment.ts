import type { LiveIndex } from '../../cluster/indices.js';
import type { Policy } from '../../cluster/policies/policy.js';
import type { Snapshot } from '../../cluster/snapshots/snapshot.js';
import type { StorageFault } from '../../cluster/storage-faults.js';
import type { IndexLife } from '../../recovery-points/index-life.js';
import type { UnreadableSnapshot } from '../../recovery-points/unreadable.js';
import type { Grade } from '../../settings/ages.js';
import type { ActiveData, IndexFacts, Newest, RepositoryFacts } from '../facts.js';
import type { LimitsInForce } from './timing.js';

/** Where a repository stands. Worked out in one place, since several checks and the metrics must agree on it. */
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
  readonly grade?: Grade;
  /** Present where it is too old for its active indices, however fresh its snapshots of other things. */
  readonly staleData?: ActiveData;
  /** Its running snapshots, oldest first, by whether they look stuck. */
  readonly progressing: readonly Snapshot[];
  readonly stuck: readonly Snapshot[];
}

export interface PolicyAssessment {
  readonly policy: Policy;
  /** Absent where its repository could not tell. */
  readonly newest?: Newest;
  readonly missed: readonly number[];
  readonly running?: Snapshot;
}

/** A user index, or another that `--require-index` names. */
export interface IndexInView extends LiveIndex, IndexLife {
  readonly isRequired: boolean;
  /** There are policies, and the patterns of each leave it out. */
  readonly isLeftOut: boolean;
  readonly isInUltraWarm: boolean;
}

export interface IndexAssessment extends IndexFacts {
  readonly index: IndexInView;
  /**
   * `pending` is in no snapshot but not yet due. `overdue` is in none because its backup has stopped, which has its own
   * finding. `lost` is mounted from a snapshot that is gone.
   */
  readonly state: 'protected' | 'pending' | 'overdue' | 'late' | 'unsaved' | 'lost' | 'unknown';
  readonly isPastCritical: boolean;
  /** Why its being late or unsaved looks chosen, if it does. */
  readonly choice?: 'left-out' | 'closed' | 'ultrawarm';
}

export interface Assessments {
  readonly repositories: readonly RepositoryAssessment[];
  readonly policies: readonly PolicyAssessment[];
  /** Those that are judged singly. Absent where the indices were not listed. */
  readonly indices?: readonly IndexAssessment[];
}

/** Where recovery points come from. Amazon's own snapshots die with the domain, so they count only where there are no others. */
export function sourceRepositories(repositories: readonly RepositoryAssessment[]): RepositoryAssessment[] {
  const backups = repositories.filter(({ setAside }) => !setAside);
  const own = backups.filter(({ repository }) => repository.provider !== 'amazon');
  return own.length > 0 ? own : backups;
}

/** Its newest good snapshot, and that of each policy in it. */
export function newestSnapshots({ contents }: RepositoryFacts): Snapshot[] {
  const all = contents ? [contents.newest, ...contents.byPolicy.values()] : [];
  return [...new Set(all.flatMap(({ good }) => good ?? []))];
}

/** When its last backup of anything that matters started; 0 if there is none. */
export function lastBackupTime({ staleData, contents }: RepositoryAssessment): number {
  return (staleData ?? contents?.newest.good)?.startedAt ?? 0;
}

/** The unreadable snapshots that matter: recent ones, and the one that a repository in use would be restored from. */
export function lostSnapshots({ contents, isLeftover }: RepositoryAssessment): UnreadableSnapshot[] {
  return contents?.unreadable.filter(({ recent, wouldBeNewest }) => recent || (wouldBeNewest && !isLeftover)) ?? [];
}

/** Nothing else explains why a search of it was left open. */
export function ranOutOfReads(repository: RepositoryAssessment): boolean {
  return repository.contents !== undefined && !repository.failure && lostSnapshots(repository).length === 0;
}
