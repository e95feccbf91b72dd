import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { NestedStack } from 'aws-cdk-lib';
import { AccountRootPrincipal, PolicyStatement, Role } from 'aws-cdk-lib/aws-iam';
import { AwsSolutionsChecks } from 'cdk-nag';
import { beforeAll, describe, expect, it } from 'vitest';
import { EVERYTHING } from './support/everything.js';
import { allows } from './support/iam.js';
import { ACCOUNT, REGION } from './support/resolve.js';
import { appFor, cluster, functionOf, type Synthesized, synthesize } from './support/templates.js';

const app = appFor(EVERYTHING);
let stack: Synthesized;
beforeAll(() => {
  stack = synthesize(app);
});

const arn = (service: string, resource: string) => `arn:aws:${service}:${REGION}:${ACCOUNT}:${resource}`;
const topic = (kind: string) => stack.ofType('SNS::Topic').find(({ id }) => id.includes(kind));
const may =
  (job: string, name: string) =>
  (action: string, resource: string, context = {}) =>
    allows(functionOf(stack, job, name).statements, { action, resource, context });

describe('the functions', () => {
  it.each([
    ['check', 'lambda', /^cron\(\d+\/15 \* \* \* \? \*\)$/],
    ['audit', 'audit', /^cron\(\d+ \d+ \* \* \? \*\)$/],
    ['drill', 'drill', /^cron\(\d+ 0\/1 \* \* \? \*\)$/],
  ])('runs the built %s on its schedule, without retries', (job, folder, schedule) => {
    const { Properties, arn, name } = functionOf(stack, job, 'prod');
    expect(Properties).toMatchObject({ Runtime: 'nodejs24.x', Architectures: ['arm64'], Handler: 'index.handler' });
    const asset = join(stack.folder, `asset.${Properties.Code.S3Key.replace('.zip', '')}`, 'index.mjs');
    expect(readFileSync(asset).equals(readFileSync(`dist/${folder}/index.mjs`))).toBe(true);
    const rule = stack.ofType('Events::Rule').find(({ Properties }) => Properties.Targets[0].Arn === arn);
    expect(rule.Properties.ScheduleExpression).toMatch(schedule);
    expect(stack.ofType('Lambda::Permission').map(({ Properties }) => Properties)).toContainEqual(
      expect.objectContaining({ FunctionName: arn, SourceArn: rule.arn }),
    );
    const invocation = stack.ofType('Lambda::EventInvokeConfig').find((each) => each.Properties.FunctionName === name);
    expect(invocation.Properties.MaximumRetryAttempts).toBe(0);
  });

  it('gives each job its own secret, and the audit none', () => {
    const secrets = ['check', 'audit', 'drill'].map((job) => functionOf(stack, job, 'prod').environment.ES_SECRET_ID);
    expect(secrets).toEqual(['es/reader', undefined, 'es/scratch']);
  });

  it("puts a job in the check's subnets unless it has its own", () => {
    const subnets = ['check', 'audit', 'drill'].map(
      (job) => functionOf(stack, job, 'prod').Properties.VpcConfig.SubnetIds,
    );
    expect(subnets).toEqual([['subnet-0000000a'], ['subnet-0000000a'], ['subnet-0000000b']]);
  });
});

