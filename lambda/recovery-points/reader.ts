import type { Failure } from '../cluster/connection/connection.js';
import {
  asManyAsFit,
  type ListingFilter,
  type Selector,
  type SnapshotRequests,
} from '../cluster/snapshots/requests.js';
import type { Snapshot } from '../cluster/snapshots/snapshot.js';
import { storageFaultOf } from '../cluster/storage-faults.js';
import { type Candidate, isUnread, jobOf } from './candidates.js';
import { isSearchable } from './searchable.js';

/** So many unreadable snapshots mean that the storage is gone, and trying the rest would only add load. */
const MAX_UNREADABLE = 3;

/** Reads one repository's snapshots, counts what that cost the master, and tells damage from deletion. */
export class SnapshotReader {
  /** In the order read. */
  readonly read: Candidate[] = [];
  readonly unreadable: { readonly candidate: Candidate; readonly cause: string }[] = [];
  /** The first request that failed for another reason than one snapshot's damage. It ends the search. */
  failure: Failure | undefined;
  private readonly byName: ReadonlyMap<string | undefined, Candidate>;
  private readonly newestOfKind = new Map<string, Snapshot>();

  constructor(
    readonly requests: SnapshotRequests,
    readonly candidates: readonly Candidate[],
    private readonly isGood: (snapshot: Snapshot) => boolean,
  ) {
    this.byName = new Map(candidates.map((candidate) => [candidate.name, candidate]));
  }

  get hasGivenUp(): boolean {
    return (
      this.failure !== undefined ||
      (this.unreadable.length >= MAX_UNREADABLE && this.unreadable.length > this.read.length)
    );
  }

  named(name: string | undefined): Candidate | undefined {
    return this.byName.get(name);
  }

  /** Newest first: of each policy or series the newest good one, the newest other one, and all that are running. */
  snapshots(): Snapshot[] {
    return [...this.newestOfKind.values()].sort((a, b) => b.startedAt - a.startedAt || (a.name < b.name ? 1 : -1));
  }

  /** Reads these by name. With a filter, the server skips those that do not pass, at no cost. */
  async readEach(batch: readonly Candidate[], filter?: ListingFilter): Promise<void> {
    for (let rest = batch; rest.length > 0 && !this.hasGivenUp; ) {
      const fitting = asManyAsFit(rest);
      await this.readFitting(fitting, filter);
      rest = rest.slice(fitting.length);
    }
  }

  /** Reads whatever passes the filter. False if a damaged snapshot spoilt the call, so that only names will do. */
  async readMatching(selector: Selector, filter: ListingFilter): Promise<boolean> {
    const outcome = await this.requests.read(selector, filter);
    if (outcome.ok) this.take(outcome.value);
    else if (!isAboutOneSnapshot(outcome.failure)) this.failure ??= outcome.failure;
    return outcome.ok;
  }

  private async readFitting(batch: readonly Candidate[], filter: ListingFilter | undefined): Promise<void> {
    // Not with ignore_unavailable, which would hide exactly the damage that we look for.
    const outcome = await this.requests.read(
      batch.map(({ name }) => name),
      filter,
    );
    const [first] = batch;
    if (outcome.ok) {
      this.take(outcome.value);
      if (!filter && batch.some(isUnread)) this.failure ??= omitted(batch);
    } else if (!first || !isAboutOneSnapshot(outcome.failure)) {
      this.failure ??= outcome.failure;
    } else if (batch.length > 1) {
      const half = Math.ceil(batch.length / 2);
      await this.readEach(batch.slice(0, half), filter);
      await this.readEach(batch.slice(half), filter);
    } else if (filter) {
      // Only a plain read by name may convict a snapshot.
      await this.readFitting(batch, undefined);
    } else {
      await this.explainLoss(first, outcome.failure);
    }
  }

  /** Retention may have deleted it since the catalogue was listed. */
  private async explainLoss(candidate: Candidate, { cause }: Failure): Promise<void> {
    const catalogue = await this.requests.catalogue();
    if (!catalogue.ok) {
      this.failure ??= catalogue.failure;
      return;
    }
    const remaining = new Set(catalogue.value.map(({ uuid }) => uuid));
    for (const other of this.candidates) if (isUnread(other) && !remaining.has(other.uuid)) other.ruledOut = 'deleted';
    if (candidate.ruledOut) return;
    candidate.ruledOut = 'unreadable';
    this.unreadable.push({ candidate, cause });
  }

  private take(snapshots: readonly Snapshot[]): void {
    for (const snapshot of snapshots) {
      const candidate = this.named(snapshot.name);
      if (candidate && candidate.startedAt === undefined) {
        Object.assign(candidate, { startedAt: snapshot.startedAt, state: snapshot.state, policy: snapshot.policy });
        this.read.push(candidate);
        if (isSearchable(snapshot)) candidate.ruledOut = 'searchable';
        else if (snapshot.state === 'SUCCESS' && !this.isGood(snapshot)) candidate.ruledOut = 'empty';
      }
      if (isSearchable(snapshot)) continue;
      // Keeping every snapshot of a long scan, each with its index list, would not fit in memory.
      const owner =
        snapshot.policy === undefined ? `job ${candidate && jobOf(candidate)}` : `policy ${snapshot.policy}`;
      const kind =
        snapshot.state === 'IN_PROGRESS' ? snapshot.name : `${owner} ${snapshot.state} ${this.isGood(snapshot)}`;
      if (snapshot.startedAt > (this.newestOfKind.get(kind)?.startedAt ?? -1)) this.newestOfKind.set(kind, snapshot);
    }
  }
}

function isAboutOneSnapshot(failure: Failure): boolean {
  return storageFaultOf(failure) === 'broken' && failure.errors.some(({ type }) => /^(snapshot|corrupt)_/.test(type));
}

function omitted(batch: readonly Candidate[]): Failure {
  return {
    id: 'unexpected_reply',
    request: `Reading snapshot ${batch.find(isUnread)?.name}`,
    cause: 'the reply left it out and gave no error',
    nextStep: "Check that no proxy rewrites or caches the cluster's replies.",
    errors: [],
  };
}
