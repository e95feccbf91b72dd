import { type IndexAssessment, newestSnapshots, sourceRepositories } from '../assess/assessment.js';
import type { CheckInput } from '../assess/input.js';
import { matchesIndex } from '../assess/patterns.js';
import { plainLimits } from '../assess/timing.js';
import { finding } from '../finding-ids.js';
import { describeGaps, namesOf } from './gaps.js';
import { notChecked, type Result } from './result.js';

export function failsRequirement({ index, state, isPastCritical }: IndexAssessment): boolean {
  return index.isRequired && (state === 'unsaved' || state === 'unknown' || isPastCritical);
}

/** Judges one pattern of `--require-index`. */
export function checkRequired(pattern: string, indices: readonly IndexAssessment[], input: CheckInput): Result[] {
  const report = (severity: 'CRITICAL' | 'UNKNOWN', message: string, nextStep: string): Result[] => [
    finding('required_index_not_covered', { severity, subject: pattern, message, nextStep }),
  ];
  const matching = indices.filter(({ index }) => matchesIndex(pattern, index));
  if (matching.length === 0 && !isInRecentSnapshot(pattern, input)) {
    return report(
      'CRITICAL',
      `Nothing in the cluster or in its newest snapshots matches the required pattern "${pattern}".`,
      `If the index was lost, restore it before retention deletes its last snapshot. If not, correct ${input.settings.optionName('requireIndex')}.`,
    );
  }
  const failing = matching.filter(failsRequirement);
  const gaps = failing.filter(({ state }) => state !== 'unknown');
  if (gaps.length > 0) {
    return report(
      'CRITICAL',
      `What "${pattern}" requires is not protected. ${describeGaps(gaps, input.now)}`,
      `Check the job or policy that should take it, then take a snapshot.${gaps.some(({ index }) => index.isClosed) ? ' Open a closed index first.' : ''}`,
    );
  }
  if (failing.length > 0) {
    return report(
      'UNKNOWN',
      `It cannot be told whether there is a recent snapshot of ${namesOf(failing)}, which "${pattern}" requires.`,
      'Fix what keeps the repositories or policies from being read; the other findings, muted ones too, say what.',
    );
  }
  const pending = matching.filter(({ state }) => state === 'pending' || state === 'overdue');
  return pending.length > 0
    ? [notChecked('coverage', 'required, but newer than the snapshot that is to take it', namesOf(pending))]
    : [];
}

/** The role cannot see system indices, and a snapshot's list is the only sign of them. */
function isInRecentSnapshot(pattern: string, { repositories, settings, now }: CheckInput): boolean {
  const recent = sourceRepositories(repositories)
    .flatMap(newestSnapshots)
    .filter(({ startedAt }) => now - startedAt <= plainLimits(settings).critAge);
  return recent.some(({ indices }) => indices.some((name) => matchesIndex(pattern, { name, aliases: [] })));
}