describe('the roles', () => {
  it('reach one secret, one namespace, one topic, one log group and their own keys', () => {
    const check = may('check', 'prod');
    const table = stack.ofType('DynamoDB::Table')[0].arn;
    const pairs = [
      [
        'secretsmanager:GetSecretValue',
        ...['reader', 'scratch'].map((name) => [arn('secretsmanager', `secret:es/${name}-AbC123`)]),
      ],
      [
        'cloudwatch:PutMetricData',
        ...['ESSnapshotCheck', 'Other'].map((name) => ['*', { 'cloudwatch:namespace': name }]),
      ],
      ['sns:Publish', [topic('Alert').arn], [topic('Page').arn]],
      [
        'logs:PutLogEvents',
        ...['check', 'audit'].map((job) => [arn('logs', `log-group:/es-snapshot-check/prod/${job}:log-stream:a`)]),
      ],
      ['dynamodb:PutItem', ...['alert#prod', 'alert#preprod'].map((key) => [table, { 'dynamodb:LeadingKeys': [key] }])],
    ];
    for (const [action, own, foreign] of pairs) {
      expect([action, check(action, ...own), check(action, ...foreign)]).toEqual([action, true, false]);
    }
    expect(check('dynamodb:Scan', table)).toBe(false);
    expect(stack.ofType('IAM::Role').filter(({ Properties }) => Properties.ManagedPolicyArns)).toEqual([]);
  });

  it("take a name's wildcards literally", () => {
    const { name } = EVERYTHING.clusters[1];
    const write = (key: string) =>
      may('check', name)('dynamodb:PutItem', stack.ofType('DynamoDB::Table')[0].arn, { 'dynamodb:LeadingKeys': [key] });
    expect([write(`alert#${name}`), write(`alert#${name.replace('*', 'other')}`)]).toEqual([true, false]);
  });

  it('let the audit read its repository, hashed shard paths included, and change nothing', () => {
    const audit = may('audit', 'prod');
    const read = (key: string) => audit('s3:GetObject', `arn:aws:s3:::backups/${key}`);
    const hash = 'm10101110000010';
    const own = [
      'es/prod/index-7',
      `${hash}/es/prod/indices/a/0/__b`,
      `node${hash}/es/prod/indices/a/0/__b`,
      `es/prod/${hash}/indices/a/0/__b`,
    ];
    expect(own.filter(read)).toEqual(own);
    expect(['es/prod2/index-7', `${hash}/es/other/indices/a/0/__b`].filter(read)).toEqual([]);
    const actions = functionOf(stack, 'audit').statements.flatMap(({ Action }) => Action);
    expect(actions.filter((action) => /^s3:(?!Get|List)/.test(action))).toEqual([]);
    for (const action of ['ListBucket', 'GetLifecycleConfiguration', 'GetIntelligentTieringConfiguration'])
      expect(audit(`s3:${action}`, 'arn:aws:s3:::backups')).toBe(true);
  });

  it.each(['s3://backups/prod', 'azure://backups/prod', 'gs://backups/prod'])(
    'let an audit of %s with a secret read that secret, and no bucket',
    (location) => {
      const own = synthesize(appFor({ clusters: [cluster('prod', { audit: { location, secret: 'es/storage' } })] }));
      const { statements, environment } = functionOf(own, 'audit');
      const resource = arn('secretsmanager', 'secret:es/storage-a1B2c3');

      expect(environment).toMatchObject({ ES_AUDIT_LOCATION: location, ES_AUDIT_SECRET_ID: 'es/storage' });
      expect(allows(statements, { action: 'secretsmanager:GetSecretValue', resource })).toBe(true);
      expect(JSON.stringify(statements)).not.toContain('s3:');
    },
  );

  it('use a key of the secret or the bucket only through that service', () => {
    const decrypt = (job: string, key: string, service: string) =>
      may(job, 'prod')('kms:Decrypt', arn('kms', `key/${key}`), {
        'kms:ViaService': `${service}.${REGION}.amazonaws.com`,
      });
    expect([decrypt('check', 'secrets', 'secretsmanager'), decrypt('audit', 'bucket', 's3')]).toEqual([true, true]);
    expect([decrypt('check', 'secrets', 's3'), decrypt('check', 'bucket', 's3')]).toEqual([false, false]);
  });

  it('let the check read a domain and verify, but not write', () => {
    const { name, domain } = EVERYTHING.clusters[1];
    const call = (method: string, path: string) => may('check', name)(`es:ESHttp${method}`, `${domain}${path}`);
    expect(functionOf(stack, 'check', name).environment.ES_SIGV4).toBe('true');
    expect([call('Get', '/'), call('Get', '/_snapshot/a/_all'), call('Post', '/_snapshot/a/_verify')]).not.toContain(
      false,
    );
    expect([call('Post', '/_snapshot/a/b/_restore'), call('Delete', '/orders')]).not.toContain(true);
  });

  it('let Lambda attach a function to its VPC, but not the code', () => {
    const attach = (context: object) => may('check', 'prod')('ec2:CreateNetworkInterface', '*', context);
    expect([attach({}), attach({ 'lambda:SourceFunctionArn': functionOf(stack, 'check').arn })]).toEqual([true, false]);
  });
});

