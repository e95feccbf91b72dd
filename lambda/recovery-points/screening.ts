import { asManyAsFit } from '../cluster/snapshots/requests.js';
import type { Snapshot } from '../cluster/snapshots/snapshot.js';
import { namesIn } from '../util/phrases.js';
import type { Entry } from './entries.js';
import type { SnapshotReader } from './reader.js';
import { TIER_NAMINGS } from './tiers.js';

// The catalogue knows each snapshot's indices, so it can rule out many snapshots that are like one that was read.

/** Once one snapshot with a tool's naming has proved to be a tier snapshot, so are the others that hold one index. */
export async function excludeTierSnapshots(reader: SnapshotReader): Promise<void> {
  const suspects = reader.entries.filter(({ isNamedLikeTier }) => isNamedLikeTier);
  for (const { pattern, wildcard, fits } of TIER_NAMINGS) {
    const alike = suspects.filter(({ name }) => pattern.test(name));
    const open = alike.filter((entry) => reader.isOpenAfter(entry, 0));
    const isProved = (): boolean => alike.some((entry) => reader.exclusionOf(entry) === 'tier');
    if (!isProved()) await reader.readEach(open.slice(0, 1));
    if (open.length === 0 || !isProved() || reader.hasGivenUp) continue;
    const lists = await reader.listIndices([wildcard]);
    for (const entry of open) {
      const [index, other] = lists?.get(entry.name) ?? [];
      if (index !== undefined && other === undefined && fits(entry.name, index)) reader.exclude(entry, 'tier');
    }
  }
}

/** Those at the start of the list that hold no more than an empty snapshot does. */
export async function findEmptyRun(
  reader: SnapshotReader,
  entries: readonly Entry[],
  empty: Snapshot,
): Promise<Entry[]> {
  const found: Entry[] = [];
  while (found.length < entries.length) {
    const batch = asManyAsFit(entries.slice(found.length), Math.min(8 + found.length, reader.snapshotsPerReply));
    const lists = await reader.listIndices(namesIn(batch));
    const alike = batch.filter(({ name }) => lists?.get(name)?.every((index) => empty.indices.includes(index)));
    found.push(...alike);
    if (alike.length < batch.length) break;
  }
  return found;
}
