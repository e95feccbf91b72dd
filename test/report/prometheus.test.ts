import { expect, test } from 'vitest';
import { checkGauges } from '../../lambda/check/gauges.js';
import { renderPrometheus } from '../../lambda/report/prometheus.js';
import { AWKWARD_TEXT, reportFullOf, sampleReport } from './sample-report.js';

const samples = (output: string) => output.split('\n').filter((line) => line && !line.startsWith('#'));

test('groups each family, and leaves out a check that did not run', () => {
  expect(samples(renderPrometheus(sampleReport()))).toEqual([
    'es_snapshot_check_status 2',
    'es_snapshot_check_last_run_timestamp_seconds 1772452800',
    'es_snapshot_check_status_by_check{check="policies"} 1',
    'es_snapshot_check_status_by_check{check="freshness"} 2',
    'es_snapshot_repository_count 2',
    'es_snapshot_latest_success_age_seconds{repo="backups"} 180000',
    'es_snapshot_latest_success_age_seconds{repo="archive"} -1',
    'es_snapshot_repository_readable{repo="backups"} 1',
    'es_snapshot_check_finding{id="snapshot_too_old",subject="archive",muted="true"} 0',
    'es_snapshot_check_finding{id="policy_run_missed",subject="nightly"} 1',
    'es_snapshot_check_finding{id="snapshot_too_old",subject="backups"} 2',
  ]);
});

test('names the status after the job, and labels every series with a chosen cluster name', () => {
  const lines = samples(renderPrometheus(sampleReport({ job: 'audit' }), 'orders'));

  expect(lines[0]).toBe('es_snapshot_audit_status{cluster="orders"} 2');
  expect(lines.filter((line) => !line.includes('{cluster="orders"'))).toEqual([]);
});

test('writes a series once, with the worst finding, and no value that is not a number', () => {
  const twin = { id: 'request_failed', check: 'verify', message: 'm', nextStep: 'n' };
  const report = sampleReport({
    findings: [
      { ...twin, severity: 'INFO' },
      { ...twin, severity: 'UNKNOWN' },
    ],
    measurements: [{ gauge: checkGauges.repositoryCount, value: Number.NaN }],
  });
  const output = renderPrometheus(report);

  expect(samples(output).filter((line) => line.includes('_finding'))).toEqual([
    'es_snapshot_check_finding{id="request_failed"} 3',
  ]);
  expect(output).not.toContain('repository_count');
});

test('keeps foreign text inside its label', () => {
  for (const line of samples(renderPrometheus(reportFullOf(AWKWARD_TEXT), AWKWARD_TEXT))) {
    expect(line).toMatch(/^\w+\{(\w+="([^"\\\p{C}]|\\["\\])+",?)+\} \d+$/u);
  }
});
