import type { Newest, UnreadableSnapshot } from '../cluster/snapshots/snapshot.js';
import { storageFaultOf } from '../cluster/storage-faults.js';
import { DAY } from '../util/duration.js';
import { highestNumberFirst } from './numbering.js';
import type { SearchPlan } from './plan.js';
import type { SnapshotReader } from './reader.js';

// Only a recent snapshot's loss is worth a page, and the age of one that cannot be read has to come from elsewhere.

/** The time filter works from the catalogue: the call fails again only if the snapshot is inside the window. */
export async function dateUnreadable({ requests, unreadable }: SnapshotReader, recentSince: number): Promise<void> {
  for (const { candidate } of requests.product.filtersListings ? unreadable : []) {
    if (candidate.label !== undefined) continue;
    const outcome = await requests.read([candidate.name], { startedSince: recentSince });
    if (outcome.ok) candidate.notAfter = recentSince;
    else if (storageFaultOf(outcome.failure) === 'broken') candidate.notBefore = recentSince;
  }
}

export function describeUnreadable(
  reader: SnapshotReader,
  plan: SearchPlan,
  { good, certain }: Newest,
): UnreadableSnapshot[] {
  const leader = reader.named(good?.name);
  const isWholeRepositoryRecent = reader.candidates.every(
    ({ ruledOut, startedAt = 0 }) => ruledOut || startedAt > plan.recentSince,
  );
  return reader.unreadable.map(({ candidate, cause }) => {
    const { name, series, label, notAfter, notBefore } = candidate;
    // A label may give only the day.
    const latest = notAfter ?? (label === undefined ? undefined : label + DAY);
    const wouldBeNewest =
      !good ||
      (!certain && !reader.failure) ||
      plan.policies.some(({ recordedSuccess }) => recordedSuccess === name) ||
      (label === undefined
        ? leader?.series === series && highestNumberFirst(candidate, leader) < 0
        : label + DAY > good.startedAt);
    const recent =
      notBefore !== undefined ||
      (latest === undefined ? wouldBeNewest || isWholeRepositoryRecent : latest > plan.recentSince);
    return { name, cause, recent, wouldBeNewest };
  });
}
