import { expect, test } from 'vitest';
import { renderText } from '../../lambda/report/text.js';
import { AWKWARD_TEXT, reportFullOf, sampleReport } from './sample-report.js';

test('states the worst finding and the performance data, then the details', () => {
  expect(renderText(sampleReport()).split('\n')).toEqual([
    "CRITICAL: The newest good snapshot is 50 h old. (and 1 more) | 'repositories'=2 'age_backups'=180000s;90000;176400 'age_archive'=-1s",
    '[CRITICAL] The newest good snapshot is 50 h old. (snapshot_too_old:backups)',
    'Next: Fix backups.',
    '[WARNING] Policy nightly missed a run. (policy_run_missed:nightly)',
    'Next: Fix nightly.',
    '[MUTED] The archive is old. (snapshot_too_old:archive)',
    'Next: Fix archive.',
    'Last good backup: nightly-1 in backups, started 2026-02-28 10:00 UTC (50 h ago)',
    'Not checked: verify (Skipped)',
    'Repository: backups; Last good: 50 h ago',
    'Repository: 保管庫; Last good: read-only',
    '',
  ]);
});

test('has no pipe when nothing was measured', () => {
  expect(renderText(sampleReport({ findings: [], measurements: [] })).split('\n')[0]).toBe('OK: All is well.');
});

test('keeps foreign text out of the performance data', () => {
  const output = renderText(reportFullOf(AWKWARD_TEXT));
  const [, perfData, ...rest] = output.split('|');

  expect(rest).toEqual([]);
  expect(perfData.split('\n')[0]).toMatch(/^ 'snapshots_[^'=\s]+'=1$/);
  expect(output.replaceAll('\n', '')).not.toMatch(/\p{C}/u);
});
