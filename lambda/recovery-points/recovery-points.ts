// An index's recovery point is the newest good snapshot that holds it.
//
// Invariants, beside those of the search in find-newest.ts:
// 1. The newest snapshots settle most indices. The catalogue's index lists are fetched only for those left over.
// 2. A point that is older than `freshSince`, or the lack of one, is as sure as its certainty says.
// 3. A point without a time is a finished index's, for which the catalogue's SUCCESS suffices.
// 4. Asking again, with a later `freshSince`, only ever moves a point forward.

import type { Snapshot } from '../cluster/snapshots/snapshot.js';
import { groupBy } from '../util/group-by.js';
import { namesIn } from '../util/phrases.js';
import type { Entry } from './entries.js';
import { type Certainty, findNewest } from './find-newest.js';
import { earliestSnapshotOf } from './index-life.js';
import type { IndexLists } from './index-lists.js';
import { failuresOf, findFailureAfter } from './newest-good.js';
import type { SnapshotReader } from './reader.js';

/** A repository that recovery points can come from. */
export interface BackupSource {
  readonly reader: SnapshotReader;
  /** The SUCCESS snapshots that count. */
  readonly entries: readonly Entry[];
  readonly lists: IndexLists;
  /** Its newest good snapshot, and that of each policy. */
  readonly newest: readonly Snapshot[];
  isGood(snapshot: Snapshot): boolean;
}

export interface IndexQuery {
  readonly name: string;
  readonly createdAt: number;
  /** A point from this time on is good news, and a newer one need not be found. */
  readonly freshSince: number;
  readonly isFinished?: boolean;
  /** Finding none would be no bad news, so only the snapshots that names suggest are tried. */
  readonly isOptional?: boolean;
  /** Leaves snapshots out. Queries that share the function share the work. */
  readonly ignores?: (entry: Entry, source: BackupSource) => boolean;
}

export interface RecoveryPoint {
  readonly repository: string;
  readonly snapshot: string;
  readonly startedAt?: number;
  readonly policy?: string;
}

export interface FailedAttempt {
  readonly repository: string;
  readonly snapshot: Snapshot;
}

/** The snapshots of so many finished indices are read, the first asked for first. Reading all could take hundreds. */
const FINISHED_INDEX_READS = 5;

export class RecoveryPoints {
  private readonly points = new Map<string, RecoveryPoint>();
  private readonly doubts = new Map<string, Certainty>();
  private finishedReadsLeft = FINISHED_INDEX_READS;

  constructor(private readonly sources: readonly BackupSource[]) {}

  of(index: string): { point?: RecoveryPoint; certainty: Certainty } {
    return { point: this.points.get(index), certainty: this.doubts.get(index) ?? 'exact' };
  }

  async find(queries: readonly IndexQuery[]): Promise<void> {
    const byName = new Map(queries.map((query) => [query.name, query]));
    for (const source of this.sources) {
      for (const snapshot of source.newest)
        for (const index of snapshot.indices) this.offer(byName.get(index), source, snapshot);
    }
    const groups = [...groupBy(queries, ({ ignores }) => ignores).values()];
    // Every repository is tried for good news before any is searched through for bad news.
    for (const source of this.sources) for (const group of groups) await this.tryLikely(source, group);
    for (const source of this.sources) for (const group of groups) await this.searchThrough(source, group);
    for (const query of queries) if (this.isSettled(query)) this.doubts.delete(query.name);
  }

  /** For each index, the newest partial or failed snapshot of it that started after its point. */
  async findFailedAttempts(queries: readonly IndexQuery[]): Promise<Map<string, FailedAttempt>> {
    const attempts = new Map<string, FailedAttempt>();
    const oldestFirst = queries.toSorted((a, b) => this.floorOf(a) - this.floorOf(b));
    const [oldest] = oldestFirst;
    for (const { reader, lists } of oldest ? this.sources : []) {
      const failed = failuresOf(reader).filter((entry) => oldest && reader.latestStartOf(entry) > this.floorOf(oldest));
      if (failed.length === 0) continue;
      await lists.fetchAll(failed);
      const holders = lists.holders(failed, namesIn(queries));
      for (const query of oldestFirst) {
        const after = attempts.get(query.name)?.snapshot.startedAt ?? this.floorOf(query);
        const snapshot = await findFailureAfter(after, reader, holders.get(query.name) ?? []);
        if (snapshot) attempts.set(query.name, { repository: reader.requests.repository, snapshot });
      }
    }
    return attempts;
  }

  private isSettled({ name, freshSince }: IndexQuery): boolean {
    const point = this.points.get(name);
    return point !== undefined && (point.startedAt ?? Infinity) >= freshSince;
  }

