import type { NotChecked } from '../../report/finding.js';
import type { Judgement } from '../../report/report.js';
import { hasIssues } from '../../repository/condition.js';
import { catalogueFinding, type PathNaming } from '../../repository/findings.js';
import { isDamage, type Problem } from '../../repository/problem.js';
import { LIFECYCLE_RULES } from '../../repository/storage/bucket.js';
import { formatDuration } from '../../util/duration.js';
import { count, formatBytes } from '../../util/phrases.js';
import { AUDIT_CHECKS } from '../finding-ids.js';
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

export function judgeSurvey(survey: Survey, settings: AuditSettings, naming: PathNaming, now: number): Judgement {
  const blindSpots = judgeBlindSpots(survey, naming);
  const blind = blindSpots.length > 0;
  const [newest] = wholeSnapshots(survey);
  const conditions = indexConditions(survey);
  return {
    ...basics(settings, naming, now),
    findings: [
      ...judgeDamage(survey, naming),
      ...judgeRestorePoints(survey, settings, naming, now),
      ...judgeIndices(survey, settings, naming),
      ...judgeBucket(survey.bucket, settings, naming, now),
      ...blindSpots,
      ...judgeSample(survey),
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
export function judgeNoCatalogue(
  problem: Problem,
  settings: AuditSettings,
  naming: PathNaming,
  now: number,
): Judgement {
  const reason = 'There is no catalogue to follow.';
  return {
    ...basics(settings, naming, now),
    findings: [catalogueFinding(problem, naming)],
    allClear: 'Nothing was audited, and the reason is muted.',
    blind: !isDamage(problem.kind),
    notChecked: [
      { check: 'files', reason },
      { check: 'data', reason },
      { check: 'bucket', reason },
    ],
    measurements: isDamage(problem.kind) ? [{ gauge: auditGauges.restorePointAge, value: -1 }] : [],
  };
}

function basics(
  settings: AuditSettings,
  { location }: PathNaming,
  at: number,
): Pick<Judgement, 'job' | 'cluster' | 'at' | 'checks' | 'repo'> {
  return { job: 'audit', cluster: settings.clusterName ?? location, at, checks: AUDIT_CHECKS, repo: location };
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

function notChecked({ tiered }: Survey, { readData }: AuditSettings): NotChecked[] {
  const notes: (NotChecked | false)[] = [
    readData === 0 && { check: 'data', reason: 'The contents of data files are read only with --read-data.' },
    tiered &&
      readData < 100 && {
        check: 'files',
        subject: 'Intelligent-Tiering',
        reason: 'A listing does not show its optional archive tiers; --read-data does.',
      },
  ];
  return notes.filter((note) => note !== false);
}
