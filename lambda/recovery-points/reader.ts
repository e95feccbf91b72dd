import type { Failure } from '../cluster/connection/connection.js';
import {
  asManyAsFit,
  type CatalogueEntry,
  EVERY_SNAPSHOT,
  type ListingFilter,
  type SnapshotRequests,
} from '../cluster/snapshots/requests.js';
import type { Snapshot } from '../cluster/snapshots/snapshot.js';
import { isAboutOneSnapshot } from '../cluster/storage-faults.js';
import { namesIn } from '../util/phrases.js';
import { type CatalogueContext, type Entry, NameOrder, toEntries } from './entries.js';
import { packTimes, type StoredTimes } from './start-times.js';
import { isTierSnapshot } from './tiers.js';

type Exclusion = 'tier' | 'unreadable' | 'deleted';

/** Reading stops at this many unreadable snapshots: 3 if none could be read, since the storage is then gone. */
const [MIN_UNREADABLE, MAX_UNREADABLE] = [3, 10];
/** Index names in one reply, at about 30 bytes each. */
const NAMES_PER_REPLY = 100_000;

/**
 * All that one run knows about a repository's snapshots, and the only place where that changes. Knowledge only grows,
 * and none of it comes from a name.
 */
export class SnapshotReader {
  readonly entries: readonly Entry[];
  /** Those that only sharpened good news. They must not use up what a later search needs to be sure. */
  spareReads = 0;
  private readonly byName: ReadonlyMap<string | undefined, Entry>;
  private readonly snapshots = new Map<Entry, Snapshot>();
  private readonly bounds = new Map<Entry, number>();
  private readonly exclusions = new Map<Entry, Exclusion>();
  private readonly causes = new Map<Entry, string>();
  private nameOrder: NameOrder | undefined;
  private longestIndexList = 1;
  private changes = 0;
  private firstFailure: Failure | undefined;

  constructor(
    readonly requests: SnapshotRequests,
    catalogue: readonly CatalogueEntry[],
    readonly context: CatalogueContext,
  ) {
    this.entries = toEntries(catalogue, context);
    this.byName = new Map(this.entries.map((entry) => [entry.name, entry]));
    for (const entry of this.entries) if (entry.isRememberedAsTier) this.exclude(entry, 'tier');
  }

  get read(): ReadonlyMap<Entry, Snapshot> {
    return this.snapshots;
  }

  /** Changes whenever something is learnt. */
  get revision(): number {
    return this.changes;
  }

  /** With the server's reason. */
  get unreadable(): ReadonlyMap<Entry, string> {
    return this.causes;
  }

  /** The first request that failed for another reason than one snapshot's damage. */
  get failure(): Failure | undefined {
    return this.firstFailure;
  }

  get hasGivenUp(): boolean {
    return this.failure !== undefined || this.causes.size >= Math.min(MIN_UNREADABLE + this.read.size, MAX_UNREADABLE);
  }

  get names(): NameOrder {
    this.nameOrder ??= new NameOrder(this.read);
    return this.nameOrder;
  }

  /** How many snapshots one reply can describe without filling the memory. */
  get snapshotsPerReply(): number {
    return Math.ceil(NAMES_PER_REPLY / this.longestIndexList);
  }

  named(name: string | undefined): Entry | undefined {
    return this.byName.get(name);
  }

  /** Its metadata outranks the catalogue, since it may have finished meanwhile. */
  stateOf(entry: Entry): string {
    return this.read.get(entry)?.state ?? entry.state;
  }

  exclusionOf(entry: Entry): Exclusion | undefined {
    return this.exclusions.get(entry);
  }

  exclude(entry: Entry, reason: Exclusion): void {
    this.changes++;
    if (!this.exclusions.has(entry)) this.exclusions.set(entry, reason);
  }

  /** Infinity where nothing is known. */
  latestStartOf(entry: Entry): number {
    return this.read.get(entry)?.startedAt ?? this.bounds.get(entry) ?? entry.rememberedBound ?? Infinity;
  }

  /** Whether reading it could still reveal a backup that started after `time`. */
  isOpenAfter(entry: Entry, time: number): boolean {
    return this.latestStartOf(entry) > time && !this.read.has(entry) && !this.exclusions.has(entry);
  }

