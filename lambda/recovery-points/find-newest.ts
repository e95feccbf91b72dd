// The search for the newest snapshot of some kind. Reading a snapshot costs the master a read from storage.
//
// Invariants:
// 1. A result was read in this run.
// 2. Good news needs only itself: a result that is fresh enough settles the verdict, and spare reads then refine it.
// 3. Bad news is exact: every other snapshot was read, or is older by the server's filter or by a remembered time.
// 4. Names only choose what to read first. They stand in for times only when the reads are used up, and the result
//    then says so.
// 5. Every round reads, bounds or passes over at least one snapshot, so the search ends.

import type { ListingFilter } from '../cluster/snapshots/requests.js';
import type { Snapshot } from '../cluster/snapshots/snapshot.js';
import { DAY, SECOND } from '../util/duration.js';
import { isClone } from './clones.js';
import { compareNames, type Entry, inReadingOrder } from './entries.js';
import { holdsData, isFutureDated } from './good-snapshot.js';
import type { SnapshotReader } from './reader.js';
import { excludeTierSnapshots, findEmptyRun } from './screening.js';

export interface SearchQuery {
  /** The snapshots that could be the answer, the likeliest first. */
  readonly pool: readonly Entry[];
  accepts(snapshot: Snapshot): boolean;
  isFreshEnough(snapshot: Snapshot): boolean;
  /** A policy's record already shows which of these is the newest, so they are not worth spare reads. */
  isCoveredByPolicyRecord?(entry: Entry): boolean;
  /** Only what started later counts. */
  readonly after?: number;
  /** Lets a server with filters skip the snapshots of other policies. */
  readonly policy?: string;
}

/** How sure it is that nothing better went unread. Good news is `exact`, since nothing better is needed. */
export type Certainty = 'exact' | 'by-names' | 'unknown';

export interface Found {
  readonly snapshot?: Snapshot;
  readonly certainty: Certainty;
}

/** `open` may still be newer than the best so far, and `likely` are those whose names suggest it. */
interface Stock {
  readonly open: readonly Entry[];
  readonly likely: readonly Entry[];
}

// With one read each for the size check and a mounted index, these keep to 10 a repository and 3 a policy.
const HEALTHY_READS = 8;
const HEALTHY_READS_PER_POLICY = 2;
/** What a run has read before it knows that the news is bad, and how many more it may read then. */
const FIRST_READS = 4;
const BAD_NEWS_READS = 500;
/** From the run's start. On slow storage, a truer age is not worth the time that the verdicts need. */
const TIME_TO_LEARN_ORDER = 10 * SECOND;
/** Allowed even when the reads are used up, so that one search cannot starve the next of its good news. */
const FREE_ROUNDS = 2;
const BATCH_GROWTH = 1.5;
/** About as many names as fit one request. */
const NAMES_PER_REQUEST = 100;

export async function findNewest(reader: SnapshotReader, query: SearchQuery): Promise<Found> {
  const lastDay = reader.context.now - DAY;
  const undated = query.pool.filter((entry) => entry.timeInName === undefined && reader.isOpenAfter(entry, lastDay));
  // Where names give no order, asking the filter about the last day first keeps older snapshots from being read.
  if (reader.requests.product.filtersListings && undated.length > HEALTHY_READS && (query.after ?? 0) < lastDay) {
    const recent = await new Search(reader, { ...query, after: lastDay }).run();
    if (recent.snapshot) return recent;
  }
  return new Search(reader, query).run();
}

class Search {
  /** Known not to be accepted, without having been read. */
  private readonly passedOver = new Set<Entry>();
  private readonly hasFilters: boolean;
  private hasScreenedTiers = false;
  private best: Snapshot | undefined;

  constructor(
    private readonly reader: SnapshotReader,
    private readonly query: SearchQuery,
  ) {
    this.hasFilters = reader.requests.product.filtersListings;
  }