describe('the way from an alarm to a person', () => {
  it('is open: every alarm may publish to its topic and use its key, on opening and on resolving', () => {
    for (const { Properties } of stack.ofType('CloudWatch::Alarm')) {
      const [target] = Properties.AlarmActions;
      expect(Properties.OKActions).toEqual([target]);
      expect(Properties.InsufficientDataActions).toBeUndefined();
      expect(target).toBe(topic(Properties.AlarmName.includes('/page-undelivered/') ? 'Alert' : 'Page').arn);

      const policy = stack.ofType('SNS::TopicPolicy').find((each) => each.Properties.Topics.includes(target));
      const keyArn = stack.resources.find((each) => each.arn === target).Properties.KmsMasterKeyId;
      const { KeyPolicy } = stack.resources.find((each) => each.arn === keyArn).Properties;
      const allowedFrom = (account: string) => {
        const context = {
          'aws:SourceAccount': account,
          'aws:SourceArn': arn('cloudwatch', `alarm:${Properties.AlarmName}`),
          'aws:SecureTransport': 'true',
        };
        const request = { service: 'cloudwatch.amazonaws.com', context };
        return [
          allows(policy.Properties.PolicyDocument.Statement, { ...request, action: 'sns:Publish', resource: target }),
          allows(KeyPolicy.Statement, { ...request, action: 'kms:GenerateDataKey', resource: keyArn }),
          allows(KeyPolicy.Statement, { ...request, action: 'kms:Decrypt', resource: keyArn }),
        ];
      };
      expect(allowedFrom(ACCOUNT)).toEqual([true, true, true]);
      expect(allowedFrom('999999999999')).toEqual([false, false, false]);
    }
  });

  it('leads to PagerDuty by a reference to its secret, and to e-mail', () => {
    const subscriptions = stack.ofType('SNS::Subscription');
    const endpoints = (kind: string) =>
      subscriptions
        .filter(({ Properties }) => Properties.TopicArn === topic(kind).arn)
        .map(({ Properties }) => Properties.Endpoint);
    expect(endpoints('Page')).toEqual([
      'ops@example.com',
      'https://events.pagerduty.com/integration/{{resolve:secretsmanager:es/pagerduty:SecretString:::}}/enqueue',
    ]);
    expect(endpoints('Alert')).toEqual(['ops@example.com', 'team@example.com']);
    expect(subscriptions.filter(({ Properties }) => Properties.RawMessageDelivery)).toEqual([]);
  });

  it('leads to Slack behind a read-only guardrail', () => {
    expect(stack.ofType('Chatbot::SlackChannelConfiguration')[0].Properties).toMatchObject({
      SnsTopicArns: [topic('Page').arn],
      GuardrailPolicies: ['arn:aws:iam::aws:policy/CloudWatchReadOnlyAccess'],
    });
  });

  it("fits CloudWatch's limits whatever the cluster is called, and says where to look", () => {
    for (const { Properties } of stack.ofType('CloudWatch::Alarm')) {
      expect(Properties.AlarmName).toMatch(/^[\w/-]{1,255}$/);
      expect(Properties.AlarmDescription.length).toBeLessThanOrEqual(1024);
      if (!Properties.AlarmName.includes('/prod/')) continue;
      expect(Properties.AlarmDescription).toMatch(/^prod: .+\nLog: .+\nDashboard: https.+\nRunbook: https.+$/);
    }
  });
});

describe('the dashboard', () => {
  const widgets = () => JSON.parse(stack.ofType('CloudWatch::Dashboard')[0].Properties.DashboardBody).widgets;
  const titled = (title: string) => widgets().find(({ properties }) => properties.title === title).properties;

  it("shows every cluster's alarms and reads every log", () => {
    const alarms = stack.ofType('CloudWatch::Alarm').filter((alarm) => alarm.stack.startsWith('Cluster'));
    expect(titled('Alarms, open ones first').alarms.sort()).toEqual(
      alarms.map(({ Properties }) => arn('cloudwatch', `alarm:${Properties.AlarmName}`)).sort(),
    );
    for (const { name } of stack.ofType('Logs::LogGroup'))
      expect(titled('Latest findings').query).toContain(`SOURCE '${name}'`);
  });

  it('has a row for each job and one for the indices, with ages against their thresholds', () => {
    const own = widgets().filter(({ properties }) => properties.title.startsWith('prod: '));
    expect(new Set(own.map(({ y }) => y)).size).toBe(4);
    expect(JSON.stringify(titled('prod: unprotected indices'))).toContain('UnprotectedIndices');
    expect(JSON.stringify(titled('prod: oldest recovery point'))).toContain('OldestRecoveryPointAgeSeconds');
    expect(titled('prod: backup age').annotations.horizontal).toMatchObject([
      { label: 'warning', value: 2 },
      { label: 'default critical', value: 49 },
    ]);
    expect(titled('prod: time since a drill passed').annotations.horizontal).toMatchObject([{ value: 14 * 24 }]);
  });

  it('keeps an odd name as text', () => {
    const { metrics } = titled(`${EVERYTHING.clusters[1].name}: verification`);
    expect(metrics[0][0].expression).toMatch(/^SEARCH\('(\\.|[^'\\])*Cluster="(\\.|[^"'()\\])*"', 'Minimum', 900\)$/);
  });
});

