import type { Finding } from '../../report/finding.js';
import { count } from '../../util/phrases.js';
import { didYouMean } from '../../util/suggest.js';
import { mayBeGood } from '../condition.js';
import { auditFinding } from '../finding-ids.js';
import type { AuditSettings } from '../options.js';
import type { Survey } from '../survey/survey.js';
import { ASK_THE_CLUSTER, judgeAges } from './ages.js';
import type { Naming } from './finding.js';

export function judgeRestorePoints(survey: Survey, settings: AuditSettings, naming: Naming, now: number): Finding[] {
  return [
    ...noRestorePoint(survey, naming),
    ...settings.snapshot.flatMap((name) => namedSnapshot(name, survey, naming)),
    ...judgeAges(survey, settings, naming, now),
    ...catalogueBehind(survey),
  ];
}

function noRestorePoint({ snapshots, keptChanging }: Survey, { location }: Naming): Finding[] {
  if (keptChanging || snapshots.some(mayBeGood)) return [];
  const holds =
    snapshots.length === 0
      ? 'no snapshots'
      : `${count(snapshots.length, 'snapshot')}, but none that is a successful backup of an index`;
  return [
    auditFinding('no_restore_point', {
      message: `${location} holds ${holds}.`,
      nextStep: ASK_THE_CLUSTER,
    }),
  ];
}

function namedSnapshot(name: string, { snapshots }: Survey, { location }: Naming): Finding[] {
  const snapshot = snapshots.find((candidate) => candidate.name === name);
  if (!snapshot) {
    const message = `${location} holds no snapshot called ${name}.${didYouMean(
      name,
      snapshots.map((other) => other.name),
    )}`;
    const nextStep = 'Choose one of the restore points that the audit lists.';
    return [auditFinding('snapshot_not_found', { subject: name, message, nextStep })];
  }
  const { state = 'SUCCESS', failedShards } = snapshot;
  if (state === 'SUCCESS') return [];
  const isPartial = state === 'PARTIAL';
  return [
    auditFinding('snapshot_not_successful', {
      severity: isPartial ? 'WARNING' : 'CRITICAL',
      subject: name,
      message: `Snapshot ${name} is ${state}: ${isPartial ? `it lacks ${count(failedShards.length, 'shard')}` : 'nothing can be restored from it'}.`,
      nextStep: 'Choose a snapshot whose state is SUCCESS.',
    }),
  ];
}

export function catalogueBehind({
  generation,
  hintedGeneration = generation,
}: Pick<Survey, 'generation' | 'hintedGeneration'>): Finding[] {
  if (hintedGeneration <= generation) return [];
  return [
    auditFinding('catalogue_behind', {
      message: `index.latest points to index-${hintedGeneration}, but the newest catalogue is index-${generation}, so newer snapshots may be absent.`,
      nextStep:
        'If this is a copy, let the copying finish. Otherwise look for the newer catalogue among deleted objects.',
    }),
  ];
}
