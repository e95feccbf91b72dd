import { checkGauges } from '../../lambda/check/gauges.js';
import { buildReport, type Judgement, type Report } from '../../lambda/report/report.js';

const AT = Date.parse('2026-03-02T12:00:00Z');

export function sampleReport(changes: Partial<Judgement> = {}): Report {
  return buildReport(
    {
      job: 'check',
      cluster: 'orders',
      at: AT,
      checks: ['verify', 'policies', 'freshness'],
      allClear: 'All is well.',
      blind: false,
      findings: [
        finding('policy_run_missed', 'WARNING', 'policies', 'nightly', 'Policy nightly missed a run.'),
        finding('snapshot_too_old', 'CRITICAL', 'freshness', 'backups', 'The newest good snapshot is 50 h old.'),
        finding('snapshot_too_old', 'CRITICAL', 'freshness', 'archive', 'The archive is old.'),
      ],
      lastGoodBackup: { repository: 'backups', snapshot: 'nightly-1', startedAt: AT - 180_000_000 },
      notChecked: [{ check: 'verify', reason: 'Skipped.' }],
      measurements: [
        { gauge: checkGauges.repositoryCount, value: 2 },
        {
          gauge: checkGauges.latestSuccessAge,
          labels: { repo: 'backups' },
          value: 180_000,
          warn: 90_000,
          crit: 176_400,
        },
        { gauge: checkGauges.repositoryReadable, labels: { repo: 'backups' }, value: 1 },
        { gauge: checkGauges.latestSuccessAge, labels: { repo: 'archive' }, value: -1 },
      ],
      tables: [
        {
          columns: ['Repository', 'Last good'],
          rows: [{ status: 'CRITICAL', cells: ['backups', '50 h ago'] }, { cells: ['保管庫', 'read-only'] }],
        },
      ],
      ...changes,
    },
    { mute: [{ id: 'snapshot_too_old', subject: 'archive' }] },
  );
}

/** Puts the text everywhere that a cluster or a user can. */
export function reportFullOf(text: string): Report {
  return sampleReport({
    cluster: text,
    findings: [{ ...finding('verify_failed', 'CRITICAL', 'verify', text, text), nextStep: text }],
    lastGoodBackup: { repository: text, snapshot: text, startedAt: AT },
    notChecked: [{ check: 'verify', subject: text, reason: text }],
    measurements: [{ gauge: checkGauges.successCount, labels: { repo: text }, value: 1 }],
    tables: [{ columns: ['Repository'], rows: [{ status: 'OK', cells: [text] }] }],
  });
}

export const AWKWARD_TEXT = 'a|b=\'c\' "d"\\\n\r\x1b[2J\x9b31m\x07\u202e;\ud800';

function finding(id, severity, check, subject, message) {
  return { id, severity, check, subject, message, nextStep: `Fix ${subject}.` };
}
