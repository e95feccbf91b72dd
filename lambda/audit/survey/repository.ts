import { listNames } from '../../util/phrases.js';
import { type Catalogue, parseCatalogue } from '../format/catalogue.js';
import { LIMITS } from '../format/limits.js';
import { BlobError, problemOf, unlessUnreadable } from '../problem.js';
import type { Listing } from '../storage/listing.js';
import type { Storage } from '../storage/storage.js';

export interface Repository {
  readonly root: Listing;
  readonly generation: number;
  readonly catalogue: Catalogue;
}

const CATALOGUE_NAME = /^index-(0|[1-9]\d{0,14})$/;
const REPOSITORY_NAMES = /^(index\.latest|(snap|meta)-.+\.dat|indices\/|tests-.+\/|pending-.+)$/;
const INCIDENTAL_NAMES = /^(\..*|lost\+found\/)$/;

/** Each snapshot and deletion replaces the catalogue, so it can slip past a listing or vanish before it is read. */
const ATTEMPTS = 6;

/** Reads the current catalogue, or returns `known` if that is still the one. */
export async function readRepository(storage: Storage, known?: Repository): Promise<Repository> {
  for (let attempt = 1; ; attempt++) {
    const root = await storage.list(storage.home);
    try {
      const generation = highestGeneration(root);
      const path = root.require(`index-${generation}`);
      if (generation === known?.generation) return known;
      return { root, generation, catalogue: await readCatalogue(storage, path) };
    } catch (error) {
      const { kind } = problemOf(error, storage.home);
      if (attempt === ATTEMPTS || (kind !== 'missing' && kind !== 'denied')) throw error;
    }
  }
}

async function readCatalogue(storage: Storage, path: string): Promise<Catalogue> {
  try {
    return parseCatalogue(await storage.read(path, LIMITS.catalogueBytes));
  } catch (error) {
    const { kind, detail } = problemOf(error, path);
    throw new BlobError(kind, detail, path);
  }
}

function highestGeneration(root: Listing): number {
  if (root.folders.includes('.encryption-metadata/')) {
    throw new BlobError('unknown_layout', 'is an encrypted repository');
  }
  let highest = -1;
  for (const name of root.sizes.keys()) highest = Math.max(highest, Number(CATALOGUE_NAME.exec(name)?.[1] ?? -1));
  if (highest >= 0) return highest;
  if (root.sizes.has('index')) throw new BlobError('unknown_layout', 'is in the format of Elasticsearch 2 or older');
  const names = [...root.folders, ...root.sizes.keys()].filter((name) => !INCIDENTAL_NAMES.test(name));
  if (names.length === 0) throw new BlobError('missing', 'is empty');
  if (names.some((name) => REPOSITORY_NAMES.test(name))) throw new BlobError('missing', 'has no index-N catalogue');
  throw new BlobError(
    'unknown_layout',
    `is not a snapshot repository, or lacks the base path (it holds ${listNames(names)})`,
  );
}

/** What `index.latest` says. Read before the listing, it is never ahead of a sound repository. */
export async function readHint(storage: Storage): Promise<number | undefined> {
  const bytes = await unlessUnreadable(storage.read(`${storage.home}index.latest`, 8));
  return bytes?.length === 8 ? Number(bytes.readBigInt64BE()) : undefined;
}
