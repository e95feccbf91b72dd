import { storageFaultOf } from '../cluster/storage-faults.js';
import { DAY } from '../util/duration.js';
import { compareNames, type Entry } from './entries.js';
import type { Found } from './find-newest.js';
import type { SnapshotReader } from './reader.js';

export interface UnreadableSnapshot {
  readonly name: string;
  readonly cause: string;
  /** Or else old, or of an age that nothing tells. */
  readonly recent: boolean;
  /** It may be newer than any good one. */
  readonly wouldBeNewest: boolean;
}

/**
 * Only a recent snapshot's loss is worth a page. The age of one that cannot be read comes from the server's filter,
 * from an earlier run, or as a last resort from its name. `recorded` are the names that policies call their newest.
 */
export async function describeUnreadable(
  reader: SnapshotReader,
  newest: Found,
  recentSinceOf: (entry: Entry) => number,
  recorded: readonly (string | undefined)[] = [],
): Promise<UnreadableSnapshot[]> {
  const good = newest.snapshot;
  const leader = reader.named(good?.name);
  const described: UnreadableSnapshot[] = [];
  for (const [entry, cause] of reader.unreadable) {
    const recentSince = recentSinceOf(entry);
    const areOthersRecent = reader.entries.every(
      (other) => reader.exclusionOf(other) || (reader.read.get(other)?.startedAt ?? 0) > recentSince,
    );
    // A name may give only the day.
    const start = entry.rememberedStart ?? (entry.timeInName && entry.timeInName + DAY);
    const wouldBeNewest =
      !good ||
      (newest.certainty === 'unknown' && !reader.failure) ||
      recorded.includes(entry.name) ||
      (start ? start > good.startedAt : leader?.pattern === entry.pattern && compareNames(entry, leader) > 0);
    const guess = start ? start > recentSince : wouldBeNewest || areOthersRecent;
    described.push({
      name: entry.name,
      cause,
      wouldBeNewest,
      recent: (await isRecent(entry, reader, recentSince)) ?? guess,
    });
  }
  return described;
}

/** The time filter works from the catalogue, so the read fails again only if the snapshot is inside the window. */
async function isRecent(entry: Entry, reader: SnapshotReader, startedSince: number): Promise<boolean | undefined> {
  if (reader.latestStartOf(entry) < startedSince) return false;
  if (!reader.requests.product.filtersListings) return undefined;
  const outcome = await reader.requests.read([entry.name], { startedSince });
  return outcome.ok ? false : storageFaultOf(outcome.failure) === 'broken' || undefined;
}
