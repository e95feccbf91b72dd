import { expect, it } from 'vitest';
import { renderAlert } from '../../lambda/report/alert.js';
import { buildReport } from '../../lambda/report/report.js';
import { addPolicy, addSnapshot, HOUR } from '../support/cluster/index.js';
import { deployWatchdog, securedCluster } from '../support/watchdog.js';

function staleCluster() {
  const state = securedCluster({ policies: [] });
  state.repositories[0].snapshots = [];
  addSnapshot(state, { ago: 51 * HOUR });
  return state;
}

it('the subject leads with the point', async () => {
  const { alerts } = await (await deployWatchdog(staleCluster())).run();
  expect(alerts[0].subject).toBe('prod: no backup for 51 h (CRITICAL)');
});

it('the subject keeps its verdict however long the names are', () => {
  const finding = {
    id: 'file_missing',
    severity: 'CRITICAL',
    check: 'files',
    subject: 'x'.repeat(200),
    message: 'm',
    nextStep: 'n',
  };
  const report = buildReport({
    job: 'audit',
    cluster: 'c'.repeat(200),
    at: 0,
    checks: [],
    findings: [finding, finding],
    allClear: '',
    blind: false,
  });
  const { subject } = renderAlert(report, 'reminder', {});

  expect(subject).toMatch(/^c+…: file missing: x+… \(audit still CRITICAL, 2 findings\)$/);
  expect(subject).toHaveLength(99);
});

it('the function names config keys and the secret, never flags', async () => {
  const { run, aws } = await deployWatchdog(staleCluster(), { ES_SKIP_VERIFY: 'true' });
  const stale = await run();
  aws.secrets.set('watchdog', '{}');
  const anonymous = await run({ environment: { ES_SECRET_ID: '' } });

  expect(stale.alerts[0].text).toContain('give "warnAge" and "critAge"');
  expect(anonymous.alerts[0].text).toContain("Give the secret's apiKey");
  expect(stale.log + anonymous.log).not.toMatch(/ --[a-z]/);
});

it('all that an alert points to is a link', async () => {
  const { run } = await deployWatchdog(staleCluster(), { AWS_LAMBDA_LOG_GROUP_NAME: '/es-snapshot-check/prod/check' });

  expect((await run()).alerts[0].text.match(/^(Runbook|Log|Dashboard): .*/gm)).toEqual([
    'Log: https://console.aws.amazon.com/cloudwatch/home?region=us-east-1#logsV2:log-groups/log-group/$252Fes-snapshot-check$252Fprod$252Fcheck',
  ]);
});

it('the fields that the dashboard reads come first in the log, however many findings follow', async () => {
  const state = securedCluster();
  for (let n = 0; n < 40; n++) addPolicy(state, { name: `policy-${n}`, repository: `gone-${n}`, runs: 0 });
  const entry = JSON.parse((await (await deployWatchdog(state)).run()).log);

  expect(entry.findings.length).toBeGreaterThan(39);
  expect(Object.keys(entry).slice(0, 5)).toEqual(['status', 'label', 'job', 'cluster', 'messages']);
});

it("a cluster's own text stays as it is, although it looks like a flag", async () => {
  const state = securedCluster();
  addPolicy(state, { name: 'old --repo', repository: 'gone', runs: 0 });
  expect((await (await deployWatchdog(state)).run()).alerts[0].text).toContain('policy old --repo cannot run');
});
