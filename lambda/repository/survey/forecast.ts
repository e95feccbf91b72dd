import { type Problem, problemOf } from '../problem.js';
import type { Threat } from '../storage/bucket.js';
import type { Listing } from '../storage/listing.js';
import type { Storage } from '../storage/storage.js';

/** Tags cost a request for each file, so only the files that a rule would take first are asked. */
const FILES_ASKED_FOR_TAGS = 100;

export interface Strike {
  readonly path: string;
  /** Infinity if the rule reaches the file, and spares it for now. */
  readonly at: number;
}

/** What one threat means for the files that a restore needs. */
export interface Prospect {
  readonly threat: Threat;
  readonly first: Strike | undefined;
  /** Its prefixes take in the files of later snapshots. */
  readonly coversRepository: boolean;
  /** For a rule that goes by tags, where none was found. */
  readonly tagsUnread?: { readonly asked: number; readonly of: number; readonly problem: Problem | undefined };
}

interface Watch {
  readonly threat: Threat;
  readonly limit: number;
  /** The earliest first. */
  readonly strikes: Strike[];
  total: number;
}

/** Holds a bucket's rules against each file that a restore needs, and keeps the first that each would take. */
export class Forecast {
  private readonly watches: readonly Watch[];
  private readonly byFolder = new WeakMap<Listing, readonly Watch[]>();

  constructor(threats: readonly Threat[]) {
    this.watches = threats.map((threat) => ({
      threat,
      limit: goesByTags(threat) ? FILES_ASKED_FOR_TAGS : 1,
      strikes: [],
      total: 0,
    }));
  }

  note(listing: Listing, name: string, isData = false): void {
    const entry = listing.entries?.get(name);
    if (!entry) return;
    const path = listing.folder + name;
    for (const watch of this.watchesOver(listing)) {
      const { threat, strikes, limit } = watch;
      const at = threat.prefixes.some((prefix) => path.startsWith(prefix))
        ? threat.strikesAt({ ...entry, path, isData })
        : undefined;
      if (at === undefined) continue;
      watch.total++;
      // The path settles a tie, so that a message does not depend on which request came back first.
      const place = strikes.findLastIndex((other) => other.at < at || (other.at === at && other.path < path)) + 1;
      if (place < limit) strikes.splice(place, 0, { path, at });
      strikes.length = Math.min(strikes.length, limit);
    }
  }

  /** `leadsToFiles` tells whether a key prefix takes in files that later snapshots will write. */
  prospects(storage: Storage, leadsToFiles: (prefix: string) => boolean): Promise<Prospect[]> {
    const asked = new Map<string, Promise<Threat['tags']>>();
    const tagsOf = (path: string): Promise<Threat['tags']> => {
      const tags = asked.get(path) ?? storage.tags(path);
      asked.set(path, tags);
      return tags;
    };
    return Promise.all(
      this.watches.map(async (watch) => {
        const { threat, strikes } = watch;
        return goesByTags(threat)
          ? { threat, coversRepository: false, ...(await firstWithTags(watch, tagsOf)) }
          : { threat, first: strikes[0], coversRepository: threat.prefixes.some(leadsToFiles) };
      }),
    );
  }

  /** A bucket may have a thousand rules, and most are for other folders. */
  private watchesOver(listing: Listing): readonly Watch[] {
    const { folder } = listing;
    const overlaps = (prefix: string): boolean => folder.startsWith(prefix) || prefix.startsWith(folder);
    const watches = this.byFolder.get(listing) ?? this.watches.filter(({ threat }) => threat.prefixes.some(overlaps));
    this.byFolder.set(listing, watches);
    return watches;
  }
}

function goesByTags({ tags }: Threat): boolean {
  return Object.keys(tags).length > 0;
}

async function firstWithTags(
  { threat, strikes, total }: Watch,
  tagsOf: (path: string) => Promise<Threat['tags']>,
): Promise<Pick<Prospect, 'first' | 'tagsUnread'>> {
  let problem: Problem | undefined;
  const matches = await Promise.all(
    strikes.map(async ({ path }) => {
      try {
        const tags = await tagsOf(path);
        return Object.entries(threat.tags).every(([key, value]) => tags[key] === value);
      } catch (error) {
        problem ??= problemOf(error, path);
        return false;
      }
    }),
  );
  const first = strikes[matches.indexOf(true)];
  const isSettled = first !== undefined || (!problem && total === strikes.length);
  return isSettled ? { first } : { first, tagsUnread: { asked: strikes.length, of: total, problem } };
}
