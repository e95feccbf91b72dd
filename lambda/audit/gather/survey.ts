import { hasIssues } from '../../repository/condition.js';
import type { BookkeepingLoss, Coverage, Generations, Inspections, StoredSnapshot } from '../../repository/facts.js';
import type { Catalogue } from '../../repository/format/catalogue.js';
import { Forecast } from '../../repository/survey/forecast.js';
import { type Look, lookAndConfirm } from '../../repository/survey/live-repository.js';
import { type Mount, mountsIn } from '../../repository/survey/mounts.js';
import type { Site } from '../../repository/survey/pass.js';
import { inspectAndRead, type Round, recordObstacles } from '../../repository/survey/round.js';
import type { Selection } from '../../repository/survey/selection.js';
import { holdingsOf, type StoredHoldings } from '../../repository/survey/snapshot-records.js';
import type { Visit } from '../../repository/visit.js';
import { MINUTE } from '../../util/duration.js';
import { type BucketSurvey, surveyBucket } from './bucket-survey.js';
import { choose, chooseFallbacks, type Request } from './choose.js';
import { withSizes } from './sizes.js';

const TIME_FOR_SIZES = MINUTE;

export interface Survey extends Generations {
  readonly repositoryUuid: string | undefined;
  /** Newest first. */
  readonly snapshots: readonly StoredSnapshot[];
  /** What the run was asked about. The rest is inspected only to find something that is whole. */
  readonly audited: Selection;
  readonly inspections: Inspections;
  readonly holdings: StoredHoldings;
  readonly bookkeeping: readonly BookkeepingLoss[];
  readonly coverage: Coverage;
  /** Why the run proves less than it was asked to, apart from the issues of single snapshots. */
  readonly sampleCutShort: boolean;
  readonly keptChanging: boolean;
  /** Known only after a sound pass over every snapshot. */
  readonly unreferencedBytes: number | undefined;
  /** Those that were audited, and whose data is not in this repository. */
  readonly unfollowedMounts: readonly Mount[];
  readonly tiered: boolean;
  readonly bucket: BucketSurvey;
  /** Data files that were read and found to be of no use. */
  readonly suspects: readonly string[];
}

/** Gathers what the audit judges. Throws a BlobError when there is no catalogue to go by. */
export async function surveyRepository(visit: Visit, request: Request): Promise<Survey> {
  const bucketSettings = await visit.storage.settings();
  const { site, found, current, deleted, lookUntil, ...rest } = await lookAndConfirm(visit, (seen) =>
    inspect(seen, request, new Forecast(bucketSettings.threats)),
  );
  const { tally, audited, sampleCutShort, forecast } = found;
  const { inspections } = tally;
  const isSound = ![...inspections.values()].some(hasIssues) && !Number.isNaN(tally.unreferencedBytes);
  for (const uuid of deleted) inspections.delete(uuid);
  const bucket = await surveyBucket(site, audited, forecast, bucketSettings);

  visit.storage.startPhase(Math.min(lookUntil, Date.now() + TIME_FOR_SIZES));
  const remaining = site.snapshots.filter(({ uuid }) => !deleted.has(uuid));
  const snapshots = await withSizes(site, remaining, inspections);
  const mounts = mountsIn(site, inspections);
  return {
    ...rest,
    generation: site.generation,
    repositoryUuid: site.catalogue.uuid,
    snapshots,
    audited,
    inspections,
    holdings: holdingsOf(snapshots, site.catalogue),
    bookkeeping: stillNeeded(tally.bookkeeping, current),
    coverage: tally.coverage,
    sampleCutShort,
    unreferencedBytes: coversEverything(request) && isSound ? tally.unreferencedBytes : undefined,
    unfollowedMounts: mounts.filter(({ index, holder, source }) => !source && audited.hasPart(holder.uuid, index)),
    tiered: tally.tiered,
    bucket,
    suspects: [...tally.suspects],
  };
}

function coversEverything({ all, index }: Request): boolean {
  return all && index.length === 0;
}

/** All the looking that one catalogue calls for: what is asked about and, after damage, older copies until one is whole. */
async function inspect(
  site: Site,
  request: Request,
  forecast: Forecast,
): Promise<Round & Look & { audited: Selection; forecast: Forecast }> {
  const holdings = holdingsOf(site.snapshots, site.catalogue);
  const audited = choose(holdings, request);
  const round = await inspectAndRead(site, audited, 'Checking', {
    countUnreferenced: coversEverything(request),
    forecast,
  });
  recordObstacles(site, round.tally);
  // Growing batches keep the number of listings low when the damage goes a long way back.
  for (let batch = 1; !site.storage.late; batch *= 4) {
    const older = chooseFallbacks(holdings, audited, round.tally.inspections, batch);
    if (older.isEmpty) break;
    const found = await inspectAndRead(site, older, 'Looking for a whole copy');
    // A sample that was cut short may not have reached the file that broke the newer snapshot.
    if (found.sampleCutShort) break;
    round.tally.absorb(found.tally);
  }
  // With --all, retention may take old snapshots all the time without making the verdict any less true.
  const essential = request.all ? choose(holdings, { ...request, all: false }) : audited;
  return { ...round, audited, forecast, reliesOn: (uuid) => essential.hasAnyOf(uuid) };
}

function stillNeeded(losses: readonly BookkeepingLoss[], current: Catalogue): BookkeepingLoss[] {
  const uuids = new Set(current.snapshots.map(({ uuid }) => uuid));
  const indices = new Map(current.indices.map((index) => [index.name, index]));
  return losses.filter(({ shard, snapshotUuid = '' }) =>
    shard ? indices.get(shard.index)?.shardCatalogues[shard.number] === shard.file : uuids.has(snapshotUuid),
  );
}
