import { isNamedByPlugin } from '../../cluster/policies/policy.js';
import type { Entry } from '../../recovery-points/entries.js';
import { IndexLists, newNameBudget } from '../../recovery-points/index-lists.js';
import { RUNS_OF_A_JOB } from '../../recovery-points/names.js';
import { mayBeOf, successesOf } from '../../recovery-points/newest-good.js';
import {
  type BackupSource,
  type FailedAttempt,
  type IndexQuery,
  type RecoveryPoint,
  RecoveryPoints,
} from '../../recovery-points/recovery-points.js';
import {
  type IndexInView,
  lastBackupTime,
  newestSnapshots,
  type RepositoryAssessment,
  sourceRepositories,
} from '../assess/assessment.js';
import { cutOff, excusesIn } from '../assess/excuses.js';
import { indicesInView, judgedSingly, leftOutOnPurpose } from '../assess/indices-in-view.js';
import type { CheckInput } from '../assess/input.js';
import { plainLimits } from '../assess/timing.js';
import type { ActiveData, IndexFacts, RecoveryFacts } from '../facts.js';
import { findActiveData } from './active-data.js';
import type { OpenRepository } from './contents.js';
import type { GatherContext } from './context.js';

type Query = IndexQuery & { readonly index: IndexInView; readonly isLeftOutOnPurpose: boolean };

/** Finds each index's recovery point, as exactly as its verdict needs. */
export async function gatherRecovery(
  opened: readonly OpenRepository[],
  input: CheckInput,
  { damaged }: GatherContext,
): Promise<RecoveryFacts> {
  const sources = sourcesOf(opened, input);
  const backups = sourceRepositories(input.repositories)
    .sort((a, b) => lastBackupTime(b) - lastBackupTime(a))
    .flatMap((repository) => sources.get(repository) ?? []);
  const points = new RecoveryPoints(backups);
  const indices = indicesInView(input);
  const queries = queriesFor(judgedSingly(indices, input), input);
  await points.find(queries);

  const byRepository = new Map<string, ActiveData>();
  for (const [repository, source] of sources) {
    const data = await findActiveData(repository, source, { indices, points, backups }, input);
    if (data)
      byRepository.set(repository.name, {
        ...data,
        isDamaged: damaged.has(source.reader.named(data.snapshot)?.uuid ?? ''),
      });
  }

  const attempts = await points.findFailedAttempts(queries.filter((query) => mindsFailures(query, points, input)));
  await points.find(forExactPoints(queries, points, attempts, newestOfOldRepositories(input, byRepository)));
  if (input.settings.listIndices) await points.find(queries.flatMap((query) => forAnyNewer(query, points)));

  const byIndex = new Map<string, IndexFacts>();
  for (const { name, isLeftOutOnPurpose } of queries) {
    const { point, certainty } = points.of(name);
    const attempt = attempts.get(name);
    const failedAttempt = attempt && attempt.snapshot.startedAt > (point?.startedAt ?? 0) ? attempt : undefined;
    const runsOfJob =
      isLeftOutOnPurpose && point ? await countRunsOfJob(name, point, [...sources.values()]) : undefined;
    byIndex.set(name, { point, certainty, failedAttempt, runsOfJob });
  }
  return { byIndex, byRepository };
}

function sourcesOf(
  opened: readonly OpenRepository[],
  { repositories }: CheckInput,
): Map<RepositoryAssessment, BackupSource> {
  const budget = newNameBudget();
  const sources = new Map<RepositoryAssessment, BackupSource>();
  for (const repository of repositories.filter(({ setAside }) => !setAside)) {
    const search = opened.find(({ name }) => name === repository.name)?.search;
    if (!search) continue;
    const { reader, isGood, onlyPolicy } = search;
    const entries = successesOf(reader).filter((entry) => !onlyPolicy || mayBeOf(onlyPolicy, entry, reader));
    sources.set(repository, {
      reader,
      entries,
      isGood,
      lists: new IndexLists(reader, budget),
      newest: newestSnapshots(repository),
    });
  }
  return sources;
}