  /** Reads by name, never with `ignore_unavailable`, which would hide damage. What a filter drops costs no read. */
  async readEach(entries: readonly Entry[], filter?: ListingFilter, maxReads = Infinity): Promise<void> {
    const stopAt = this.read.size + maxReads;
    for (let rest = entries.filter((entry) => this.isOpenAfter(entry, -1)); rest.length > 0; ) {
      if (this.hasGivenUp || this.read.size >= stopAt) return;
      const batch = asManyAsFit(rest, Math.min(this.snapshotsPerReply, stopAt - this.read.size));
      await this.readBatch(batch, filter);
      rest = rest.slice(batch.length);
    }
  }

  /** One request, however many snapshots there are. False if a damaged one spoilt it, so that only names will do. */
  async readAllSince(startedSince: number): Promise<boolean> {
    const outcome = await this.requests.read(EVERY_SNAPSHOT, { startedSince });
    if (outcome.ok) this.record(outcome.value, this.entries, { startedSince });
    else if (!isAboutOneSnapshot(outcome.failure)) this.fail(outcome.failure);
    return outcome.ok;
  }

  /** From the catalogue, at no cost in reads. A snapshot that was deleted meanwhile is missing from the result. */
  async listIndices(selector: readonly string[]): Promise<ReadonlyMap<string, readonly string[]> | undefined> {
    const listed = await this.requests.indicesOf(selector);
    if (!listed.ok) return this.fail(listed.failure);
    for (const { length } of listed.value.values()) this.longestIndexList = Math.max(this.longestIndexList, length);
    return listed.value;
  }

  /** A snapshot that is in the catalogue now cannot start later, so every one gets a time. */
  toStored(): StoredTimes {
    const times: Record<keyof StoredTimes, [string, number][]> = { starts: [], bounds: [], tiers: [] };
    for (const entry of this.entries) {
      const start = this.read.get(entry)?.startedAt ?? entry.rememberedStart;
      if (this.exclusionOf(entry) === 'tier') times.tiers.push([entry.uuid, 0]);
      else if (start !== undefined) times.starts.push([entry.uuid, start]);
      else times.bounds.push([entry.uuid, Math.min(this.latestStartOf(entry), this.context.now)]);
    }
    return { starts: packTimes(times.starts), bounds: packTimes(times.bounds), tiers: packTimes(times.tiers) };
  }

  private async readBatch(batch: readonly Entry[], filter: ListingFilter | undefined): Promise<void> {
    const outcome = await this.requests.read(namesIn(batch), filter);
    if (outcome.ok) return this.record(outcome.value, batch, filter);
    const [first] = batch;
    if (!first || !isAboutOneSnapshot(outcome.failure)) return this.fail(outcome.failure);
    // Only a plain read of one name may convict a snapshot.
    if (batch.length === 1) return filter ? this.readBatch(batch, undefined) : this.explainLoss(first, outcome.failure);
    const half = Math.ceil(batch.length / 2);
    await this.readEach(batch.slice(0, half), filter);
    await this.readEach(batch.slice(half), filter);
  }

  private record(snapshots: readonly Snapshot[], asked: readonly Entry[], filter: ListingFilter | undefined): void {
    this.changes++;
    this.nameOrder = undefined;
    for (const snapshot of snapshots) {
      const entry = this.named(snapshot.name);
      if (!entry) continue;
      this.snapshots.set(entry, snapshot);
      this.longestIndexList = Math.max(this.longestIndexList, snapshot.indices.length);
      if (isTierSnapshot(snapshot)) this.exclude(entry, 'tier');
    }
    for (const entry of asked.filter((candidate) => !this.read.has(candidate))) {
      if (!filter) this.fail(leftOut(entry));
      else if (filter.startedSince !== undefined && filter.policy === undefined) {
        this.bounds.set(entry, Math.min(this.latestStartOf(entry), filter.startedSince - 1));
      }
    }
  }

  /** Retention may have deleted it since the catalogue was listed. */
  private async explainLoss(entry: Entry, { cause }: Failure): Promise<void> {
    const catalogue = await this.requests.catalogue();
    if (!catalogue.ok) return this.fail(catalogue.failure);
    const remaining = new Set(catalogue.value.map(({ uuid }) => uuid));
    for (const other of this.entries) if (!remaining.has(other.uuid)) this.exclude(other, 'deleted');
    if (!remaining.has(entry.uuid)) return;
    this.exclude(entry, 'unreadable');
    this.causes.set(entry, cause);
  }

  private fail(failure: Failure): undefined {
    this.changes++;
    this.firstFailure ??= failure;
  }
}

function leftOut({ name }: Entry): Failure {
  return {
    id: 'unexpected_reply',
    request: `Reading snapshot ${name}`,
    cause: 'the reply left it out and gave no error',
    nextStep: "Check that no proxy rewrites or caches the cluster's replies.",
    errors: [],
  };
}
