import { asManyAsFit } from '../cluster/snapshots/requests.js';
import { namesIn } from '../util/phrases.js';
import type { Entry } from './entries.js';
import type { SnapshotReader } from './reader.js';

/** How many more index names one run may fetch, from all repositories together. */
export interface NameBudget {
  left: number;
}

/** About 90 MB on the wire, and a third of that in memory. */
export function newNameBudget(): NameBudget {
  return { left: 3_000_000 };
}

const FIRST_BATCH = 16;

/** Which indices each snapshot holds. The catalogue tells at no cost in reads, but it can be huge, so it comes in batches. */
export class IndexLists {
  private readonly listed = new Map<Entry, readonly string[]>();

  constructor(
    private readonly reader: SnapshotReader,
    private readonly budget: NameBudget,
  ) {}

  /** Undefined until it has been read or fetched. */
  of(entry: Entry): readonly string[] | undefined {
    const snapshot = this.reader.read.get(entry);
    if (!snapshot) return this.listed.get(entry);
    return snapshot.failedIndices.length > 0 ? [...snapshot.indices, ...snapshot.failedIndices] : snapshot.indices;
  }

  /** Fetches the next few of these. False if there was none to fetch, or it could not. */
  async fetchNext(entries: readonly Entry[]): Promise<boolean> {
    const { reader, listed, budget } = this;
    if (reader.hasGivenUp || (budget.left <= 0 && listed.size > 0)) return false;
    const missing = entries.filter((entry) => !listed.has(entry) && !reader.read.has(entry));
    const batch = asManyAsFit(missing, Math.min(FIRST_BATCH + listed.size, reader.snapshotsPerReply));
    const lists = batch.length > 0 ? await reader.listIndices(namesIn(batch)) : undefined;
    if (!lists) return false;
    for (const entry of batch) {
      const indices = lists.get(entry.name) ?? [];
      listed.set(entry, indices);
      budget.left -= indices.length;
    }
    return true;
  }

  async fetchAll(entries: readonly Entry[]): Promise<void> {
    while (await this.fetchNext(entries));
  }

  /** How many of the entries hold any of the indices. It fetches only until there are `enough`. */
  async countHolders(entries: readonly Entry[], indices: readonly string[], enough: number): Promise<number> {
    const wanted = new Set(indices);
    const count = (): number => entries.filter((entry) => this.of(entry)?.some((index) => wanted.has(index))).length;
    while (count() < enough && (await this.fetchNext(entries)));
    return count();
  }

  /** For each wanted index, those of the entries that are known to hold it, in their order. */
  holders(entries: readonly Entry[], wanted: Iterable<string>): ReadonlyMap<string, Entry[]> {
    const holders = new Map([...wanted].map((index): [string, Entry[]] => [index, []]));
    for (const entry of entries) for (const index of this.of(entry) ?? []) holders.get(index)?.push(entry);
    return holders;
  }
}
