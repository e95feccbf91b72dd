import type { Catalogue, CatalogueIndex } from '../format/catalogue.js';
import { PATH_TYPES, type Placement, parsePathFile, shardFolder } from '../format/shard-paths.js';
import { BlobError, unlessUnreadable } from '../problem.js';
import type { Storage } from '../storage/storage.js';

export interface ShardLocator {
  placement(index: CatalogueIndex): Promise<Placement>;
  /** Resolves to a function from a shard's number to its folder. */
  folders(index: CatalogueIndex): Promise<(shard: number) => string>;
}

const PATH_FILES = 'snapshot_shard_paths/';
const PATH_FILES_TO_READ = 3;
const SHARDS_TO_PROBE = 16;

export function shardLocator(storage: Storage, catalogue: Catalogue): ShardLocator {
  const placements = new Map<number, Promise<Placement>>([
    [PATH_TYPES.fixed, Promise.resolve({ root: storage.home, base: '', prefix: '' })],
  ]);
  const placement = ({ pathType }: CatalogueIndex): Promise<Placement> => {
    const sameType = (other: CatalogueIndex): boolean => other.pathType === pathType;
    const found = placements.get(pathType) ?? findPlacement(storage, pathType, catalogue.indices.filter(sameType));
    placements.set(pathType, found);
    return found;
  };
  return {
    placement,
    async folders(index) {
      const found = await placement(index);
      return (shard) => shardFolder(found, index, shard);
    },
  };
}

/** A hashed path depends on where the base path starts and on a node setting, so each guess is tried on real shards. */
async function findPlacement(storage: Storage, pathType: number, indices: CatalogueIndex[]): Promise<Placement> {
  if (pathType !== PATH_TYPES.hashedPrefix && pathType !== PATH_TYPES.hashedInfix) {
    throw new BlobError(
      'unknown_layout',
      `keeps shards under a path type that is not known (${pathType})`,
      storage.home,
    );
  }
  const recorded = await recordedPlacements(storage, pathType, indices);
  let refusal: unknown;
  for (const placement of [...recorded, ...everySplit(storage.home)]) {
    try {
      if (await holdsShards(storage, placement, indices)) return placement;
    } catch (error) {
      refusal ??= error;
    }
  }
  // Nothing is where the repository's own record says, so the shards are lost, or the audit is refused there too.
  const trusted = recorded.find(({ root, base }) => root + base === storage.home);
  if (trusted) return trusted;
  const detail = `keeps shards under hashed paths, which neither ${PATH_FILES} nor the folders above it lead to`;
  throw refusal ?? new BlobError('unknown_layout', detail, storage.home);
}

async function recordedPlacements(storage: Storage, pathType: number, indices: CatalogueIndex[]): Promise<Placement[]> {
  const ids = new Set(indices.map(({ id }) => id));
  const listing = await storage.list(storage.home + PATH_FILES);
  const isOfThisType = (name: string): boolean => ids.has(name.replace(/^snapshot_path_/, '').split('.')[0] ?? '');
  const placements: Placement[] = [];
  for (const name of [...listing.sizes.keys()].filter(isOfThisType).slice(0, PATH_FILES_TO_READ)) {
    const bytes = await unlessUnreadable(storage.read(listing.folder + name));
    const hint = bytes && parsePathFile(bytes, pathType);
    if (!hint) continue;
    const split = everySplit(storage.home).find(({ base }) => depthOf(base) === depthOf(hint.base));
    if (split) placements.push({ ...hint, root: split.root });
  }
  return placements;
}

function depthOf(folder: string): number {
  return folder.split('/').length;
}

/** Every way to read the repository's folder as a storage root and a base path, the shortest base first. */
function everySplit(home: string): Placement[] {
  const ends = [...home.matchAll(/\//g)].map(({ index }) => index + 1);
  const cuts = home.startsWith('/') ? ends : [0, ...ends];
  return cuts.reverse().map((cut) => ({ root: home.slice(0, cut), base: home.slice(cut), prefix: '' }));
}

async function holdsShards(storage: Storage, placement: Placement, indices: CatalogueIndex[]): Promise<boolean> {
  const shards = indices.flatMap((index) =>
    index.shardCatalogues.flatMap((file, shard) => (file ? [{ index, shard }] : [])),
  );
  for (const { index, shard } of shards.slice(0, SHARDS_TO_PROBE)) {
    if ((await storage.list(shardFolder(placement, index, shard))).sizes.size > 0) return true;
  }
  return false;
}
