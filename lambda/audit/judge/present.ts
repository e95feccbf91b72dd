import type { Status } from '../../report/finding.js';
import { type Measurement, measured, type Table } from '../../report/report.js';
import { type Condition, conditionOf, damagedIndices, isDamaged } from '../../repository/condition.js';
import { GLOBAL_STATE, type Inspection, type StoredSnapshot } from '../../repository/facts.js';
import { formatTime, toIsoTime, toSeconds } from '../../util/duration.js';
import { count, formatBytes } from '../../util/phrases.js';
import type { Survey } from '../gather/survey.js';
import { auditGauges } from '../gauges.js';
import type { AuditSettings } from '../options.js';
import { wholeSnapshots } from './damage.js';
import { type IndexConditions, totalOf } from './indices.js';

const STATUS_OF: Partial<Record<Condition, Status>> = { whole: 'OK', damaged: 'CRITICAL', unknown: 'UNKNOWN' };

function indicesAudited(inspection: Inspection | undefined): number {
  return [...(inspection?.parts.keys() ?? [])].filter((part) => part !== GLOBAL_STATE).length;
}

export function restorePointTable({ snapshots, inspections }: Survey): Table {
  return {
    columns: ['Snapshot', 'State', 'Started', 'Policy', 'Size', 'Files'],
    rows: snapshots.map(({ name, uuid, state = '', startedAt, policy = '', sizeInBytes }) => {
      const condition = conditionOf(inspections.get(uuid));
      const status = STATUS_OF[condition];
      const started = startedAt === undefined ? '' : formatTime(startedAt);
      const size = sizeInBytes === undefined ? '' : formatBytes(sizeInBytes);
      const some = condition === 'not audited' ? indicesAudited(inspections.get(uuid)) : 0;
      const files = some > 0 ? `${count(some, 'index', 'indices')} whole` : condition;
      return { ...(status && { status }), cells: [name, state, started, policy, size, files] };
    }),
  };
}

/** The audit's own keys in the JSON report. */
export function surveyDetails(survey: Survey, conditions: IndexConditions): Record<string, unknown> {
  const describe = ({ name, uuid, state, startedAt, policy, sizeInBytes }: StoredSnapshot): object => ({
    snapshot: name,
    state: state ?? null,
    startedAt: toIsoTime(startedAt) ?? null,
    policy: policy ?? null,
    sizeInBytes: sizeInBytes ?? null,
    files: conditionOf(survey.inspections.get(uuid)),
    indicesAudited: indicesAudited(survey.inspections.get(uuid)),
  });
  return {
    generation: survey.generation,
    restorePoints: survey.snapshots.map(describe),
    damagedIndices: damagedIndices(survey.inspections),
    indices: {
      total: totalOf(conditions),
      whole: conditions.whole.length,
      damaged: conditions.damaged,
      notChecked: [...conditions.unknown, ...conditions['not audited']].sort(),
    },
    coverage: survey.coverage,
    ...(survey.unreferencedBytes !== undefined && { unreferencedBytes: survey.unreferencedBytes }),
  };
}

export function surveyMeasurements(
  survey: Survey,
  { warnAge, critAge, index }: AuditSettings,
  now: number,
  blind: boolean,
): Measurement[] {
  const startedAt = wholeSnapshots(survey)[0]?.startedAt;
  const noAge = blind || index.length > 0 ? undefined : -1;
  const age = startedAt === undefined ? noAge : toSeconds(now - startedAt);
  const damaged = survey.snapshots.filter(({ uuid }) => isDamaged(survey.inspections.get(uuid))).length;
  return [
    ...measured(auditGauges.restorePointAge, age, { warn: toSeconds(warnAge), crit: toSeconds(critAge) }),
    ...measured(auditGauges.damagedSnapshots, blind && damaged === 0 ? undefined : damaged),
    ...measured(auditGauges.filesChecked, survey.coverage.files),
    ...measured(auditGauges.bytesVerified, survey.coverage.bytesRead),
    ...measured(auditGauges.unreferencedBytes, survey.unreferencedBytes),
  ];
}
