import { groupBy } from '../../util/group-by.js';
import type { IndexAssessment } from '../assess/assessment.js';
import { ago, listIndexNames, noteOn } from './wording.js';

const MAX_SNAPSHOTS_NAMED = 3;

export function namesOf(indices: readonly IndexAssessment[]): string {
  return listIndexNames(indices.map(({ index }) => index));
}

/** Sentences on indices that are late or unsaved, the worst first. */
export function describeGaps(gaps: readonly IndexAssessment[], now: number): string {
  const unsaved = gaps.filter(({ point }) => !point);
  const late = gaps.filter(({ point }) => point).sort((a, b) => (a.point?.startedAt ?? 0) - (b.point?.startedAt ?? 0));
  const bySnapshot = [...groupBy(late, ({ point }) => point?.snapshot)];
  const rest = bySnapshot.slice(MAX_SNAPSHOTS_NAMED).flatMap(([, own]) => own);
  const sentences = [
    ...(unsaved.length > 0 ? [`Found in no snapshot: ${namesOf(unsaved)}.`] : []),
    ...bySnapshot.slice(0, MAX_SNAPSHOTS_NAMED).map(([snapshot, own]) => {
      return `Late, last saved ${ago(own[0].point?.startedAt ?? now, now)} in ${snapshot}: ${namesOf(own)}.`;
    }),
    ...(rest.length > 0 ? [`Also late: ${namesOf(rest)}.`] : []),
  ];
  return sentences.join(' ') + noteOn(gaps.find(({ certainty }) => certainty === 'by-names')?.certainty);
}