  private floorOf(query: IndexQuery): number {
    return this.points.get(query.name)?.startedAt ?? earliestSnapshotOf(query);
  }

  private offer(query: IndexQuery | undefined, { reader }: BackupSource, snapshot: Snapshot | undefined): void {
    if (!query || !snapshot || snapshot.startedAt <= this.floorOf(query)) return;
    const { name, startedAt, policy } = snapshot;
    this.points.set(query.name, { repository: reader.requests.repository, snapshot: name, startedAt, policy });
  }

  private candidatesFor(
    source: BackupSource,
    queries: readonly IndexQuery[],
    after: (query: IndexQuery) => number,
  ): Entry[] {
    const { reader } = source;
    const earliest = queries.reduce((time, query) => Math.min(time, after(query)), Infinity);
    return source.entries.filter(
      (entry) =>
        reader.latestStartOf(entry) > earliest && !reader.exclusionOf(entry) && !queries[0]?.ignores?.(entry, source),
    );
  }

  private async search(
    source: BackupSource,
    query: IndexQuery,
    pool: readonly Entry[],
    after: number,
  ): Promise<Certainty> {
    const isFreshEnough = ({ startedAt }: Snapshot): boolean => startedAt >= query.freshSince;
    const found = await findNewest(source.reader, { pool, after, accepts: source.isGood, isFreshEnough });
    this.offer(query, source, found.snapshot);
    return found.certainty;
  }

  /** Goes through the snapshots whose names suggest that they are fresh enough, until every index is settled. */
  private async tryLikely(source: BackupSource, queries: readonly IndexQuery[]): Promise<void> {
    const { reader, lists } = source;
    const after = (query: IndexQuery): number => Math.max(this.floorOf(query), query.freshSince - 1);
    const isLikelyFor = (query: IndexQuery, entry: Entry): boolean =>
      reader.latestStartOf(entry) > after(query) &&
      (reader.read.has(entry) || reader.names.suggestsAfter(entry, after(query)));
    for (let open = queries.filter((query) => !this.isSettled(query)); open.length > 0; ) {
      const widest = open.reduce((a, b) => (after(b) < after(a) ? b : a));
      const entries = this.candidatesFor(source, [widest], after).filter((entry) => isLikelyFor(widest, entry));
      const hasFetched = await lists.fetchNext(entries);
      const holders = lists.holders(entries, namesIn(open));
      for (const query of open) {
        const pool = holders.get(query.name)?.filter((entry) => isLikelyFor(query, entry)) ?? [];
        await (query.isFinished
          ? this.tryFinished(source, query, pool, after(query))
          : this.search(source, query, pool, after(query)));
      }
      open = hasFetched ? open.filter((query) => !this.isSettled(query)) : [];
    }
  }

  private async tryFinished(
    source: BackupSource,
    query: IndexQuery,
    pool: readonly Entry[],
    after: number,
  ): Promise<void> {
    const { reader } = source;
    const [first] = pool;
    if (first && this.finishedReadsLeft <= 0 && reader.isOpenAfter(first, after)) {
      this.points.set(query.name, { repository: reader.requests.repository, snapshot: first.name });
      return;
    }
    const readBefore = reader.read.size;
    await this.search(source, query, pool, after);
    if (reader.read.size > readBefore && this.isSettled(query)) this.finishedReadsLeft--;
  }

  private async searchThrough(source: BackupSource, queries: readonly IndexQuery[]): Promise<void> {
    const { reader, lists } = source;
    const open = queries.filter((query) => !query.isOptional && !this.isSettled(query));
    if (open.length === 0) return;
    const entries = this.candidatesFor(source, open, (query) => this.floorOf(query));
    await lists.fetchAll(entries);
    const holders = lists.holders(entries, namesIn(open));
    const unlisted = entries.filter((entry) => !lists.of(entry));
    for (const query of open) {
      this.doubt(query, await this.search(source, query, holders.get(query.name) ?? [], this.floorOf(query)));
      const unseen = unlisted.filter((entry) => reader.isOpenAfter(entry, this.floorOf(query)));
      if (unseen.length === 0) continue;
      const mayBeFresh = unseen.some((entry) => reader.names.suggestsAfter(entry, query.freshSince));
      this.doubt(query, mayBeFresh || reader.failure || !reader.names.agreesWithTimes ? 'unknown' : 'by-names');
    }
  }

  private doubt({ name }: IndexQuery, certainty: Certainty): void {
    if (certainty !== 'exact' && this.doubts.get(name) !== 'unknown') this.doubts.set(name, certainty);
  }
}
