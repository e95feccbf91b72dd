import pLimit from 'p-limit';
import { isRestorable } from '../../recovery-points/without-cluster.js';
import { addTo } from '../../util/group-by.js';
import { GLOBAL_STATE, type StoredSnapshot } from '../facts.js';
import type { CatalogueIndex } from '../format/catalogue.js';
import { type IndexMetadata, parseIndexMetadata } from '../format/index-metadata.js';
import { BlobError, type Problem, problemOf } from '../problem.js';
import { rotatedForDay } from '../sample.js';
import type { Listing } from '../storage/listing.js';
import { inspectShard } from './inspect-shard.js';
import { followMounts } from './mounts.js';
import type { Pass, Site } from './pass.js';
import type { Selection } from './selection.js';
import { Tally } from './tally.js';
import { unreferencedInIndex, unreferencedInRoot } from './unreferenced.js';

type PassOptions = Pick<Pass, 'activity' | 'readsData' | 'countUnreferenced' | 'forecast'>;

/** Follows the selection to its files. A shard's folder is listed once, however many snapshots share it. */
export async function inspectSnapshots(site: Site, selection: Selection, options: PassOptions): Promise<Tally> {
  const { concurrency } = site.storage;
  const tally = new Tally();
  const pass: Pass = { ...site, ...options, tally, shardSlot: pLimit(concurrency), largeShardSlot: pLimit(1) };
  const followed = followedIn(site, selection);
  for (const snapshot of followed) {
    tally.of(snapshot).isComplete = selection.hasWhole(snapshot.uuid);
    for (const index of snapshot.lostIndices.filter((lost) => selection.hasPart(snapshot.uuid, lost))) {
      tally.record([snapshot], catalogueFault(site, 'has lost its entry'), { part: 'index', index });
    }
  }
  const withState = followed.filter(({ uuid }) => !pass.readsData && selection.hasPart(uuid, GLOBAL_STATE));
  await pLimit(concurrency).map(withState, (snapshot) => inspectGlobalState(pass, snapshot));
  await inspectIndices(pass, selection);
  await followMounts(pass, inspectIndices);
  if (pass.countUnreferenced) await unreferencedInRoot(pass);
  return tally;
}

function followedIn({ snapshots }: Site, selection: Selection): StoredSnapshot[] {
  return snapshots.filter(
    (snapshot) => selection.hasAnyOf(snapshot.uuid) && !snapshot.obstacle && isRestorable(snapshot),
  );
}

function catalogueFault({ root, generation }: Site, detail: string): Problem {
  return { kind: 'corrupt', path: `${root.folder}index-${generation}`, detail };
}

async function inspectIndices(pass: Pass, selection: Selection): Promise<void> {
  const { catalogue, storage, tally } = pass;
  const byUuid = new Map(followedIn(pass, selection).map((snapshot) => [snapshot.uuid, snapshot]));
  const holdersOf = ({ name, snapshots }: CatalogueIndex): StoredSnapshot[] =>
    snapshots.flatMap((uuid) => (selection.hasPart(uuid, name) && byUuid.get(uuid)) || []);
  const indices = catalogue.indices.filter((index) => holdersOf(index).length > 0);
  tally.coverage.indicesWanted += indices.length;
  await pLimit(storage.concurrency).map(rotatedForDay(indices, Date.now()), async (index) => {
    await inspectIndex(pass, index, holdersOf(index));
    if (!storage.late) tally.coverage.indices++;
  });
}

async function inspectGlobalState({ storage, root, tally }: Pass, snapshot: StoredSnapshot): Promise<void> {
  const name = `meta-${snapshot.uuid}.dat`;
  tally.partOf(snapshot, GLOBAL_STATE);
  try {
    await storage.verifyListed(root, name, 'metadata');
  } catch (error) {
    const problem = problemOf(error, root.folder + name);
    if (snapshot.needsGlobalState) tally.record([snapshot], problem, { part: 'global' });
    else tally.bookkeeping.push({ ...problem, snapshotUuid: snapshot.uuid });
  }
}

async function inspectIndex(pass: Pass, index: CatalogueIndex, snapshots: StoredSnapshot[]): Promise<void> {
  const folder = `${pass.storage.home}indices/${index.id}/`;
  try {
    const listing = await pass.storage.list(folder);
    const shards = await snapshotsByShard(pass, index, listing, snapshots);
    const folderOf = await pass.locate.folders(index);
    await pass.shardSlot.map(shards, ([number, holders]) =>
      inspectShard(pass, { index, number, folder: folderOf(number), snapshots: holders }),
    );
    if (pass.countUnreferenced) await unreferencedInIndex(pass, index, listing, new Set(shards.keys()));
  } catch (error) {
    pass.tally.record(snapshots, problemOf(error, folder), { part: 'index', index: index.name });
  }
}

/** The number of shards comes from the index's metadata: the catalogue's list can be longer or shorter. */
async function snapshotsByShard(
  pass: Pass,
  index: CatalogueIndex,
  listing: Listing,
  snapshots: StoredSnapshot[],
): Promise<Map<number, StoredSnapshot[]>> {
  const reads = new Map<string, Promise<IndexMetadata>>();
  const shards = new Map<number, StoredSnapshot[]>();
  await pLimit(pass.storage.concurrency).map(snapshots, async (snapshot) => {
    const name = pass.catalogue.indexMetadataFile(snapshot.uuid, index.id) ?? 'meta-(not in the catalogue).dat';
    try {
      if (!reads.has(name)) pass.forecast?.note(listing, name);
      const read = reads.get(name) ?? pass.storage.readListed(listing, name).then(parseIndexMetadata);
      reads.set(name, read);
      const metadata = await read;
      if (metadata.name !== index.name) {
        const { kind, detail, path } = catalogueFault(pass, `leads it to the metadata of ${metadata.name}`);
        throw new BlobError(kind, detail, path);
      }
      pass.tally.partOf(snapshot, index.name).metadata = metadata;
      if (metadata.mounted) pass.tally.mountedIndices.add(index.name);
      for (const shard of savedShards(snapshot, index, metadata)) addTo(shards, shard, snapshot);
    } catch (error) {
      pass.tally.record([snapshot], problemOf(error, listing.folder + name), { part: 'index', index: index.name });
    }
  });
  return shards;
}

/** A shard that failed in a PARTIAL snapshot has no files, and a mounted one has no data of its own. */
function savedShards(snapshot: StoredSnapshot, index: CatalogueIndex, { shards, mounted }: IndexMetadata): number[] {
  const failed = new Set(
    snapshot.failedShards.flatMap((failure) => (failure.index === index.name ? failure.shard : [])),
  );
  return mounted ? [] : Array.from({ length: shards }, (_, shard) => shard).filter((shard) => !failed.has(shard));
}
