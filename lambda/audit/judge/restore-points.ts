import type { Finding } from '../../report/finding.js';
import { gradeAge, limitFor } from '../../settings/ages.js';
import { formatDuration, formatTime } from '../../util/duration.js';
import { count } from '../../util/phrases.js';
import { didYouMean } from '../../util/suggest.js';
import type { Snapshot, Survey } from '../facts.js';
import { auditFinding } from '../finding-ids.js';
import type { AuditSettings } from '../options.js';
import { mayBeGood } from '../selection.js';
import type { Naming } from './finding.js';

const ASK_THE_CLUSTER =
  'Run es-snapshot-check against the cluster to see why, and make sure that it still writes to this location.';

export function judgeRestorePoints(survey: Survey, settings: AuditSettings, naming: Naming, now: number): Finding[] {
  return [
    ...noRestorePoint(survey, naming),
    ...settings.snapshot.flatMap((name) => namedSnapshot(name, survey, naming)),
    ...tooOld(survey, settings, naming, now),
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

/** The newest good snapshot, unless one that could not be read may be newer. */
function knownNewest({ snapshots }: Survey): Snapshot | undefined {
  const candidates = snapshots.filter(mayBeGood);
  return candidates.every(({ startedAt }) => startedAt !== undefined) ? candidates[0] : undefined;
}

function tooOld(survey: Survey, settings: AuditSettings, { location }: Naming, now: number): Finding[] {
  const { name, startedAt } = knownNewest(survey) ?? {};
  if (startedAt === undefined) return [];
  const age = now - startedAt;
  const severity = gradeAge(age, settings);
  if (severity === 'OK') return [];
  const limit = limitFor(severity, settings) ?? 0;
  return [
    auditFinding('restore_point_old', {
      severity,
      message: `The newest good snapshot in ${location}, ${name}, started ${formatDuration(age)} ago (${formatTime(startedAt)}); the limit is ${formatDuration(limit)}.`,
      nextStep: ASK_THE_CLUSTER,
    }),
  ];
}

function catalogueBehind({ generation, hintedGeneration = generation }: Survey): Finding[] {
  if (hintedGeneration <= generation) return [];
  return [
    auditFinding('catalogue_behind', {
      message: `index.latest points to index-${hintedGeneration}, but the newest catalogue is index-${generation}, so newer snapshots may be absent.`,
      nextStep:
        'If this is a copy, let the copying finish. Otherwise look for the newer catalogue among deleted objects.',
    }),
  ];
}
