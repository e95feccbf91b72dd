import pLimit from 'p-limit';
import { isGoodSnapshot } from '../../recovery-points/good-snapshot.js';
import type { Snapshot } from '../facts.js';
import type { Catalogue, CatalogueSnapshot } from '../format/catalogue.js';
import { looksEncrypted } from '../format/frame.js';
import { parseSnapshotInfo, type SnapshotInfo } from '../format/metadata.js';
import { BlobError, type Problem, problemOf } from '../problem.js';
import { newestFirst } from '../selection.js';
import type { Storage } from '../storage/storage.js';
import type { Repository } from './repository.js';

const ENCRYPTED = 'is encrypted or in an unknown format, like the record of every other snapshot';

/** Reads each snapshot's own record, `snap-<uuid>.dat`, unless it is among the `known`. Returns them newest first. */
export async function readSnapshots(
  storage: Storage,
  { root, catalogue }: Repository,
  known: readonly Snapshot[],
): Promise<Snapshot[]> {
  const alreadyRead = new Map(known.flatMap((snapshot) => (snapshot.obstacle ? [] : [[snapshot.uuid, snapshot]])));
  const indexCounts = countIndices(catalogue);
  let encrypted = 0;
  const read = async (entry: CatalogueSnapshot): Promise<Snapshot> => {
    const name = `snap-${entry.uuid}.dat`;
    try {
      const bytes = await storage.read(root.require(name));
      if (looksEncrypted(bytes)) encrypted++;
      const info = parseSnapshotInfo(bytes);
      if (info.uuid !== entry.uuid) throw new BlobError('corrupt', 'is the record of another snapshot');
      const detail = whyNotFollowed(info, indexCounts.get(entry.uuid) ?? 0);
      return summarize(entry, info, detail ? { kind: 'unknown_layout', path: root.folder + name, detail } : undefined);
    } catch (error) {
      return unread(entry, problemOf(error, root.folder + name));
    }
  };
  const snapshots = await pLimit(storage.concurrency).map(
    catalogue.snapshots,
    (entry) => alreadyRead.get(entry.uuid) ?? read(entry),
  );
  return (encrypted === snapshots.length ? snapshots.map(asEncrypted) : snapshots).sort(newestFirst);
}

function countIndices({ indices }: Catalogue): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { snapshots } of indices) {
    for (const uuid of snapshots) counts.set(uuid, (counts.get(uuid) ?? 0) + 1);
  }
  return counts;
}

function whyNotFollowed({ shallow, state, indices }: SnapshotInfo, indicesInCatalogue: number): string | undefined {
  if (shallow) return "describes a shallow copy, whose data is in OpenSearch's remote store";
  // The catalogue has no checksum, and an index that it leaves out would otherwise pass unseen.
  if (state !== 'SUCCESS' || indices.length <= indicesInCatalogue) return undefined;
  return `names ${indices.length} indices, but the catalogue leads to only ${indicesInCatalogue}`;
}

/** Keeps nothing that grows with the number of indices, since there can be thousands of snapshots. */
function summarize(entry: CatalogueSnapshot, info: SnapshotInfo, obstacle: Problem | undefined): Snapshot {
  const traits = { ...info, name: entry.name };
  return {
    ...entry,
    state: info.state,
    startedAt: info.startedAt,
    policy: info.policy,
    good: isGoodSnapshot(traits),
    goodForState: isGoodSnapshot(traits, ['-*']),
    needsGlobalState: info.includesGlobalState || info.hasDataStreams || info.featureIndices.length > 0,
    failedShards: info.failedShards,
    sizeInBytes: info.shallow ? undefined : info.sizeInBytes,
    obstacle,
  };
}

function unread(entry: CatalogueSnapshot, obstacle: Problem): Snapshot {
  return {
    ...entry,
    good: false,
    goodForState: false,
    needsGlobalState: false,
    failedShards: [],
    sizeInBytes: undefined,
    obstacle,
  };
}

function asEncrypted(snapshot: Snapshot): Snapshot {
  return unread(snapshot, { kind: 'unknown_layout', path: snapshot.obstacle?.path ?? '', detail: ENCRYPTED });
}
