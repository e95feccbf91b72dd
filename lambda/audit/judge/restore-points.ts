import { mayBeGood } from '../../recovery-points/without-cluster.js';
import type { Finding } from '../../report/finding.js';
import { catalogueBehind, type PathNaming } from '../../repository/findings.js';
import { count, namesIn } from '../../util/phrases.js';
import { didYouMean } from '../../util/suggest.js';
import { auditFinding } from '../finding-ids.js';
import type { Survey } from '../gather/survey.js';
import type { AuditSettings } from '../options.js';
import { ASK_THE_CLUSTER, judgeAges } from './ages.js';

export function judgeRestorePoints(
  survey: Survey,
  settings: AuditSettings,
  naming: PathNaming,
  now: number,
): Finding[] {
  return [
    ...noRestorePoint(survey, naming),
    ...settings.snapshot.flatMap((name) => namedSnapshot(name, survey, naming)),
    ...judgeAges(survey, settings, naming, now),
    ...catalogueBehind(survey),
  ];
}

function noRestorePoint({ snapshots, keptChanging }: Survey, { location }: PathNaming): Finding[] {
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

function namedSnapshot(name: string, { snapshots }: Survey, { location }: PathNaming): Finding[] {
  const snapshot = snapshots.find((candidate) => candidate.name === name);
  if (!snapshot) {
    const message = `${location} holds no snapshot called ${name}.${didYouMean(name, namesIn(snapshots))}`;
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
