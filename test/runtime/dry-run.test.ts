import { describe, expect, it, onTestFinished } from 'vitest';
import { writeTree } from '../audit/support/files.js';
import { recorded } from '../audit/support/recorded.js';
import { startScratchCluster } from '../drill/support/scratch-cluster.js';
import { refuse, startAws } from '../support/aws/index.js';
import { scratchFolder } from '../support/binary.js';
import { serve } from '../support/check.js';
import { invokeOnce } from '../support/invoke.js';
import { clusterAt } from '../support/verdict-clusters.js';

const PAGES_AT_ONCE = { STATE_TABLE: 'state', REPORT_KEY: 'report', PAGE_AFTER_CRITICAL_RUNS: '1' };

async function dryRun(job: string, own: Record<string, string>, refused?: string) {
  const aws = await startAws();
  onTestFinished(aws.stop);
  aws.intercept = (call, response) => call.action === refused && refuse(call, response, 400, 'AccessDenied', 'No.');
  const environment = { ...aws.environment, ...PAGES_AT_ONCE, REPEAT_STATUS_MINUTES: '360', ...own };
  const result = await invokeOnce({ job, environment, event: { dryRun: true } });
  return {
    ...result,
    traces: { items: aws.items.size, alerts: aws.alerts, metrics: aws.metrics.map(({ name }) => name) },
  };
}

describe('a dry run of a deployed function', () => {
  it('reports a broken cluster to the caller alone', async () => {
    const { report, traces, log } = await dryRun('check', { ES_HOST: (await serve(clusterAt('CRITICAL'))).url });
    expect(report.label).toBe('CRITICAL');
    expect(traces).toEqual({ items: 0, alerts: [], metrics: ['DryRun'] });
    expect(Object.keys(JSON.parse(log))).toEqual(['dryRun']);
  });

  it('reports a lost file, and keeps it from the check', async () => {
    const [storage, { files, matching }] = [scratchFolder(), recorded('es-8.19')];
    for (const path of matching(/\/__/)) files.delete(path);
    writeTree(storage, files);
    const { report, traces } = await dryRun('audit', { ES_AUDIT_LOCATION: storage });
    expect(report.label).toBe('CRITICAL');
    expect(traces).toEqual({ items: 0, alerts: [], metrics: ['AuditDryRun'] });
  });

  it('plans a drill and restores nothing', async () => {
    const target = await startScratchCluster();
    const { report, traces } = await dryRun('drill', { ES_TARGET: target.url, ES_REPO: 'backups' });
    expect([report.label, report.messages[0]]).toEqual(['OK', expect.stringMatching(/^Dry run/)]);
    expect(target.requests.filter(({ method }) => method !== 'GET')).toEqual([]);
    expect(traces).toEqual({ items: 0, alerts: [], metrics: ['DrillDryRun'] });
  });

  it.each([
    ['cloudwatch:PutMetricData', 'The metrics were not put'],
    ['dynamodb:GetItem', 'The state table cannot be read'],
  ])('fails where %s would fail a real one', async (action, message) => {
    const { error } = await dryRun('check', { ES_HOST: (await serve(clusterAt('OK'))).url }, action);
    expect(error).toContain(message);
  });
});
