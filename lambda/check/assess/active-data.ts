import type { LiveIndex } from '../../cluster/indices.js';
import { RUNS_OF_A_JOB } from '../../recovery-points/names.js';
import type { IndexInView, RepositoryAssessment } from './assessment.js';
import { heldBy } from './excuses.js';
import type { RunInput } from './input.js';
import { plainLimits } from './timing.js';

export function wasRecentlyActive(
  { isFinished, finishedAt = 0, isInternal }: IndexInView,
  { settings, now }: RunInput,
): boolean {
  return !isInternal && (!isFinished || finishedAt > now - plainLimits(settings).critAge);
}

/** A repository is too old when its job for active indices has stopped, however fresh its snapshots of other things. */
export function markStaleData(own: RepositoryAssessment, { facts, settings, now }: RunInput): RepositoryAssessment {
  const data = facts.recovery?.byRepository.get(own.name);
  if (!data || data.certainty === 'unknown' || data.holders < RUNS_OF_A_JOB) return own;
  if (now - data.startedAt <= plainLimits(settings).critAge) return own;
  // Its policy may be a weekly one.
  if (data.policy !== undefined && facts.policies?.ok === false) return own;
  const isBeingTaken = heldBy(own.progressing);
  const isExcused = (index: LiveIndex): boolean =>
    isBeingTaken(index) && !facts.recovery?.byIndex.get(index.name)?.failedAttempt;
  return data.indices.some(isExcused) ? own : { ...own, grade: 'CRITICAL', staleData: data };
}
