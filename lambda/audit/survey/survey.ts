import { MINUTE, SECOND } from '../../util/duration.js';
import { count } from '../../util/phrases.js';
import type { BookkeepingLoss, Snapshot, Survey } from '../facts.js';
import type { Catalogue } from '../format/catalogue.js';
import { BlobError, isDamage } from '../problem.js';
import { chooseSnapshots, isWhole } from '../selection.js';
import type { Storage } from '../storage/storage.js';
import type { Site } from './pass.js';
import { type Repository, readHint, readRepository } from './repository.js';
import { inspectRound, type Plan, type Round } from './round.js';
import { shardLocator } from './shard-locator.js';
import { withSizes } from './sizes.js';
import { readSnapshots } from './snapshot-records.js';

/** How often the audit starts again because a snapshot that it relied on was deleted under it. */
const MAX_ROUNDS = 10;
const TIME_FOR_SIZES = MINUTE;

/**
 * Gathers what is in storage. Throws a BlobError when there is no catalogue to go by.
 *
 * A server deletes a file only after it has written a catalogue that no longer needs it. So a problem counts only
 * if the catalogue, read again afterwards, still has the snapshot.
 */
export async function surveyRepository(storage: Storage, plan: Plan, deadline: number): Promise<Survey> {
  const deadlines = splitTime(deadline);
  storage.startPhase(deadlines.looking);
  const hintedGeneration = await readHint(storage);
  let repository = await readRepository(storage);
  let snapshots: Snapshot[] = [];
  for (let rounds = 1; ; rounds++) {
    const site: Site = { ...repository, storage, locate: shardLocator(storage, repository.catalogue) };
    plan.onProgress?.(`Reading the records of ${count(site.catalogue.snapshots.length, 'snapshot')}`);
    snapshots = await readSnapshots(storage, repository, snapshots);
    const round = await inspectRound(site, plan, snapshots, chooseSnapshots(snapshots, plan));

    storage.startPhase(deadlines.confirming);
    if (sawProblems(round)) repository = await readAgain(storage, repository);
    storage.startPhase(deadlines.looking);
    const deleted = deletedMeanwhile(snapshots, round, repository.catalogue);
    const keptChanging = chooseSnapshots(snapshots, { ...plan, all: false }).some(({ uuid }) => deleted.has(uuid));
    if (keptChanging && rounds < MAX_ROUNDS) continue;

    storage.startPhase(Math.min(deadlines.looking, Date.now() + TIME_FOR_SIZES));
    const remaining = snapshots.filter(({ uuid }) => !deleted.has(uuid));
    const kept = await withSizes(site, remaining, round.tally.inspections);
    const audited = new Set(chooseSnapshots(snapshots, plan).map(({ uuid }) => uuid));
    return {
      ...factsOf(round, repository.catalogue, plan),
      generation: site.generation,
      hintedGeneration,
      snapshots: kept,
      audited: kept.filter(({ uuid }) => audited.has(uuid)),
      holders: new Map(site.catalogue.indices.map((index) => [index.name, index.snapshots])),
      keptChanging,
    };
  }
}

/** Keeps time in hand to read the catalogue again, and then to make the report. */
function splitTime(deadline: number): { looking: number; confirming: number } {
  const reserve = Math.min(30 * SECOND, Math.max(0, deadline - Date.now()) / 5);
  return { looking: deadline - reserve, confirming: deadline - reserve / 4 };
}

function sawProblems({ tally }: Round): boolean {
  const problems = [
    ...tally.bookkeeping,
    ...[...tally.inspections.values()].flatMap(({ issues }) => [...issues.values()]),
  ];
  return problems.some(({ kind }) => kind !== 'late');
}

async function readAgain(storage: Storage, known: Repository): Promise<Repository> {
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

/** The uuids of the snapshots whose problems come from their being deleted. */
function deletedMeanwhile(snapshots: readonly Snapshot[], { tally }: Round, current: Catalogue): Set<string> {
  const remaining = new Set(current.snapshots.map(({ uuid }) => uuid));
  const troubled = snapshots.filter(({ uuid }) => tally.inspections.has(uuid) && !isWhole(tally.inspections.get(uuid)));
  return new Set(troubled.map(({ uuid }) => uuid).filter((uuid) => !remaining.has(uuid)));
}

type RoundFacts = Omit<
  Survey,
  'generation' | 'hintedGeneration' | 'snapshots' | 'audited' | 'holders' | 'keptChanging'
>;

function factsOf({ tally, sampleCutShort }: Round, current: Catalogue, plan: Plan): RoundFacts {
  const isSound = [...tally.inspections.values()].every(isWhole) && !Number.isNaN(tally.unreferencedBytes);
  return {
    inspections: tally.inspections,
    bookkeeping: stillNeeded(tally.bookkeeping, current),
    coverage: tally.coverage,
    sampleCutShort,
    unreferencedBytes: plan.all && isSound ? tally.unreferencedBytes : undefined,
    mountedIndices: [...tally.mountedIndices],
    tiered: tally.tiered,
    suspects: [...tally.suspects],
  };
}

function stillNeeded(losses: readonly BookkeepingLoss[], current: Catalogue): BookkeepingLoss[] {
  const uuids = new Set(current.snapshots.map(({ uuid }) => uuid));
  const indices = new Map(current.indices.map((index) => [index.name, index]));
  return losses.filter(({ shard, snapshotUuid = '' }) =>
    shard ? indices.get(shard.index)?.shardCatalogues[shard.number] === shard.file : uuids.has(snapshotUuid),
  );
}
