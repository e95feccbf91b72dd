import { formatDuration, formatTime } from '../../util/duration.js';
import { count } from '../../util/phrases.js';
import { didYouMean } from '../../util/suggest.js';
import type { Snapshot, Survey } from '../facts.js';
import type { AuditSettings } from '../options.js';
import { mayBeGood } from '../selection.js';
import type { AuditFinding, Naming } from './finding.js';

const check = 'restore_points';
const ASK_THE_CLUSTER =
  'Run es-snapshot-check against the cluster to see why, and make sure that it still writes to this location.';

export function judgeRestorePoints(
  survey: Survey,
  settings: AuditSettings,
  naming: Naming,
  now: number,
): AuditFinding[] {
  return [
    ...noRestorePoint(survey, naming),
    ...settings.snapshot.flatMap((name) => namedSnapshot(name, survey, naming)),
    ...tooOld(survey, settings, naming, now),
    ...catalogueBehind(survey),
  ];
}

function noRestorePoint({ snapshots, keptChanging }: Survey, { location }: Naming): AuditFinding[] {
  if (keptChanging || snapshots.some(mayBeGood)) return [];
  const holds =
    snapshots.length === 0
      ? 'no snapshots'
      : `${count(snapshots.length, 'snapshot')}, but none that is a successful backup of an index`;
  return [
    {
      id: 'no_restore_point',
      severity: 'CRITICAL',
      check,
      message: `${location} holds ${holds}.`,
      nextStep: ASK_THE_CLUSTER,
    },
  ];
}

function namedSnapshot(name: string, { snapshots }: Survey, { location }: Naming): AuditFinding[] {
  const snapshot = snapshots.find((candidate) => candidate.name === name);
  if (!snapshot) {
    const message = `${location} holds no snapshot called ${name}.${didYouMean(
      name,
      snapshots.map((other) => other.name),
    )}`;
    const nextStep = 'Choose one of the restore points that the audit lists.';
    return [{ id: 'snapshot_not_found', severity: 'CRITICAL', check, subject: name, message, nextStep }];
  }
  const { state = 'SUCCESS', failedShards } = snapshot;
  if (state === 'SUCCESS') return [];
  const isPartial = state === 'PARTIAL';
  return [
    {
      id: 'snapshot_not_successful',
      severity: isPartial ? 'WARNING' : 'CRITICAL',
      check,
      subject: name,
      message: `Snapshot ${name} is ${state}: ${isPartial ? `it lacks ${count(failedShards.length, 'shard')}` : 'nothing can be restored from it'}.`,
      nextStep: 'Choose a snapshot whose state is SUCCESS.',
    },
  ];
}

/** The newest good snapshot, unless one that could not be read may be newer. */
function knownNewest({ snapshots }: Survey): Snapshot | undefined {
  const candidates = snapshots.filter(mayBeGood);
  return candidates.every(({ startedAt }) => startedAt !== undefined) ? candidates[0] : undefined;
}

function tooOld(
  survey: Survey,
  { warnAge, critAge }: AuditSettings,
  { location }: Naming,
  now: number,
): AuditFinding[] {
  const { name, startedAt } = knownNewest(survey) ?? {};
  if (startedAt === undefined) return [];
  const age = now - startedAt;
  const limit = [critAge, warnAge].find((candidate) => candidate !== undefined && age > candidate);
  if (limit === undefined) return [];
  return [
    {
      id: 'restore_point_old',
      severity: limit === critAge ? 'CRITICAL' : 'WARNING',
      check,
      message: `The newest good snapshot in ${location}, ${name}, started ${formatDuration(age)} ago (${formatTime(startedAt)}); the limit is ${formatDuration(limit)}.`,
      nextStep: ASK_THE_CLUSTER,
    },
  ];
}

function catalogueBehind({ generation, hintedGeneration = generation }: Survey): AuditFinding[] {
  if (hintedGeneration <= generation) return [];
  return [
    {
      id: 'catalogue_behind',
      severity: 'NOTICE',
      check,
      message: `index.latest points to index-${hintedGeneration}, but the newest catalogue is index-${generation}, so newer snapshots may be absent.`,
      nextStep:
        'If this is a copy, let the copying finish. Otherwise look for the newer catalogue among deleted objects.',
    },
  ];
}
