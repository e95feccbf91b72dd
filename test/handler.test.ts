import { describe, expect, it, onTestFinished } from 'vitest';
import { refuse, startAws, TOPIC_ARN } from './support/aws/index.js';
import { run } from './support/binary.js';
import { serve } from './support/check.js';
import { addPolicy, addRepository, DAY, HOUR, healthyCluster } from './support/cluster/index.js';
import { invokeOnce } from './support/invoke.js';
import { clusterAt } from './support/verdict-clusters.js';
import { API_KEY, deployWatchdog, ENCODED_KEY, securedCluster } from './support/watchdog.js';

const stale = () => securedCluster({ policy: { lastRunAgo: 3 * DAY } });

describe('the built handler', () => {
  it('puts metrics, logs one line and sends no alert for a healthy cluster', async () => {
    const { run, aws } = await deployWatchdog(securedCluster());
    const { report, log, alerts } = await run();
    expect(report).toMatchObject({ status: 0, label: 'OK', repo: 'backups', cluster: 'prod' });
    expect(JSON.parse(log)).toEqual(report);
    expect(alerts).toEqual([]);
    expect(
      aws.metrics.map(({ namespace, name, dimensions }) =>
        [namespace, name, ...Object.entries(dimensions).flat()].join(' '),
      ),
    ).toEqual([
      'ESSnapshotCheck Status Cluster prod',
      'ESSnapshotCheck Critical Cluster prod',
      'ESSnapshotCheck Blind Cluster prod',
      'ESSnapshotCheck RepositoryCount Cluster prod',
      'ESSnapshotCheck RepositoryVerified Cluster prod Repository backups',
      'ESSnapshotCheck SuccessCount Cluster prod Repository backups',
      'ESSnapshotCheck LatestSuccessAgeSeconds Cluster prod Repository backups',
      'ESSnapshotCheck PolicyLastSuccessAgeSeconds Cluster prod Policy nightly',
      'ESSnapshotCheck UnprotectedIndices Cluster prod',
      'ESSnapshotCheck OldestRecoveryPointAgeSeconds Cluster prod',
    ]);
  });

  it('alerts on every degraded run when it has no table, in words for a phone and in JSON', async () => {
    const links = { DASHBOARD_URL: 'https://dashboard.example', RUNBOOK_URL: 'https://wiki.example/checks' };
    const { run } = await deployWatchdog(stale(), links);
    await run();
    const { alerts, metrics } = await run();
    expect(metrics).toMatchObject({ Status: 2, Critical: 1, Blind: 0 });
    expect(alerts).toMatchObject([{ topicArn: TOPIC_ARN, json: { status: 2, alert: 'problem', cluster: 'prod' } }]);
    expect(alerts[0].subject).toBe('prod: policy stalled: nightly (CRITICAL, 2 findings)');
    expect(alerts[0].text).toMatch(
      /^Cluster: prod\nVerdict: CRITICAL\nLast good backup: nightly-.*3 days ago\)\nIndices: 0 of 1 index protected\. Oldest recovery point: 3 days ago \(orders\)\. Late: orders\.\n\nCRITICAL: .*\nNext step: .*_execute/,
    );
    expect(alerts[0].text).toContain('https://wiki.example/checks#policy_stalled');
    expect(alerts[0].text).toContain('Dashboard: https://dashboard.example');
  });

  it.each([
    ['a missing secret', { ES_SECRET_ID: 'absent' }, undefined, 'secret_unreadable'],
    ['a wrong setting', { ES_WARN_AGE: 'soon' }, undefined, 'settings_invalid'],
    ['no host', { ES_HOST: undefined }, undefined, 'settings_invalid'],
    ['a hung cluster', {}, () => true, 'request_timed_out'],
    ['an HTML error page', {}, () => ({ status: 500, body: '<html>Oops</html>' }), 'request_failed'],
  ])('turns %s into an UNKNOWN report, metric and alert, in time', async (_, variables, intercept, id) => {
    const { run, cluster } = await deployWatchdog(securedCluster(), variables);
    cluster.intercept = intercept;
    const { report, metrics, alerts, leftMs } = await run({ remainingMs: 6000 });
    expect(report.findings).toMatchObject([{ id, severity: 'UNKNOWN' }]);
    expect(metrics).toEqual({ Status: 3, Blind: 1 });
    expect(alerts).toHaveLength(1);
    expect(leftMs).toBeGreaterThan(0);
  });

  it.each(['cloudwatch:PutMetricData', 'sns:Publish'])(
    'makes the other delivery, then throws, when %s fails',
    async (action) => {
      const { run, aws } = await deployWatchdog(stale());
      aws.intercept = (call, response) =>
        call.action === action && refuse(call, response, 403, 'AccessDenied', 'Not allowed');
      const { error, alerts, metrics, log } = await run();
      expect(error).toContain('Not allowed');
      expect([alerts.length, metrics.Status]).toEqual(action === 'sns:Publish' ? [0, 2] : [1, undefined]);
      expect(JSON.parse(log).status).toBe(2);
    },
  );

  it('stamps its metrics with the time of putting them, which the alarms of one minute depend on', async () => {
    const { run, aws, cluster } = await deployWatchdog(securedCluster());
    await run({ event: { time: new Date(cluster.state.now - 120_000).toISOString() } });
    const { MetricData } = aws.calls.find(({ action }) => action.startsWith('cloudwatch')).input;
    expect(MetricData[0].Timestamp * 1000).toBeGreaterThanOrEqual(cluster.state.now);
  });

  it('takes no target from the event', async () => {
    const elsewhere = await serve(healthyCluster());
    const { run } = await deployWatchdog(securedCluster());
    expect((await run({ event: { host: elsewhere.url, ES_HOST: elsewhere.url } })).report.status).toBe(0);
    expect(elsewhere.requests).toEqual([]);
  });

  it('reads a binary secret, and a rotated one on the next run or even within one', async () => {
    const { run, aws, cluster } = await deployWatchdog(securedCluster());
    aws.secrets.set('watchdog', Buffer.from(`\ufeff${ENCODED_KEY}\r\n`, 'utf16le'));
    expect((await run()).report.status).toBe(0);
    const rotate = (key: string) => {
      cluster.state.accounts[0].apiKey.key = key;
      aws.secrets.set('watchdog', JSON.stringify({ id: API_KEY.id, api_key: key }));
    };
    rotate('second');
    expect((await run()).report.status).toBe(0);
    cluster.intercept = () => void rotate('third');
    expect((await run()).report.status).toBe(0);
  });

  it("fits any names and any number of findings into CloudWatch's and SNS's limits", async () => {
    const state = securedCluster();
    for (let nth = 0; nth < 400; nth++) {
      const repository = addRepository(state, {
        name: `${'倉庫😀'.repeat(20)}${nth}`,
        settings: { location: `/${nth}` },
      }).name;
      addPolicy(state, {
        name: `${'"\\п'.repeat(80)}${nth}`,
        nameTemplate: '<p-{now/d}>',
        repository,
        runs: 0,
        modifiedAt: state.now - 9 * DAY,
      });
    }
    const { run, aws } = await deployWatchdog(state, { CLUSTER_NAME: `本番\n${'😀'.repeat(300)}` });
    const { error, alerts, log } = await run();
    expect(error).toBeUndefined();
    expect(new Set(aws.metrics.map(({ name, dimensions }) => name + JSON.stringify(dimensions))).size).toBe(
      6 + 401 * 4,
    );
    expect(alerts[0].text).toContain('And 790 more findings');
    expect(alerts[0].json.findings.length + alerts[0].json.omittedFindings).toBe(800);
    expect(Buffer.byteLength(log)).toBeLessThan(256 * 1024);
  });

  it('leaks no socket and no memory in 1,000 warm invocations', { timeout: 300_000 }, async () => {
    const { run, cluster } = await deployWatchdog(
      securedCluster({ policy: { lastRunAgo: 26 * HOUR } }),
      {},
      { nodeFlags: ['--expose-gc'] },
    );
    const usages = [];
    for (let nth = 1; nth <= 1000; nth++) {
      const { report, usage } = await run({ collectGarbage: nth % 500 === 0 });
      expect(report.status).toBe(1);
      if (nth % 500 === 0) usages.push(usage);
    }
    expect(usages[1].heapBytes - usages[0].heapBytes).toBeLessThan(2 * 1024 * 1024);
    expect(usages[1].sockets).toBeLessThanOrEqual(2);
    await expect.poll(() => cluster.openConnections()).toBe(0);
  });
});

