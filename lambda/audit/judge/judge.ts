import type { Finding, NotChecked } from '../../report/finding.js';
import type { Judgement } from '../../report/report.js';
import { formatDuration } from '../../util/duration.js';
import { count, formatBytes, listNames } from '../../util/phrases.js';
import type { Survey } from '../facts.js';
import { AUDIT_CHECKS, auditFinding } from '../finding-ids.js';
import { auditGauges } from '../gauges.js';
import type { AuditSettings } from '../options.js';
import { isDamage, type Problem } from '../problem.js';
import { isWhole } from '../selection.js';
import { damageFinding, judgeDamage, nameSnapshots, wholeSnapshots } from './damage.js';
import { blindSpotFinding, evidence, type Naming } from './finding.js';
import { judgeBlindSpots, judgeBookkeeping, judgeSample } from './gaps.js';
import { restorePointTable, surveyDetails, surveyMeasurements } from './present.js';
import { judgeRestorePoints } from './restore-points.js';

export function judgeSurvey(survey: Survey, settings: AuditSettings, naming: Naming, now: number): Judgement {
  const blindSpots = judgeBlindSpots(survey, naming);
  const blind = blindSpots.length > 0;
  const [newest] = wholeSnapshots(survey);
  return {
    ...basics(settings, naming, now),
    findings: [
      ...judgeDamage(survey, naming),
      ...judgeRestorePoints(survey, settings, naming, now),
      ...blindSpots,
      ...judgeSample(survey),
      ...judgeBookkeeping(survey, naming),
    ],
    allClear: allClear(survey, naming, now),
    blind,
    ...(newest?.startedAt !== undefined && {
      lastGoodBackup: { repository: naming.location, snapshot: newest.name, startedAt: newest.startedAt },
    }),
    notChecked: notChecked(survey, settings),
    measurements: surveyMeasurements(survey, settings, now, blind),
    tables: [restorePointTable(survey)],
    details: surveyDetails(survey),
  };
}

/** When there is no catalogue to go by. */
export function judgeNoCatalogue(problem: Problem, settings: AuditSettings, naming: Naming, now: number): Judgement {
  const reason = 'There is no catalogue to follow.';
  return {
    ...basics(settings, naming, now),
    findings: [catalogueFinding(problem, naming)],
    allClear: 'Nothing was audited, and the reason is muted.',
    blind: !isDamage(problem.kind),
    notChecked: [
      { check: 'files', reason },
      { check: 'data', reason },
    ],
    measurements: isDamage(problem.kind) ? [{ gauge: auditGauges.restorePointAge, value: -1 }] : [],
  };
}

function catalogueFinding(problem: Problem, naming: Naming): Finding {
  const { kind } = problem;
  const check = 'restore_points';
  if (!isDamage(kind)) return blindSpotFinding(kind, check, `The audit could not look: ${evidence(problem, naming)}.`);
  const message = `Nothing can be restored: ${evidence(problem, naming)}.`;
  if (kind === 'archived') return damageFinding(kind, { severity: 'CRITICAL', check, message });
  const putBack =
    'put the newest index-N back from an earlier version or a copy, and let no cluster write here until then.';
  return kind === 'missing'
    ? auditFinding('catalogue_missing', {
        message,
        nextStep: `Check the base path or the mount. If they are right, ${putBack}`,
      })
    : auditFinding('catalogue_corrupt', { message, nextStep: `Keep the damaged file, ${putBack}` });
}

function basics(
  settings: AuditSettings,
  { location }: Naming,
  at: number,
): Pick<Judgement, 'job' | 'cluster' | 'at' | 'checks' | 'repo'> {
  return { job: 'audit', cluster: settings.clusterName ?? location, at, checks: AUDIT_CHECKS, repo: location };
}

/** Muted damage leads here too, so this claims only what was seen. */
function allClear({ audited, inspections, coverage }: Survey, { location }: Naming, now: number): string {
  const whole = audited.filter(({ uuid }) => isWhole(inspections.get(uuid)));
  if (whole.length === 0 || whole.length < audited.length) {
    return `${whole.length} of ${count(audited.length, 'audited snapshot')} in ${location} found whole; the findings are muted.`;
  }
  const age = formatDuration(now - (whole[0]?.startedAt ?? now));
  const read = coverage.filesRead > 0 ? `, ${coverage.filesRead} of them read` : '';
  const files = `${count(coverage.files, 'data file')} (${formatBytes(coverage.bytes)}) in ${count(coverage.shards, 'shard')}${read}`;
  return `Every file of ${nameSnapshots(whole)} is in ${location}: ${files}; ${whole.length > 1 ? 'the newest' : 'it'} started ${age} ago.`;
}

function notChecked({ mountedIndices, tiered }: Survey, { readData, warnAge, critAge }: AuditSettings): NotChecked[] {
  const notes: (NotChecked | false)[] = [
    (warnAge ?? critAge) === undefined && {
      check: 'restore_points',
      subject: 'age',
      reason: 'No --warn-age or --crit-age was given.',
    },
    readData === 0 && { check: 'data', reason: 'The contents of data files are read only with --read-data.' },
    mountedIndices.length > 0 && {
      check: 'files',
      subject: listNames(mountedIndices),
      reason: 'A mounted index keeps its data in the snapshot that it was mounted from.',
    },
    tiered &&
      readData < 100 && {
        check: 'files',
        subject: 'Intelligent-Tiering',
        reason: 'A listing does not show its optional archive tiers; --read-data does.',
      },
  ];
  return notes.filter((note) => note !== false);
}
