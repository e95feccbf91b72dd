import pLimit from 'p-limit';
import type { StoredSnapshot } from '../facts.js';
import type { CatalogueIndex } from '../format/catalogue.js';
import { type DataFile, isInline, parseFileList, partsOf } from '../format/shard-files.js';
import { isDamage, type Problem, problemOf } from '../problem.js';
import type { Listing } from '../storage/listing.js';
import type { Pass } from './pass.js';

interface Shard {
  readonly index: CatalogueIndex;
  readonly number: number;
  readonly folder: string;
  readonly snapshots: readonly StoredSnapshot[];
}

interface OpenShard extends Shard {
  readonly listing: Listing;
  /** The names that the snapshots refer to, without part numbers. */
  readonly needed: Set<string>;
  readonly toRead: Map<string, { readonly file: DataFile; readonly snapshots: StoredSnapshot[] }>;
  blame(snapshots: readonly StoredSnapshot[], problem: Problem): void;
}

/** Folders with more files than this are held in memory one at a time. */
const LARGE_SHARD_FILES = 3000;

export async function inspectShard(pass: Pass, shard: Shard): Promise<void> {
  const blame: OpenShard['blame'] = (snapshots, problem) =>
    pass.tally.record(snapshots, problem, { part: 'index', index: shard.index.name });
  let leaveSlot: (() => void) | undefined;
  try {
    const listing = await pass.storage.list(shard.folder, async ({ sizes }) => {
      if (sizes.size > LARGE_SHARD_FILES) leaveSlot ??= await takeLargeShardSlot(pass);
    });
    await inspectFiles(pass, { ...shard, listing, needed: new Set(), toRead: new Map(), blame });
  } catch (error) {
    blame(shard.snapshots, problemOf(error, shard.folder));
  } finally {
    leaveSlot?.();
  }
}

function takeLargeShardSlot({ largeShardSlot }: Pass): Promise<() => void> {
  return new Promise((taken) => largeShardSlot(() => new Promise<void>((leave) => taken(leave))));
}

async function inspectFiles(pass: Pass, shard: OpenShard): Promise<void> {
  const { storage, tally } = pass;
  const inTurn = pLimit(storage.concurrency);
  await inTurn.map(shard.snapshots, (snapshot) => inspectFileList(pass, shard, snapshot));
  if (pass.readsData) {
    await inTurn.map(shard.toRead.values(), ({ file, snapshots }) => readData(pass, shard, file, snapshots));
    return;
  }
  for (const { file } of shard.toRead.values()) pass.progress.expect(file.length);
  await inspectShardCatalogue(pass, shard);
  if (pass.countUnreferenced) {
    tally.unreferencedBytes += shard.listing.bytesOf((name) => !shard.needed.has(name.replace(/\.part\d+$/, '')));
  }
  tally.tiered ||= shard.listing.tiered;
  if (!storage.late) tally.coverage.shards++;
  pass.progress.showCoverage(pass.activity, tally.coverage);
}

async function inspectFileList(pass: Pass, shard: OpenShard, snapshot: StoredSnapshot): Promise<void> {
  const { storage, tally, sample, forecast } = pass;
  const name = `snap-${snapshot.uuid}.dat`;
  shard.needed.add(name);
  forecast?.note(shard.listing, name);
  try {
    for (const file of parseFileList(await storage.readListed(shard.listing, name))) {
      tally.partOf(snapshot, shard.index.name).bytes += file.length;
      if (isInline(file)) continue;
      if (!shard.needed.has(file.name)) {
        shard.needed.add(file.name);
        tally.coverage.files++;
        tally.coverage.bytes += file.length;
        if (shard.listing.entries) for (const part of partsOf(file)) forecast?.note(shard.listing, part.name, true);
      }
      const problem = firstProblem(shard.listing, file);
      if (problem) shard.blame([snapshot], problem);
      else if (sample?.(file.name)) queueForReading(shard, file, snapshot);
    }
  } catch (error) {
    shard.blame([snapshot], problemOf(error, shard.folder + name));
  }
}

function firstProblem(listing: Listing, file: DataFile): Problem | undefined {
  for (const part of partsOf(file)) {
    const problem = listing.problemWith(part.name, part.size);
    if (problem) return problem;
  }
  return undefined;
}

function queueForReading({ toRead }: OpenShard, file: DataFile, snapshot: StoredSnapshot): void {
  const entry = toRead.get(file.name) ?? { file, snapshots: [] };
  entry.snapshots.push(snapshot);
  toRead.set(file.name, entry);
}

async function readData(pass: Pass, shard: OpenShard, file: DataFile, snapshots: StoredSnapshot[]): Promise<void> {
  const paths = [...partsOf(file)].map(({ name }) => shard.folder + name);
  const reach = pass.progress.startFile(file.length);
  try {
    (await pass.storage.checkData(paths, file.length, reach)).verifyData(file.checksum);
  } catch (error) {
    // The checksum covers all parts together, so it cannot say which one is wrong.
    const problem = problemOf(error, shard.folder + file.name + (paths.length > 1 ? '.part*' : ''));
    shard.blame(snapshots, problem);
    if (!isDamage(problem.kind)) return;
    pass.tally.suspects.add(file.name);
  }
  pass.tally.coverage.filesRead++;
  pass.tally.coverage.bytesRead += file.length;
  reach(file.length);
}

/** No restore reads `index-<gen>`, but the next snapshot and the next deletion do. */
async function inspectShardCatalogue({ storage, tally }: Pass, shard: OpenShard): Promise<void> {
  const { index, number } = shard;
  const name = index.shardCatalogues[number];
  if (name === undefined) return;
  shard.needed.add(name);
  try {
    await storage.verifyListed(shard.listing, name, 'snapshots');
  } catch (error) {
    tally.bookkeeping.push({
      ...problemOf(error, shard.folder + name),
      shard: { index: index.name, number, file: name },
    });
  }
}
