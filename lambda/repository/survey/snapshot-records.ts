import pLimit from 'p-limit';
import { isGoodSnapshot } from '../../recovery-points/good-snapshot.js';
import { Holdings, misdatedAmong } from '../../recovery-points/without-cluster.js';
import { newestFirst } from '../../util/order.js';
import { namesIn } from '../../util/phrases.js';
import type { StoredSnapshot } from '../facts.js';
import type { Catalogue, CatalogueSnapshot } from '../format/catalogue.js';
import { looksEncrypted } from '../format/frame.js';
import { parseSnapshotInfo, type SnapshotInfo } from '../format/snapshot-info.js';
import { BlobError, type Problem, problemOf } from '../problem.js';
import type { Storage } from '../storage/storage.js';
import type { StoredRepository } from './repository.js';

const ENCRYPTED = 'is encrypted or in an unknown format, like the record of every other snapshot';

/** Reads each snapshot's own record, `snap-<uuid>.dat`, unless it is among the `known`. Returns them newest first. */
export async function readSnapshots(
  storage: Storage,
  { root, catalogue }: StoredRepository,
  known: readonly StoredSnapshot[],
): Promise<StoredSnapshot[]> {
  const alreadyRead = new Map(known.flatMap((snapshot) => (snapshot.obstacle ? [] : [[snapshot.uuid, snapshot]])));
  const indexCounts = countIndices(catalogue);
  const catalogued = new Set(namesIn(catalogue.indices));
  let encrypted = 0;
  const read = async (entry: CatalogueSnapshot): Promise<StoredSnapshot> => {
    const name = `snap-${entry.uuid}.dat`;
    try {
      const bytes = await storage.readListed(root, name);
      if (looksEncrypted(bytes)) encrypted++;
      const info = parseSnapshotInfo(bytes);
      if (info.uuid !== entry.uuid) throw new BlobError('corrupt', 'is the record of another snapshot');
      const lostIndices = info.state === 'SUCCESS' ? info.indices.filter((index) => !catalogued.has(index)) : [];
      const detail = whyNotFollowed(info, entry, (indexCounts.get(entry.uuid) ?? 0) + lostIndices.length);
      const obstacle: Problem | undefined = detail
        ? { kind: 'unknown_layout', path: root.folder + name, detail }
        : undefined;
      return { ...summarize(entry, info), lostIndices, obstacle };
    } catch (error) {
      return unread(entry, problemOf(error, root.folder + name));
    }
  };
  const snapshots = await pLimit(storage.concurrency).map(
    catalogue.snapshots,
    (entry) => alreadyRead.get(entry.uuid) ?? read(entry),
  );
  return (encrypted === snapshots.length ? snapshots.map(asEncrypted) : demoteNonBackups(snapshots)).sort(newestFirst);
}

function demoteNonBackups(snapshots: readonly StoredSnapshot[]): StoredSnapshot[] {
  const backups = snapshots.filter(({ goodForState }) => goodForState);
  const misdated = misdatedAmong(backups, Date.now());
  return snapshots.map((own) => (misdated.has(own) ? { ...own, good: false, goodForState: false } : own));
}

export type StoredHoldings = Holdings<StoredSnapshot>;

/** An index that the catalogue has lost still counts, so that its loss is reported. */
export function holdingsOf(snapshots: readonly StoredSnapshot[], catalogue: Catalogue): StoredHoldings {
  const uuidsByIndex = new Map(catalogue.indices.map((index) => [index.name, index.snapshots]));
  for (const { uuid, lostIndices } of snapshots) {
    for (const index of lostIndices) uuidsByIndex.set(index, [...(uuidsByIndex.get(index) ?? []), uuid]);
  }
  return new Holdings(snapshots, uuidsByIndex);
}

function countIndices({ indices }: Catalogue): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { snapshots } of indices) {
    for (const uuid of snapshots) counts.set(uuid, (counts.get(uuid) ?? 0) + 1);
  }
  return counts;
}

function whyNotFollowed(
  { shallow, state, indices, name }: SnapshotInfo,
  entry: CatalogueSnapshot,
  indicesInCatalogue: number,
): string | undefined {
  if (shallow) return "describes a shallow copy, whose data is in OpenSearch's remote store";
  if ((name ?? entry.name) !== entry.name)
    return `calls the snapshot ${name}, but the catalogue calls it ${entry.name}`;
  // The catalogue has no checksum, and an index that it leaves out would otherwise pass unseen.
  if (state !== 'SUCCESS' || indices.length <= indicesInCatalogue) return undefined;
  return `names ${indices.length} indices, but the catalogue leads to only ${indicesInCatalogue}`;
}

/** Keeps nothing that grows with the number of indices, since there can be thousands of snapshots. */
function summarize(entry: CatalogueSnapshot, info: SnapshotInfo): Omit<StoredSnapshot, 'lostIndices' | 'obstacle'> {
  const traits = { ...info, name: entry.name };
  const hasDataStreams = info.dataStreams.length > 0;
  return {
    ...entry,
    state: info.state,
    startedAt: info.startedAt,
    endedAt: info.endedAt,
    policy: info.policy,
    isClone: info.isClone,
    good: isGoodSnapshot(traits),
    goodForState: isGoodSnapshot(traits, ['-*']),
    includesGlobalState: info.includesGlobalState,
    hasDataStreams,
    needsGlobalState: info.includesGlobalState || hasDataStreams || info.featureIndices.length > 0,
    failedShards: info.failedShards,
    sizeInBytes: info.shallow ? undefined : info.sizeInBytes,
  };
}

function unread(entry: CatalogueSnapshot, obstacle: Problem): StoredSnapshot {
  return {
    ...entry,
    good: false,
    goodForState: false,
    endedAt: undefined,
    isClone: 'no',
    includesGlobalState: false,
    hasDataStreams: false,
    needsGlobalState: false,
    lostIndices: [],
    failedShards: [],
    sizeInBytes: undefined,
    obstacle,
  };
}

function asEncrypted(snapshot: StoredSnapshot): StoredSnapshot {
  return unread(snapshot, { kind: 'unknown_layout', path: snapshot.obstacle?.path ?? '', detail: ENCRYPTED });
}