describe('what a release promises', () => {
  it('keeps the names of the alarms', () => {
    const names = stack.ofType('CloudWatch::Alarm').map(({ Properties }) => Properties.AlarmName);
    const shared = ['page-undelivered', 'alert-undelivered', 'test-page'];
    const own = [
      ...['critical', 'blind', 'not-running', 'delivery-failed'],
      ...['audit-critical', 'audit-blind', 'audit-not-running', 'audit-delivery-failed'],
      ...['drill-failed', 'drill-blind', 'drill-overdue', 'drill-not-running', 'drill-delivery-failed'],
    ];
    const odd = own.slice(0, 4).map((id) => `Zurich-logs-it-s-v0-aaa3e686/${id}`);
    expect(names).toEqual(
      [...shared, ...own.map((id) => `prod/${id}`), ...odd].map(
        (name) => `es-snapshot-check/${name}/${ACCOUNT}/${REGION}`,
      ),
    );
  });

  it('keeps the logical ids of whatever has state, subscribers or a fixed name', () => {
    const kept = /Key|Topic$|Subscription|Table|Stack|LogGroup|Alarm|Dashboard|Slack/;
    const ids = stack.resources.filter(({ Type }) => kept.test(Type)).map(({ id }) => id);
    expect([...new Set(ids)]).toMatchInlineSnapshot(`
      [
        "FleetKey3D2DECCD",
        "FleetPageTopicA41AC1A1",
        "FleetPageTopicopsexamplecom289470CB",
        "FleetAlertTopic204C03D3",
        "FleetAlertTopicopsexamplecom0C1DFBC8",
        "FleetAlertTopicteamexamplecomE1843880",
        "FleetPagerDuty1BF51A5C",
        "FleetSlack92E4F15D",
        "Fleetpageundelivered3BDCBB15",
        "Fleetalertundelivered0D220CB6",
        "FleettestpageCD6B7B93",
        "FleetState2EB2EC01",
        "FleetDashboardD8DA3B34",
        "ClusterprodNestedStackClusterprodNestedStackResourceEC8169EE",
        "ClusterZurichlogsitsv0aaa3e686NestedStackClusterZurichlogsitsv0aaa3e686NestedStackResource3E46EE58",
        "WatchdogCheckLogs3D1AB131",
        "WatchdogCheckcritical92B4A6C4",
        "WatchdogCheckblind135AD21A",
        "WatchdogChecknotrunningF750CD1F",
        "WatchdogCheckdeliveryfailedF5A6A4B3",
        "WatchdogAuditLogs6B93C1F2",
        "WatchdogAuditauditcritical730C5A05",
        "WatchdogAuditauditblindC3ADC9DC",
        "WatchdogAuditauditnotrunning58842E3E",
        "WatchdogAuditauditdeliveryfailed7DC6EE91",
        "WatchdogDrillLogs8F15CC74",
        "WatchdogDrilldrillfailedB2206AE6",
        "WatchdogDrilldrillblind7EFF6A71",
        "WatchdogDrilldrilloverdue3CF562E2",
        "WatchdogDrilldrillnotrunningC15489DB",
        "WatchdogDrilldrilldeliveryfailedB745F042",
      ]
    `);
  });
});

it("passes cdk-nag's AwsSolutions pack", () => {
  const violations = () => new AwsSolutionsChecks().validateScope(app).violations.map(({ ruleName }) => ruleName);
  expect(violations()).toEqual([]);
  // The pack does look into the nested stacks, and no waiver reaches beyond its own resource.
  const role = new Role(app.node.findAll().find(NestedStack.isNestedStack), 'Lax', {
    assumedBy: new AccountRootPrincipal(),
  });
  role.addToPolicy(new PolicyStatement({ actions: ['s3:GetObject'], resources: ['*'] }));
  expect(violations()).toEqual([expect.stringContaining('AwsSolutions-IAM5')]);
});
