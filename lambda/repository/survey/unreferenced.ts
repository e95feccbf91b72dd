import type { CatalogueIndex } from '../format/catalogue.js';
import { unlessUnreadable } from '../problem.js';
import type { Listing } from '../storage/listing.js';
import type { Pass } from './pass.js';

/** An index's folder holds shard folders, and nothing lies deeper. */
const INDEX_DEPTH = 1;

/** Leftovers at the top, and whole indices that the catalogue has forgotten. Other folders may be other repositories. */
export async function unreferencedInRoot(pass: Pass): Promise<void> {
  const { root, catalogue, generation } = pass;
  const needed = new Set(catalogue.snapshots.flatMap(({ uuid }) => [`snap-${uuid}.dat`, `meta-${uuid}.dat`]));
  needed.add('index.latest').add(`index-${generation}`);
  pass.tally.unreferencedBytes += root.bytesOf((name) => !needed.has(name));

  const known = new Set(catalogue.indices.map(({ id }) => `${id}/`));
  const indices = await listIfPossible(pass, `${root.folder}indices/`);
  const forgotten = indices?.folders.filter((name) => !known.has(name)) ?? [];
  await pass.shardSlot.map(forgotten, (name) => countFolder(pass, `${root.folder}indices/${name}`, INDEX_DEPTH));
}

/** Old metadata, and what failed shards left behind. The `walked` shards have counted their own folders. */
export async function unreferencedInIndex(
  pass: Pass,
  index: CatalogueIndex,
  listing: Listing,
  walked: ReadonlySet<number>,
): Promise<void> {
  if (pass.tally.mountedIndices.has(index.name)) return;
  const needed = new Set(index.snapshots.map((uuid) => pass.catalogue.indexMetadataFile(uuid, index.id)));
  pass.tally.unreferencedBytes += listing.bytesOf((name) => !needed.has(name));
  for (const name of listing.folders) {
    const shard = Number.parseInt(name, 10);
    if (!walked.has(shard)) await countFolder(pass, listing.folder + name, 0, index.shardCatalogues[shard]);
  }
}

async function countFolder(pass: Pass, folder: string, depth: number, except?: string): Promise<void> {
  const listing = await listIfPossible(pass, folder);
  pass.tally.unreferencedBytes += listing?.bytesOf((name) => name !== except) ?? 0;
  if (depth > 0) for (const name of listing?.folders ?? []) await countFolder(pass, folder + name, depth - 1);
}

/** The total is only information, so a folder that cannot be listed voids it and changes no verdict. */
async function listIfPossible({ storage, tally }: Pass, folder: string): Promise<Listing | undefined> {
  const listing = await unlessUnreadable(storage.list(folder));
  if (!listing) tally.unreferencedBytes = Number.NaN;
  return listing;
}
