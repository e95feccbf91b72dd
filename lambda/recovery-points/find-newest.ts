import type { Snapshot } from '../cluster/snapshots/snapshot.js';
import { type Candidate, isUnread, mayHaveStartedAfter } from './candidates.js';
import { countsUpward, MANY, samplesOf } from './numbering.js';
import type { SnapshotReader } from './reader.js';
import { ruleOutEmpty } from './screening.js';
import { markNotAfter, readSince, widenWindow } from './time-window.js';

/** One question to a repository: which is the newest of these that we would accept? */
export interface Quest {
  /** Asked anew each round, since reading reveals whose snapshots a series holds. */
  scope(): readonly Candidate[];
  accepts(snapshot: Snapshot): boolean;
  /** With this answer the verdict is OK, and a newer one could only sharpen the age. */
  reassures(best: Snapshot | undefined): boolean;
  /** A policy's record says that this one is no newer than the snapshot that it names. */
  isVouchedFor(candidate: Candidate): boolean;
  /** Any of the newest day's will do, where names give no finer order. */
  readonly isRough?: boolean;
  /** How many reads a reassuring answer may cost. */
  readonly allowance: number;
  /** Only what started later matters. */
  readonly after?: number;
  readonly policy?: string;
  readonly now: number;
}

const MAX_UNFILTERED_BATCH = 50;

/** Reads until no unread snapshot may be newer than the best so far. Returns whether it got that far. */
export function findNewest(reader: SnapshotReader, quest: Quest): Promise<boolean> {
  return new Search(reader, quest).run();
}

class Search {
  private round = 0;
  private hasTriedWindow = false;
  private readonly readBefore: number;
  private readonly screenedAgainst = new Set<Snapshot>();
  private readonly passedOver = new Set<Candidate>();
  private readonly hasFilters: boolean;

  constructor(
    private readonly reader: SnapshotReader,
    private readonly quest: Quest,
  ) {
    this.readBefore = reader.read.length;
    this.hasFilters = reader.requests.product.filtersListings;
  }

  async run(): Promise<boolean> {
    const { reader, quest } = this;
    for (; ; this.round++) {
      const best = reader.snapshots().find((snapshot) => quest.accepts(snapshot));
      const floor = Math.max(best?.startedAt ?? 0, quest.after ?? 0);
      const reassured = quest.reassures(best);
      const open = this.stillOpen(floor, reassured);
      if (open.length === 0) return true;
      if (reader.hasGivenUp) return false;
      const mayStop = reassured && this.isLikelyNewest(reader.named(best?.name), open);
      if (mayStop && this.spare <= 0) return true;
      await this.narrow(open, floor, mayStop ? this.spare : MAX_UNFILTERED_BATCH);
    }
  }

  private get spare(): number {
    return this.quest.allowance - (this.reader.read.length - this.readBefore);
  }

  private stillOpen(floor: number, reassured: boolean): Candidate[] {
    const newer = mayHaveStartedAfter(this.quest.scope(), this.reader.read, floor, !reassured);
    const open = newer.filter((candidate) => !this.passedOver.has(candidate));
    // A record is taken on trust only where checking it would be dear.
    const isFree = this.hasFilters && (this.reader.requests.product.combinesFilters || !this.isSharedWithOthers(open));
    return isFree || open.length <= this.spare ? open : open.filter((candidate) => !this.quest.isVouchedFor(candidate));
  }

  /** A lucky pick among names in no order is fresh enough for the verdict, but would report a wrong age. */
  private isLikelyNewest(leader: Candidate | undefined, open: readonly Candidate[]): boolean {
    if (!leader || this.quest.isVouchedFor(leader)) return true;
    if (leader.label !== undefined) return this.quest.isRough || !open.some(({ series }) => series === leader.series);
    return countsUpward(this.quest.scope().filter(({ series }) => series === leader.series));
  }

  /** Takes at least one candidate out of `open`, or changes strategy, by the cheapest means that the server has. */
  private async narrow(open: readonly Candidate[], floor: number, maxReads: number): Promise<void> {
    const { reader, quest } = this;
    const empty = reader
      .snapshots()
      .find((snapshot) => snapshot.startedAt > floor && reader.named(snapshot.name)?.ruledOut === 'empty');
    if (empty && open[0]?.state === 'SUCCESS' && !this.screenedAgainst.has(empty)) {
      this.screenedAgainst.add(empty);
      return ruleOutEmpty(reader, open, empty);
    }
    if (this.hasFilters && this.isSharedWithOthers(open)) return this.narrowByPolicy(open, floor);
    const ties = leadingTies(open);
    const isVouched = ties.every((candidate) => quest.isVouchedFor(candidate));
    const samples = ties.length > MANY && !isVouched ? this.samplesFor(ties) : [];
    if (samples.length > 0) return reader.readEach(samples);
    if (this.hasFilters && floor > 0) return this.narrowByTime(ties, floor, isVouched);
    return reader.readEach(ties.slice(0, this.hasFilters ? 1 : Math.min(2 ** this.round, maxReads)));
  }

  private samplesFor([first]: readonly Candidate[]): Candidate[] {
    return samplesOf(this.quest.scope().filter(({ label }) => label === first?.label)).filter(isUnread);
  }

  private async narrowByTime(ties: readonly Candidate[], floor: number, isVouched: boolean): Promise<void> {
    const { reader, quest } = this;
    if (ties.length > MANY && !this.hasTriedWindow) {
      this.hasTriedWindow = true;
      const expectsNone = isVouched || countsUpward(quest.scope().filter(({ series }) => series === ties[0]?.series));
      await (expectsNone ? readSince(reader, ties, floor) : widenWindow(reader, ties, floor, quest.now));
      return;
    }
    // Only one that beats the best so far is read, which in slowly growing batches happens about log(n) times.
    // That takes an order that has nothing to do with time, and a uuid gives one.
    const batch = isVouched
      ? ties
      : ties.toSorted((a, b) => (a.uuid < b.uuid ? 1 : -1)).slice(0, Math.ceil(1.25 ** this.round));
    await reader.readEach(batch, { startedSince: floor + 1 });
    if (!reader.hasGivenUp) markNotAfter(batch, floor);
  }

  /** Other snapshots go by the same names as this policy's, so only the policy filter keeps them from being read. */
  private isSharedWithOthers([next]: readonly Candidate[]): boolean {
    const { policy } = this.quest;
    const isNamedAlike = (other: Candidate): boolean =>
      other.series === next?.series || (other.label ?? next?.label) === undefined;
    return (
      policy !== undefined &&
      this.quest
        .scope()
        .some((other) => other.startedAt !== undefined && other.policy !== policy && isNamedAlike(other))
    );
  }

  private async narrowByPolicy(open: readonly Candidate[], floor: number): Promise<void> {
    const { reader, quest } = this;
    const batch = open.slice(0, Math.ceil(1.5 ** this.round));
    const startedSince = reader.requests.product.combinesFilters && floor > 0 ? floor + 1 : undefined;
    await reader.readEach(batch, { policy: quest.policy, startedSince });
    if (!reader.hasGivenUp) for (const candidate of batch) this.passedOver.add(candidate);
  }
}

/** The first few, as far as nothing puts them in order. Reading them may rule out all the others. */
function leadingTies(open: readonly Candidate[]): readonly Candidate[] {
  const [first] = open;
  const end = open.findIndex(({ label, notAfter }) => label !== first?.label || notAfter !== first?.notAfter);
  return end < 0 ? open : open.slice(0, end);
}
