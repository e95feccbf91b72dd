import { RUNS_OF_A_JOB } from '../../recovery-points/names.js';
import type { IndexFacts, RecoveryFacts } from '../facts.js';
import {
  type IndexAssessment,
  type IndexInView,
  lastBackupTime,
  type RepositoryAssessment,
  sourceRepositories,
} from './assessment.js';
import { cutOff, type Excuses, excusesIn } from './excuses.js';
import { backupPolicies, indicesInView, judgedSingly, leftOutOnPurpose } from './indices-in-view.js';
import type { CheckInput } from './input.js';
import { selectorOf } from './patterns.js';
import { isScheduled, plainLimits } from './timing.js';

type IndexState = IndexAssessment['state'];

/** Judges each index by its recovery point. */
export function assessIndices(input: CheckInput): IndexAssessment[] | undefined {
  const { facts, settings, now } = input;
  const { recovery } = facts;
  if (!recovery) return undefined;
  const sources = sourceRepositories(input.repositories);
  const excuses = excusesIn(sources, now);
  const stateWithoutPoint = statesWithoutPoint(input, sources);
  const isLeftOutOnPurpose = leftOutOnPurpose(input);
  const { warnAge, critAge } = plainLimits(settings);
  const inView = judgedSingly(indicesInView(input), input);
  const seriesWithJobs = seriesWithJobsOfTheirOwn(inView, recovery, input);
  const lost = new Set(facts.mounted?.flatMap((mounted) => mounted.lost.map(({ index }) => index)));
  const unseen = new Set(facts.mounted?.flatMap(({ failure, indices }) => (failure ? indices : [])));

  function stateOf(index: IndexInView, own: IndexFacts): IndexState {
    if (index.mountedFrom) return lost.has(index.name) ? 'lost' : unseen.has(index.name) ? 'unknown' : 'protected';
    if (own.point && (!isOlderThan(warnAge, index, own, now) || isExcused(index, own, excuses))) return 'protected';
    if (!own.point && now - index.countsFrom <= warnAge) return 'pending';
    const state = own.point ? 'late' : index.isInUltraWarm ? 'unsaved' : stateWithoutPoint(index);
    // Broken storage gives no recovery point, so an index that others lack is reported unless it would page.
    const mayBeInUnlisted = sources.some(
      ({ contents, fault }) => !contents && (!fault || index.isRequired || (state !== 'late' && state !== 'unsaved')),
    );
    return own.certainty === 'unknown' || facts.policies?.ok === false || mayBeInUnlisted ? 'unknown' : state;
  }

  function choiceOf(index: IndexInView, own: IndexFacts, state: IndexState): IndexAssessment['choice'] {
    if (index.isRequired || (state !== 'late' && state !== 'unsaved')) return undefined;
    if (index.isInUltraWarm) return 'ultrawarm';
    if (index.isClosed && state === 'unsaved') return 'closed';
    const hadJob = hadJobOfItsOwn(own, input) || seriesWithJobs.has(index.series);
    return isLeftOutOnPurpose(index) && !hadJob ? 'left-out' : undefined;
  }

  return inView.map((index) => {
    const own = recovery.byIndex.get(index.name) ?? { certainty: 'exact' };
    const state = stateOf(index, own);
    const isPastCritical = state === 'late' && isOlderThan(critAge, index, own, now);
    return { ...own, index, state, isPastCritical, choice: choiceOf(index, own, state) };
  });
}

function isOlderThan(age: number, index: IndexInView, { point }: IndexFacts, now: number): boolean {
  return (point?.startedAt ?? Infinity) < cutOff(index, age, now);
}

/** A running snapshot is no excuse after a failed one, or a job that always fails would clear its page each night. */
function isExcused(index: IndexInView, { failedAttempt }: IndexFacts, excuses: Excuses): boolean {
  return excuses.isWaitingForSchedule(index) || (excuses.isBeingTaken(index) && !failedAttempt);
}

/** An index is unsaved only once it has had its turn: with a policy that takes it if any does, or else with any job. */
function statesWithoutPoint(
  { policies, now }: CheckInput,
  sources: readonly RepositoryAssessment[],
): (index: IndexInView) => IndexState {
  const scheduled = policies
    .filter(({ policy }) => isScheduled(policy, now))
    .map(({ policy, newest, missed }) => ({
      selects: selectorOf(policy),
      startedAt: newest?.good?.startedAt ?? 0,
      isOnTime: newest !== undefined && missed.length === 0,
    }));
  const jobs = sources.map((source) => ({ startedAt: lastBackupTime(source), isOnTime: source.grade === 'OK' }));
  return (index) => {
    const own = scheduled.filter(({ selects }) => selects(index));
    const takers = own.length > 0 ? own : jobs;
    if (takers.some(({ startedAt }) => startedAt > index.createdAt)) return 'unsaved';
    return takers.some(({ isOnTime }) => isOnTime) ? 'pending' : 'overdue';
  };
}

/** A job saved it beside today's policies, so they left it to that job, and did not give it up. */
function hadJobOfItsOwn({ point, runsOfJob = 0 }: IndexFacts, input: CheckInput): boolean {
  return (
    runsOfJob >= RUNS_OF_A_JOB && backupPolicies(input).every(({ editedAt }) => editedAt < (point?.startedAt ?? 0))
  );
}

/** Likewise for a series, whose job may save each index only once. */
function seriesWithJobsOfTheirOwn(
  indices: readonly IndexInView[],
  { byIndex }: RecoveryFacts,
  input: CheckInput,
): ReadonlySet<string | undefined> {
  const lastEdit = Math.max(...backupPolicies(input).map(({ editedAt }) => editedAt));
  const saved = new Map<string, number>();
  for (const { name, series, isLeftOut, createdAt } of indices) {
    if (series !== undefined && isLeftOut && createdAt > lastEdit && byIndex.get(name)?.point)
      saved.set(series, (saved.get(series) ?? 0) + 1);
  }
  return new Set([...saved].filter(([, count]) => count >= RUNS_OF_A_JOB).map(([series]) => series));
}