  async run(): Promise<Found> {
    const { reader, query } = this;
    for (let round = 0; ; round++) {
      const { open, likely } = await this.takeStock();
      if (open.length === 0) return { snapshot: this.best, certainty: 'exact' };
      if (this.best && query.isFreshEnough(this.best)) return this.refine({ open, likely });
      const size = Math.ceil(BATCH_GROWTH ** round);
      const budget = FIRST_READS + BAD_NEWS_READS + reader.spareReads;
      const readsLeft = Math.max(budget - reader.read.size, round < FREE_ROUNDS ? size : 0);
      if (reader.hasGivenUp || readsLeft <= 0) {
        const namesStandIn = !reader.failure && reader.names.agreesWithTimes && likely.length === 0;
        return { snapshot: this.best, certainty: namesStandIn ? 'by-names' : 'unknown' };
      }
      if (await this.screen(open, likely)) continue;
      const candidates = likely.length > 0 ? likely : open;
      if (likely.length === 0 && this.filter) await this.confirmByFilter(open, size, readsLeft);
      else await this.read(inReadingOrder(candidates, reader.names.agreesWithTimes).slice(0, size), readsLeft);
    }
  }

  private get floor(): number {
    return this.best?.startedAt ?? this.query.after ?? 0;
  }

  private get filter(): ListingFilter | undefined {
    const { policy } = this.query;
    // Elasticsearch 7 forgets the policy when it is also given a time.
    const takesTime = this.floor > 0 && (policy === undefined || this.reader.requests.product.combinesFilters);
    if (!this.hasFilters || (!takesTime && policy === undefined)) return undefined;
    return { policy, startedSince: takesTime ? this.floor + 1 : undefined };
  }

  /** Updates the best so far. */
  private async takeStock(): Promise<Stock> {
    const { reader, query } = this;
    for (const [entry, snapshot] of this.readAfterFloor()) {
      if (isFutureDated(snapshot, reader.context.now) || !query.accepts(snapshot)) continue;
      if (await isClone(reader, entry, snapshot)) this.passedOver.add(entry);
      else if (snapshot.startedAt > this.floor) this.best = snapshot;
    }
    const open = query.pool.filter((entry) => reader.isOpenAfter(entry, this.floor) && !this.passedOver.has(entry));
    return { open, likely: open.filter((entry) => reader.names.suggestsAfter(entry, this.floor)) };
  }

  /** Newest first. It is lazy, because telling a clone reads more snapshots and finding a better one raises the floor. */
  private *readAfterFloor(): Generator<[Entry, Snapshot]> {
    const { reader, query, passedOver } = this;
    for (let sizeSeen = -1; sizeSeen < reader.read.size; ) {
      sizeSeen = reader.read.size;
      const read = query.pool.filter((entry) => reader.read.has(entry) && !reader.exclusionOf(entry));
      for (const entry of read.sort((a, b) => reader.latestStartOf(b) - reader.latestStartOf(a))) {
        const snapshot = reader.read.get(entry);
        if (snapshot && snapshot.startedAt > this.floor && !passedOver.has(entry)) yield [entry, snapshot];
      }
    }
  }

  /** Rules out tier snapshots and runs of empty ones before they would be read. Tells whether it did anything. */
  private async screen(open: readonly Entry[], likely: readonly Entry[]): Promise<boolean> {
    if (likely.length === 0 && !this.hasScreenedTiers && open.some(({ isNamedLikeTier }) => isNamedLikeTier)) {
      this.hasScreenedTiers = true;
      await excludeTierSnapshots(this.reader);
      return true;
    }
    const isEmpty = (snapshot: Snapshot): boolean =>
      snapshot.state === 'SUCCESS' && !holdsData(snapshot) && !this.query.accepts(snapshot);
    const [entry, empty] = [...this.readAfterFloor()].find(([, snapshot]) => isEmpty(snapshot)) ?? [];
    if (!entry || !empty) return false;
    for (const alike of [entry, ...(await findEmptyRun(this.reader, open, empty))]) this.passedOver.add(alike);
    return true;
  }

