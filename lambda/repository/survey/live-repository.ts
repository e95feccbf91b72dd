import { SECOND } from '../../util/duration.js';
import { count } from '../../util/phrases.js';
import { hasIssues } from '../condition.js';
import type { StoredSnapshot } from '../facts.js';
import type { Catalogue } from '../format/catalogue.js';
import { BlobError, isDamage } from '../problem.js';
import type { Storage } from '../storage/storage.js';
import type { Visit } from '../visit.js';
import { mountsIn } from './mounts.js';
import type { Site } from './pass.js';
import { readHint, readRepository, type StoredRepository } from './repository.js';
import { shardLocator } from './shard-locator.js';
import { readSnapshots } from './snapshot-records.js';
import type { Tally } from './tally.js';

/** How often a run starts again because a snapshot that it relied on was deleted under it. */
const MAX_ROUNDS = 10;

/** What a run found by one catalogue. */
export interface Look {
  readonly tally: Tally;
  /** Whether the run must start again if this snapshot turns out to have been deleted. */
  reliesOn(uuid: string): boolean;
}

export interface Confirmed<Found> {
  readonly site: Site;
  readonly found: Found;
  /** What `index.latest` said. */
  readonly hintedGeneration: number | undefined;
  /** The catalogue as it was read after any problems were seen. */
  readonly current: Catalogue;
  /** The uuids of the snapshots whose problems come from their being deleted. */
  readonly deleted: ReadonlySet<string>;
  readonly keptChanging: boolean;
  /** The time by which any further looking must end. */
  readonly lookUntil: number;
}

/**
 * Looks at a repository that a cluster may be writing to. Throws a BlobError when there is no catalogue to go by.
 *
 * A server deletes a file only after it has written a catalogue that no longer needs it. So a problem counts only
 * if the catalogue, read again afterwards, still has the snapshot.
 */
export async function lookAndConfirm<Found extends Look>(
  { deadline, ...visit }: Visit,
  look: (site: Site) => Promise<Found>,
): Promise<Confirmed<Found>> {
  const { storage, progress } = visit;
  const deadlines = splitTime(deadline);
  storage.startPhase(deadlines.looking);
  const hintedGeneration = await readHint(storage);
  let repository = await readRepository(storage);
  let snapshots: StoredSnapshot[] = [];
  for (let rounds = 1; ; rounds++) {
    progress.show(`Reading the records of ${count(repository.catalogue.snapshots.length, 'snapshot')}`);
    snapshots = await readSnapshots(storage, repository, snapshots);
    const site: Site = { ...visit, ...repository, snapshots, locate: shardLocator(storage, repository.catalogue) };
    const found = await look(site);

    storage.startPhase(deadlines.confirming);
    if (sawProblems(found.tally)) repository = await readAgain(storage, repository);
    storage.startPhase(deadlines.looking);
    const current = repository.catalogue;
    const remaining = new Set(current.snapshots.map(({ uuid }) => uuid));
    const troubled = snapshots.map(({ uuid }) => uuid).filter((uuid) => hasIssues(found.tally.inspections.get(uuid)));
    const deleted = new Set(troubled.filter((uuid) => !remaining.has(uuid)));
    const lostItsSource = mountsIn(site, found.tally.inspections).some(
      ({ part, source }) => part.problem && source && !remaining.has(source.snapshot.uuid),
    );
    const keptChanging = lostItsSource || [...deleted].some(found.reliesOn);
    if (keptChanging && rounds < MAX_ROUNDS) continue;
    return { site, found, hintedGeneration, current, deleted, keptChanging, lookUntil: deadlines.looking };
  }
}

/** Keeps time in hand to read the catalogue again, and then to make the report. */
function splitTime(deadline: number): { looking: number; confirming: number } {
  const reserve = Math.min(30 * SECOND, Math.max(0, deadline - Date.now()) / 5);
  return { looking: deadline - reserve, confirming: deadline - reserve / 4 };
}

function sawProblems(tally: Tally): boolean {
  const problems = [
    ...tally.bookkeeping,
    ...[...tally.inspections.values()].flatMap(({ issues }) => [...issues.values()]),
  ];
  return problems.some(({ kind }) => kind !== 'late');
}

async function readAgain(storage: Storage, known: StoredRepository): Promise<StoredRepository> {
  try {
    return await readRepository(storage, known);
  } catch (error) {
    if (!(error instanceof BlobError) || isDamage(error.kind)) throw error;
    throw new BlobError(
      error.kind,
      `${error.message}, so problems seen in this run could not be confirmed`,
      error.path,
    );
  }
}
