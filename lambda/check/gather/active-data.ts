import { RUNS_OF_A_JOB } from '../../recovery-points/names.js';
import { type BackupSource, RecoveryPoints } from '../../recovery-points/recovery-points.js';
import { namesIn } from '../../util/phrases.js';
import { wasRecentlyActive } from '../assess/active-data.js';
import type { IndexInView, RepositoryAssessment } from '../assess/assessment.js';
import { heldBy, onSchedule } from '../assess/excuses.js';
import type { RunInput } from '../assess/input.js';
import { leftOutBy } from '../assess/patterns.js';
import { plainLimits } from '../assess/timing.js';
import type { ActiveData } from '../facts.js';

interface Known {
  readonly indices: readonly IndexInView[];
  /** From all repositories. */
  readonly points: RecoveryPoints;
  readonly backups: readonly BackupSource[];
}

/** Looks for a repository's newest snapshot of an active index, unless one is already known to be recent. */
export async function findActiveData(
  repository: RepositoryAssessment,
  source: BackupSource,
  { indices, points, backups }: Known,
  run: RunInput,
): Promise<ActiveData | undefined> {
  const { settings, now } = run;
  if (settings.slmPolicy !== undefined || !repository.grade || repository.grade === 'CRITICAL') return undefined;
  const freshSince = now - plainLimits(settings).critAge;
  // The default ages give way to a sparse schedule, as they do for the repository as a whole.
  const scheduled = onSchedule(repository, settings.critAge === undefined ? settings.slmGrace : 1, now);
  const isInRecent = heldBy([...scheduled, ...source.newest.filter(({ startedAt }) => startedAt >= freshSince)]);
  const recentlyIn = (name: string): string | undefined => {
    const { point } = points.of(name);
    return (point?.startedAt ?? 0) >= freshSince ? point?.repository : undefined;
  };
  const active = indices.filter((index) => wasRecentlyActive(index, run));
  if (active.some((index) => isInRecent(index) || recentlyIn(index.name) === repository.name)) return undefined;

  // One that this repository's policies leave out, and that another repository saves, has moved there.
  const isLeftOutHere = leftOutBy(repository.policies);
  const expected = active.filter((index) => !(isLeftOutHere(index) && recentlyIn(index.name)));
  if (expected.length === 0) return undefined;
  const queries = active.map(({ name, createdAt }) => ({ name, createdAt, freshSince }));
  const here = new RecoveryPoints([source]);
  for (const isOptional of [true, false]) {
    await here.find(queries.map((query) => ({ ...query, isOptional })));
    if (queries.some(({ name }) => (here.of(name).point?.startedAt ?? 0) >= freshSince)) return undefined;
  }
  // A finished index's point was fresh enough without being the newest, so it may have moved too.
  const elsewhere = new RecoveryPoints(backups.filter((other) => other !== source));
  const leftOut = expected.filter((index) => isLeftOutHere(index) && here.of(index.name).point);
  await elsewhere.find(leftOut.map(({ name, createdAt }) => ({ name, createdAt, freshSince })));
  const staying = expected.filter(({ name }) => (elsewhere.of(name).point?.startedAt ?? 0) < freshSince);
  return summarize(staying, here, source);
}

async function summarize(
  expected: readonly IndexInView[],
  points: RecoveryPoints,
  { entries, lists }: BackupSource,
): Promise<ActiveData | undefined> {
  const found = expected.map((index) => ({ index, ...points.of(index.name) }));
  const held = found.filter(({ point }) => point).sort((a, b) => (b.point?.startedAt ?? 0) - (a.point?.startedAt ?? 0));
  const newest = held[0]?.point;
  if (newest?.startedAt === undefined) return undefined;
  const indices = held.map(({ index }) => index);
  const holders = await lists.countHolders(entries, namesIn(indices), RUNS_OF_A_JOB);
  const doubt = (['unknown', 'by-names'] as const).find((level) => found.some(({ certainty }) => certainty === level));
  const { snapshot, startedAt, policy } = newest;
  return { snapshot, startedAt, policy, certainty: doubt ?? 'exact', indices, holders };
}
