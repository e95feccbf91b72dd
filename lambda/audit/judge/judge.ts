import type { NotChecked } from '../../report/finding.js';
import type { Judgement } from '../../report/report.js';
import { hasIssues } from '../../repository/condition.js';
import { catalogueFinding, NO_CATALOGUE, type PathNaming } from '../../repository/findings.js';
import { isDamage, type Problem } from '../../repository/problem.js';
import { LIFECYCLE_RULES } from '../../repository/storage/bucket.js';
import { formatDuration } from '../../util/duration.js';
import { count, formatBytes } from '../../util/phrases.js';
import type { Survey } from '../gather/survey.js';
import { auditGauges } from '../gauges.js';
import type { AuditSettings } from '../options.js';
import { bucketNotChecked, judgeBucket } from './bucket.js';
import { auditedSnapshots, judgeDamage, nameSnapshots, wholeSnapshots } from './damage.js';
import { judgeBlindSpots, judgeBookkeeping, judgeSample } from './gaps.js';
import {
  describeShare,
  type IndexConditions,
  indexConditions,
  indicesNotChecked,
  judgeIndices,
  wholeShare,
} from './indices.js';
import { restorePointTable, surveyDetails, surveyMeasurements } from './present.js';
import { judgeRestorePoints } from './restore-points.js';

export type AuditVerdict = Omit<Judgement, 'job' | 'cluster' | 'at' | 'checks'> & { readonly notChecked: NotChecked[] };

export function judgeSurvey(survey: Survey, settings: AuditSettings, naming: PathNaming, now: number): AuditVerdict {
  const blindSpots = judgeBlindSpots(survey, settings, naming);
  const blind = blindSpots.length > 0;
  const [newest] = wholeSnapshots(survey);
  const conditions = indexConditions(survey);
  return {
    findings: [
      ...judgeDamage(survey, naming),
      ...judgeRestorePoints(survey, settings, naming, now),
      ...judgeIndices(survey, settings, naming),
      ...judgeBucket(survey.bucket, settings, naming, now),
      ...blindSpots,
      ...judgeSample(survey, settings),
      ...judgeBookkeeping(survey, naming),
    ],
    allClear: allClear(survey, conditions, naming, now),
    protection: describeShare(conditions),
    blind,
    ...(newest?.startedAt !== undefined && {
      lastGoodBackup: { repository: naming.location, snapshot: newest.name, startedAt: newest.startedAt },
    }),
    notChecked: [
      ...indicesNotChecked(survey, conditions, settings),
      ...bucketNotChecked(survey.bucket, naming),
      ...notChecked(survey, settings),
    ],
    subjects: { bucket: [LIFECYCLE_RULES] },
    measurements: surveyMeasurements(survey, settings, now, blind),
    tables: [restorePointTable(survey)],
    details: surveyDetails(survey, conditions),
  };
}

/** When there is no catalogue to go by. */
export function judgeNoCatalogue(problem: Problem, settings: AuditSettings, naming: PathNaming): AuditVerdict {
  return {
    findings: [catalogueFinding(problem, settings, naming)],
    allClear: 'Nothing was audited, and the reason is muted.',
    blind: !isDamage(problem.kind),
    notChecked: ['files', 'data', 'bucket'].map((check) => ({ check, reason: NO_CATALOGUE })),
    measurements: isDamage(problem.kind) ? [{ gauge: auditGauges.restorePointAge, value: -1 }] : [],
  };
}

/** Muted damage leads here too, so this claims only what was seen. */
function allClear(survey: Survey, conditions: IndexConditions, { location }: PathNaming, now: number): string {
  const { audited, inspections, coverage } = survey;
  const snapshots = auditedSnapshots(survey);
  const sound = snapshots.filter(({ uuid }) => inspections.has(uuid) && !hasIssues(inspections.get(uuid)));
  if (sound.length === 0 || sound.length < snapshots.length) {
    return `${sound.length} of ${count(snapshots.length, 'audited snapshot')} in ${location} found whole; the findings are muted.`;
  }
  const share = wholeShare(conditions);
  const inPart = sound.some(({ uuid }) => !audited.hasWhole(uuid));
  const what = inPart ? `${share}, from ${nameSnapshots(sound)},` : `${nameSnapshots(sound)} (${share})`;
  const age = formatDuration(now - (sound[0]?.startedAt ?? now));
  const read = coverage.filesRead > 0 ? `, ${coverage.filesRead} of them read` : '';
  const files = `${count(coverage.files, 'data file')} (${formatBytes(coverage.bytes)}) in ${count(coverage.shards, 'shard')}${read}`;
  return `Every file of ${what} is in ${location}: ${files}; ${sound.length > 1 ? 'the newest' : 'it'} started ${age} ago.`;
}

function notChecked({ tiered }: Survey, { readData, optionName }: AuditSettings): NotChecked[] {
  const notes: (NotChecked | false)[] = [
    readData === 0 && {
      check: 'data',
      reason: `The contents of data files are read only with ${optionName('readData')}.`,
    },
    tiered &&
      readData < 100 && {
        check: 'files',
        subject: 'Intelligent-Tiering',
        reason: `A listing does not show its optional archive tiers; ${optionName('readData')} does.`,
      },
  ];
  return notes.filter((note) => note !== false);
}