describe('npm start', () => {
  const start = (env) => run(process.execPath, ['--import', 'tsx', 'demo/start.ts'], { env });

  it('shows a healthy run and a broken one, and says that it is a demo', async () => {
    const { code, stdout } = await start({ ES_HOST: undefined });
    expect(code).toBe(0);
    expect(stdout).toMatch(
      /This is a demo.*OK: .*Status +0.*No alert.*Status +2.*Subject: demo: .*\(CRITICAL.*Access Denied/s,
    );
  });

  it('checks the cluster at ES_HOST instead', async () => {
    const { code, stdout } = await start({ ES_HOST: (await serve(stale())).url, ES_API_KEY: ENCODED_KEY });
    expect(code).toBe(2);
    expect(stdout).toContain('CRITICAL: Policy nightly has missed');
    expect(stdout).not.toContain('demo');
  });
});

it.each([
  ['es/prod', 'us-east-1'],
  ['arn:aws:secretsmanager:eu-west-1:210987654321:secret:es/prod-AbCdEf', 'eu-west-1'],
])('the secret %s is asked for in %s', async (ES_SECRET_ID, region) => {
  const [aws, { url }] = await Promise.all([startAws(), serve(clusterAt('OK'))]);
  onTestFinished(aws.stop);
  aws.secrets.set(ES_SECRET_ID, '{"username":"watchdog","password":"test"}');
  const { report } = await invokeOnce({ environment: { ...aws.environment, ES_HOST: url, ES_SECRET_ID } });
  expect(report.label).toBe('OK');
  expect(aws.calls.map(({ headers }) => headers.authorization.split('/')[2])).toEqual([region, 'us-east-1']);
});