  /** Names suggest that none is newer. One request confirms it, unless that might make the server read many. */
  private async confirmByFilter(open: readonly Entry[], size: number, readsLeft: number): Promise<void> {
    const { reader, floor } = this;
    const mayPass = (entry: Entry): boolean =>
      reader.latestStartOf(entry) > floor &&
      (entry.isNamedLikeTier || entry.timeInName === undefined || reader.names.suggestsAfter(entry, floor));
    const batch = open.slice(0, HEALTHY_READS * size);
    const isCheap = floor > 0 && batch.length < open.length && reader.entries.filter(mayPass).length <= HEALTHY_READS;
    if (!isCheap || !(await reader.readAllSince(floor + 1))) await this.read(batch, readsLeft);
  }

  private async read(batch: readonly Entry[], maxReads: number): Promise<void> {
    const { reader, filter } = this;
    const stopAt = reader.read.size + maxReads;
    await reader.readEach(batch, filter, maxReads);
    if (filter?.policy === undefined || reader.hasGivenUp || reader.read.size >= stopAt) return;
    for (const entry of batch) if (!reader.read.has(entry)) this.passedOver.add(entry);
  }

  /** Spends spare reads on snapshots that may be newer still, so that the reported age is the true one. */
  private async refine(stock: Stock): Promise<Found> {
    const { reader, query } = this;
    const readBefore = reader.read.size;
    for (let round = 0, { open, likely } = stock; !reader.hasGivenUp; round++) {
      const rivals = [...likely, ...this.lowestNumbered(open)].filter((own) => !query.isCoveredByPolicyRecord?.(own));
      const isUnordered = this.lacksOrder(rivals);
      const readsLeft = this.healthyBudget(isUnordered) - reader.read.size;
      if (rivals.length === 0 || readsLeft <= 0) break;
      const batch = inReadingOrder(rivals, !isUnordered).slice(0, Math.ceil(BATCH_GROWTH ** round));
      // The filter reads only what beats the best so far: likely none, or about log(n) if they come in growing batches.
      if (this.filter) await this.read(isUnordered ? batch : rivals, readsLeft + NAMES_PER_REQUEST);
      else await this.read(batch, readsLeft);
      ({ open, likely } = await this.takeStock());
    }
    reader.spareReads += reader.read.size - readBefore;
    return { snapshot: this.best, certainty: 'exact' };
  }

  /** Where nothing else tells the order, reading does. With stored state, that happens only once. */
  private healthyBudget(isUnordered: boolean): number {
    const { policies, stored, now } = this.reader.context;
    const hasOtherMeans = this.hasFilters || stored !== undefined;
    const hasTime = Date.now() < now + TIME_TO_LEARN_ORDER;
    if (isUnordered && !hasOtherMeans && hasTime) return BAD_NEWS_READS;
    return HEALTHY_READS + HEALTHY_READS_PER_POLICY * policies.length;
  }

  /** Whether the names of the best one's job fail to show that it is that job's newest. */
  private lacksOrder(rivals: readonly Entry[]): boolean {
    const leader = this.reader.named(this.best?.name);
    if (!leader || this.query.isCoveredByPolicyRecord?.(leader)) return false;
    return leader.timeInName === undefined || rivals.some(({ pattern }) => pattern === leader.pattern);
  }

  /** Numbers may wrap around, as hours do. The lowest one shows whether they have. */
  private lowestNumbered(open: readonly Entry[]): Entry[] {
    const leader = this.reader.named(this.best?.name);
    if (!leader || leader.timeInName !== undefined) return [];
    const lowest = this.query.pool.filter(({ pattern }) => pattern === leader.pattern).sort(compareNames)[0];
    return open.filter((entry) => entry === lowest);
  }
}
