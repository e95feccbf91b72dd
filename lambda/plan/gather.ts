import type { Generations, StoredSnapshot } from '../repository/facts.js';
import type { CatalogueIndex } from '../repository/format/catalogue.js';
import { PATH_TYPES, type Placement } from '../repository/format/shard-paths.js';
import { unlessUnreadable } from '../repository/problem.js';
import { type Look, lookAndConfirm } from '../repository/survey/live-repository.js';
import { type Mount, mountsIn } from '../repository/survey/mounts.js';
import type { Site } from '../repository/survey/pass.js';
import { recordObstacles } from '../repository/survey/round.js';
import { holdingsOf, type StoredHoldings } from '../repository/survey/snapshot-records.js';
import type { Visit } from '../repository/visit.js';
import { type ContentsReader, contentsReader } from './contents.js';
import { type Item, listItems, partsOf, singleIndex } from './items.js';
import type { PlanSettings } from './options.js';
import { type Choice, SourceFinder } from './sources.js';

export interface PlanFacts extends Generations {
  /** Of the snapshots that `--before` leaves. */
  readonly holdings: StoredHoldings;
  readonly choices: readonly Choice[];
  readonly mounts: readonly Mount[];
  readonly placement: Placement;
  readonly sampleCutShort: boolean;
  readonly keptChanging: boolean;
}

/** Throws a BlobError when there is no catalogue to go by. */
export async function gather(visit: Visit, settings: PlanSettings): Promise<PlanFacts> {
  const { site, found, keptChanging, hintedGeneration } = await lookAndConfirm(visit, (seen) => look(seen, settings));
  return { ...found, keptChanging, hintedGeneration, generation: site.generation };
}

async function look(
  site: Site,
  settings: PlanSettings,
): Promise<Look & Omit<PlanFacts, 'keptChanging' | keyof Generations>> {
  const { before = Infinity } = settings;
  // A snapshot that was still running at that time may hold the mistake.
  const hadEnded = ({ endedAt, startedAt = 0 }: StoredSnapshot): boolean => (endedAt ?? startedAt) <= before;
  const holdings = holdingsOf(site.snapshots.filter(hadEnded), site.catalogue);
  const contentsOf = contentsReader(site);
  const finder = new SourceFinder(site, contentsOf);
  recordObstacles(site, finder.tally);

  const choices = await finder.find(await listItems(holdings, settings, contentsOf));
  const strays: Item[] = [];
  for (const choice of choices) {
    const names = await backingIndicesLeftOver(choice, holdings, settings.all, contentsOf);
    strays.push(...names.map((name) => singleIndex('backing index', name, holdings)));
  }
  const all = [...choices, ...(await finder.find(strays))];
  const used = new Set(
    all.flatMap(({ source, passedOver }) => [source, ...passedOver].map((copy) => copy?.snapshot.uuid)),
  );
  return {
    holdings,
    choices: all,
    mounts: mountsIn(site, finder.tally.inspections),
    placement: await placementOf(site),
    sampleCutShort: finder.sampleCutShort,
    tally: finder.tally,
    reliesOn: (uuid) => used.has(uuid),
  };
}

/**
 * The backing indices whose newest copy does not come back with their data stream: that comes from an older snapshot or
 * from none, or a later job saved them without it. Those that the stream had already let go of count only with `--all`.
 */
async function backingIndicesLeftOver(
  { item, source }: Choice,
  holdings: StoredHoldings,
  all: boolean,
  contentsOf: ContentsReader,
): Promise<string[]> {
  if (!item.members) return [];
  for (const snapshot of item.candidates) {
    const latest = partsOf(item, await contentsOf(snapshot));
    if (!latest) continue;
    const wasSavedLater = (index: string): boolean => {
      const [best] = holdings.holdersOf(index);
      return best?.good === true && (best.startedAt ?? 0) > (snapshot.startedAt ?? 0);
    };
    return item.members.filter(
      (index) => wasSavedLater(index) || (!source?.parts.has(index) && (all || latest.includes(index))),
    );
  }
  return [...item.members];
}

/** Hashed shard paths fix where the storage's root ends and the base path starts. A prefix does so more than an infix. */
async function placementOf({ catalogue, locate, storage }: Site): Promise<Placement> {
  const ofType = (type: number): CatalogueIndex | undefined =>
    catalogue.indices.find(({ pathType }) => pathType === type);
  const hashed = ofType(PATH_TYPES.hashedPrefix) ?? ofType(PATH_TYPES.hashedInfix);
  return (hashed && (await unlessUnreadable(locate.placement(hashed)))) ?? { root: storage.home, base: '', prefix: '' };
}