function queriesFor(indices: readonly IndexInView[], input: CheckInput): Query[] {
  const { settings, now } = input;
  const { warnAge, critAge } = plainLimits(settings);
  const { isWaitingForSchedule, isBeingTaken } = excusesIn(sourceRepositories(input.repositories), now);
  const isLeftOutOnPurpose = leftOutOnPurpose(input);
  return indices
    .filter(({ mountedFrom }) => !mountedFrom)
    .sort((a, b) => (b.finishedAt ?? 0) - (a.finishedAt ?? 0))
    .map((index) => {
      const { name, createdAt, isFinished } = index;
      const isOptional = createdAt > now - warnAge || (index.isInUltraWarm && !index.isRequired);
      return {
        index,
        name,
        createdAt,
        freshSince: isWaitingForSchedule(index) ? 0 : cutOff(index, isBeingTaken(index) ? critAge : warnAge, now),
        isFinished,
        isOptional,
        isLeftOutOnPurpose: isLeftOutOnPurpose(index),
        ignores: isOptional || isLeftOutOnPurpose(index) ? isOfAPolicy : undefined,
      };
    });
}

/** An index that is new or left out is in a policy's newest snapshot or in none, so its others need not be listed. */
function isOfAPolicy({ name }: Entry, { reader }: BackupSource): boolean {
  return isNamedByPlugin(reader.context.policies, name);
}

/** Once a finished index is saved, a failed attempt to save it again loses nothing. */
function mindsFailures(
  { index, isLeftOutOnPurpose }: Query,
  points: RecoveryPoints,
  { settings }: CheckInput,
): boolean {
  if (settings.slmPolicy !== undefined || index.isClosed || index.isInUltraWarm) return false;
  const { point } = points.of(index.name);
  if (isLeftOutOnPurpose && (!point || point.policy !== undefined)) return false;
  return !index.isFinished || !point;
}

/** An old repository is a leftover only if each active index has a newer point elsewhere. 0 if there is none. */
function newestOfOldRepositories({ repositories }: CheckInput, byRepository: ReadonlyMap<string, ActiveData>): number {
  const times = repositories
    .filter(({ isWanted, setAside }) => repositories.length > 1 && !isWanted && !setAside)
    .map(
      (repository) =>
        byRepository.get(repository.name)?.startedAt ?? (repository.grade === 'OK' ? 0 : lastBackupTime(repository)),
    );
  return Math.max(0, ...times);
}

/**
 * A point that is fresh enough may still not be the newest. That matters where it must beat a failed attempt or an old
 * repository, and where nothing at all seems to be saved.
 */
function forExactPoints(
  queries: readonly Query[],
  points: RecoveryPoints,
  attempts: ReadonlyMap<string, FailedAttempt>,
  oldTime: number,
): IndexQuery[] {
  const hasAnyPoint = queries.some(({ name }) => points.of(name).point);
  const beatsOld = queries.some(({ name }) => (points.of(name).point?.startedAt ?? 0) > oldTime);
  return queries.flatMap((query) => {
    const { name, createdAt, isFinished, isOptional, index } = query;
    const mustBeatOld = !beatsOld || (!isFinished && createdAt <= oldTime);
    const mustBeat = Math.max(attempts.get(name)?.snapshot.startedAt ?? 0, mustBeatOld ? oldTime : 0);
    if (index.isInUltraWarm || (mustBeat === 0 && (hasAnyPoint || !isOptional))) return [];
    return { ...query, freshSince: Math.max(query.freshSince, mustBeat + 1), isFinished: false, isOptional: false };
  });
}

function forAnyNewer(query: Query, points: RecoveryPoints): IndexQuery[] {
  const { point, certainty } = points.of(query.name);
  if (point?.startedAt === undefined || certainty !== 'exact') return [];
  return [{ ...query, freshSince: point.startedAt + 1, isFinished: false, isOptional: true, ignores: isOfAPolicy }];
}

async function countRunsOfJob(index: string, point: RecoveryPoint, sources: readonly BackupSource[]): Promise<number> {
  const source = sources.find(({ reader }) => reader.requests.repository === point.repository);
  if (!source || point.policy !== undefined) return 0;
  const pattern = source.reader.named(point.snapshot)?.pattern;
  return source.lists.countHolders(
    source.entries.filter((entry) => entry.pattern === pattern),
    [index],
    RUNS_OF_A_JOB,
  );
}
