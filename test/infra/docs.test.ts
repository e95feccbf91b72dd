import { readFileSync } from 'node:fs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { readConfig } from '../../infra/config/config.js';
import { deploymentOptions, fleetOptions, jobOptions, placementOptions } from '../../infra/settings/options.js';
import { healthyCluster, startCluster } from '../support/cluster/index.js';
import { appFor, cluster, configFile, functionOf, synthesize } from './support/templates.js';
import { startJob } from './support/timeline.js';

const [deploy, alarms] = ['deploy', 'alarms'].map((page) => readFileSync(`docs/${page}.md`, 'utf8'));
const jobs = { audit: { location: 's3://backups' }, drill: { target: 'https://b', secret: 's', repo: 'r' } };
const stack = synthesize(appFor({ email: 'ops@example.com', clusters: [cluster('prod'), cluster('deep', jobs)] }));
const withNotifier = synthesize(appFor({ notifySecret: 'es/notify', clusters: [cluster('deep', jobs)] }));

describe('the manual', () => {
  it('names every key that only a deployment has, and every alarm', () => {
    const tables = [
      deploymentOptions,
      fleetOptions,
      placementOptions,
      ...Object.values(jobOptions).map((job) => job.deployment),
    ];
    expect(tables.flatMap(Object.keys).filter((key) => !deploy.includes(`\`${key}\``))).toEqual([]);
    const ids = withNotifier
      .ofType('CloudWatch::Alarm')
      .map(({ Properties }) => Properties.AlarmName.split('/').at(-3));
    expect(ids.filter((id) => !alarms.includes(`\`${id}\``))).toEqual([]);
  });

  it('shows config files that are accepted', () => {
    const examples = [...deploy.matchAll(/```yaml\n(.*?)```/gs)].map(([, text]) => readConfig(configFile(text)));
    expect(examples.map(({ clusters }) => clusters.length)).toEqual([1, 1, 1]);
  });

  it('counts the resources of a cluster', () => {
    const [check, audit, drill] = ['Check', 'Audit', 'Drill'].map(
      (job) =>
        stack.resources.filter((each) => each.stack === 'Cluster-deep' && each.id.startsWith(`Watchdog${job}`)).length,
    );
    expect(deploy).toContain(`A cluster takes ${check + 1}, its audit ${audit} and its drill ${drill},`);
  });
});

describe('the monthly cost in the manual', () => {
  const amount = (text: string) => Number(text.replace(/[^\d.]/g, ''));
  const rows = [...deploy.matchAll(/^\| ([^|]+) \| ([\d,.]+) \| \$([\d.]+)(?: per ([\d,]+))? \| \$([\d.]+) \|$/gm)].map(
    ([, item, quantity, price, per = '1', cost]) => ({
      item,
      quantity: amount(quantity),
      price: amount(price) / amount(per),
      cost,
    }),
  );
  const metricsRead = (stackName: string) =>
    stack
      .ofType('CloudWatch::Alarm')
      .filter((alarm) => alarm.stack === stackName)
      .flatMap(({ Properties }) => Properties.Metrics?.filter((query) => query.MetricStat) ?? [Properties]).length;

  it('has the quantities of the template and of a real run', async () => {
    const server = await startCluster(healthyCluster());
    onTestFinished(server.stop);
    const { aws, run } = await startJob(stack, 'check', { ES_HOST: server.url });
    await run();
    const { metrics } = await run();
    const { arn, Properties } = functionOf(stack, 'check', 'prod');
    const rule = stack.ofType('Events::Rule').find((each) => each.Properties.Targets[0].Arn === arn);
    const runs = (730 * 60) / Number(/\/(\d+)/.exec(rule.Properties.ScheduleExpression)[1]);
    const calls = (action: string) => runs * aws.calls.filter((call) => call.action === action).length;
    expect(Object.fromEntries(rows.map(({ item, quantity }) => [item, quantity]))).toEqual({
      'Custom metrics': metrics.length,
      'Metrics read by alarms': metricsRead('Cluster-prod'),
      Secret: 1,
      'Secret reads': calls('secretsmanager:GetSecretValue'),
      'PutMetricData calls': calls('cloudwatch:PutMetricData'),
      'Table reads and writes, priced as writes of 4 KB': calls('dynamodb:GetItem') + calls('dynamodb:PutItem'),
      'Lambda GB-seconds, at 5 s a run': (runs * 5 * Properties.MemorySize) / 1024,
      'Log MB, at 5 kB a run': (runs * 5) / 1000,
      'Shared: KMS key': stack.ofType('KMS::Key').length,
      'Shared: dashboard': stack.ofType('CloudWatch::Dashboard').length,
      'Shared: metrics read by alarms': metricsRead('es-snapshot-check'),
    });
  });

  it('adds up, to under $5 a cluster', () => {
    for (const { item, quantity, price, cost } of rows)
      expect([item, cost]).toEqual([item, (quantity * price).toFixed(2)]);
    const total = (shared: boolean) =>
      rows.filter(({ item }) => item.startsWith('Shared') === shared).reduce((sum, { cost }) => sum + Number(cost), 0);
    expect(deploy).toContain(
      `**$${total(false).toFixed(2)} for each cluster**, and $${total(true).toFixed(2)} for the whole`,
    );
    expect(total(false)).toBeLessThan(5);
  });
});
