import { listNames } from '../../util/phrases.js';
import { type Catalogue, parseCatalogue } from '../format/catalogue.js';
import { LIMITS } from '../format/limits.js';
import { BlobError, problemOf, unlessUnreadable } from '../problem.js';
import type { Listing } from '../storage/listing.js';
import type { Storage } from '../storage/storage.js';

export interface StoredRepository {
  readonly root: Listing;
  readonly generation: number;
  readonly catalogue: Catalogue;
}

const ENCRYPTION_FOLDER = '.encryption-metadata/';
const CATALOGUE_NAME = /^index-(0|[1-9]\d{0,14})$/;
const REPOSITORY_NAMES = /^(index\.latest|(snap|meta)-.+\.dat|indices\/|tests-.+\/|pending-.+)$/;
const INCIDENTAL_NAMES = /^(\..*|lost\+found\/)$/;

/** Each snapshot and deletion replaces the catalogue, so it can slip past a listing or vanish before it is read. */
const ATTEMPTS = 6;

/** Reads the current catalogue, or returns `known` if that is still the one. */
export async function readRepository(storage: Storage, known?: StoredRepository): Promise<StoredRepository> {
  const tried = new Set<number>();
  for (let attempt = 1; ; attempt++) {
    const root = await storage.list(storage.home);
    let failure = whyNoCatalogue(root);
    for await (const generation of candidates(storage, root)) {
      if (generation === known?.generation) return known;
      tried.add(generation);
      const name = `index-${generation}`;
      try {
        return {
          root,
          generation,
          catalogue: parseCatalogue(await storage.readListed(root, name, LIMITS.catalogueBytes)),
        };
      } catch (error) {
        const { kind, detail, path } = problemOf(error, root.folder + name);
        failure = new BlobError(kind, detail, path);
        if (!mayPass(failure)) break;
      }
    }
    if (!mayPass(failure)) throw failure;
    if (attempt < ATTEMPTS) continue;
    // A repository at rest names two at most: one in the listing, and one in index.latest.
    throw tried.size > 2
      ? new BlobError('unreadable', 'had its catalogue replaced each time before it could be read')
      : failure;
  }
}

function mayPass({ kind }: BlobError): boolean {
  return kind === 'missing' || kind === 'denied';
}

/** The highest N in the listing. A long listing can outlast that catalogue, and `index.latest` then names the next. */
async function* candidates(storage: Storage, root: Listing): AsyncGenerator<number> {
  if (root.folders.includes(ENCRYPTION_FOLDER)) return;
  let highest = -1;
  for (const name of root.sizes.keys()) highest = Math.max(highest, Number(CATALOGUE_NAME.exec(name)?.[1] ?? -1));
  if (highest >= 0) yield highest;
  const hinted = (await readHint(storage)) ?? -1;
  if (hinted > highest) yield hinted;
}

/** What the folder is, should it have no catalogue. */
function whyNoCatalogue(root: Listing): BlobError {
  if (root.folders.includes(ENCRYPTION_FOLDER)) return new BlobError('unknown_layout', 'is an encrypted repository');
  if (root.sizes.has('index'))
    return new BlobError('too_old', 'is in the format of Elasticsearch 2 or older, which is too old');
  const names = [...root.folders, ...root.sizes.keys()].filter((name) => !INCIDENTAL_NAMES.test(name));
  if (names.length === 0) return new BlobError('missing', 'is empty');
  if (names.some((name) => REPOSITORY_NAMES.test(name))) return new BlobError('missing', 'has no index-N catalogue');
  return new BlobError(
    'unknown_layout',
    `is not a snapshot repository, or lacks the base path (it holds ${listNames(names)})`,
  );
}

/** What `index.latest` says. Read before the listing, it is never ahead of a sound repository. */
export async function readHint(storage: Storage): Promise<number | undefined> {
  const bytes = await unlessUnreadable(storage.read(`${storage.home}index.latest`, 8));
  return bytes?.length === 8 ? Number(bytes.readBigInt64BE()) : undefined;
}
