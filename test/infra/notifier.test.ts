import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Stack } from 'aws-cdk-lib';
import { Key } from 'aws-cdk-lib/aws-kms';
import { Secret } from 'aws-cdk-lib/aws-secretsmanager';
import { AwsSolutionsChecks } from 'cdk-nag';
import { describe, expect, it } from 'vitest';
import { SnapshotWatchdog } from '../../infra/watchdog.js';
import { EVERYTHING } from './support/everything.js';
import { allows } from './support/iam.js';
import { ACCOUNT, REGION } from './support/resolve.js';
import { appFor, cluster, functionOf, newApp, synthesize } from './support/templates.js';

const app = appFor({ ...EVERYTHING, notifySecret: 'es/notify' });
const stack = synthesize(app);
const notifier = functionOf(stack, 'notifier');
const topics = stack.ofType('SNS::Topic').map(({ arn }) => arn);
const secretArn = (name: string) => `arn:aws:secretsmanager:${REGION}:${ACCOUNT}:secret:${name}-AbC123`;

describe('the notifier', () => {
  it('is one function for the fleet, outside every VPC, that hears both topics', () => {
    const { Properties, arn } = notifier;
    const asset = join(stack.folder, `asset.${Properties.Code.S3Key.replace('.zip', '')}`, 'index.mjs');
    expect(readFileSync(asset).equals(readFileSync('dist/notifier/index.mjs'))).toBe(true);
    expect(stack.ofType('Lambda::Function').filter((each) => each.stack === notifier.stack)).toHaveLength(1);
    expect(Properties.VpcConfig).toBeUndefined();
    const subscriptions = stack.ofType('SNS::Subscription').filter((each) => each.Properties.Endpoint === arn);
    expect(subscriptions.map((each) => each.Properties.TopicArn)).toEqual(topics);
    const permissions = stack.ofType('Lambda::Permission').filter((each) => each.Properties.FunctionName === arn);
    expect(permissions.map((each) => each.Properties.SourceArn)).toEqual(topics);
  });

  it('is tried again, and what fails then opens an alarm on both topics', () => {
    const [queue] = stack.ofType('SQS::Queue');
    const invocation = stack.ofType('Lambda::EventInvokeConfig').find((each) => each.stack === notifier.stack);
    expect(invocation.Properties.MaximumRetryAttempts).toBe(2);
    expect(notifier.Properties.DeadLetterConfig).toEqual({ TargetArn: queue.arn });
    const redrives = stack.ofType('SNS::Subscription').flatMap(({ Properties }) => Properties.RedrivePolicy ?? []);
    expect(redrives).toEqual(Array(2).fill({ deadLetterTargetArn: queue.arn }));
    const granted = stack.ofType('IAM::Policy').flatMap(({ Properties }) => Properties.PolicyDocument.Statement);
    expect(allows(granted, { action: 'sqs:SendMessage', resource: queue.arn })).toBe(true);

    const alarm = stack.ofType('CloudWatch::Alarm').find(({ id }) => id.includes('notifierfailed'));
    expect(alarm.Properties).toMatchObject({
      AlarmName: `es-snapshot-check/notifier-failed/${ACCOUNT}/${REGION}`,
      Namespace: 'AWS/SQS',
      Dimensions: [{ Name: 'QueueName', Value: `${queue.name}.QueueName` }],
      AlarmActions: topics,
      OKActions: topics,
    });
  });

  it("reads its own secret and the jobs' reports, which each job writes for itself alone", () => {
    const table = stack.ofType('DynamoDB::Table')[0].arn;
    const may = ({ statements }, action: string, key: string) =>
      allows(statements, { action: `dynamodb:${action}`, resource: table, context: { 'dynamodb:LeadingKeys': [key] } });
    const [own, other] = EVERYTHING.clusters.map(({ name }) => functionOf(stack, 'check', name));
    for (const job of [own, other, functionOf(stack, 'audit'), functionOf(stack, 'drill')]) {
      const key = job.environment.REPORT_KEY;
      expect([may(job, 'PutItem', key), may(notifier, 'GetItem', key)]).toEqual([true, true]);
      expect(may(notifier, 'PutItem', key)).toBe(false);
    }
    expect(may(other, 'PutItem', own.environment.REPORT_KEY)).toBe(false);
    expect([may(notifier, 'PutItem', 'notifier/a'), may(notifier, 'GetItem', 'check#prod')]).toEqual([true, false]);
    const reads = ({ statements }, name: string) =>
      allows(statements, { action: 'secretsmanager:GetSecretValue', resource: secretArn(name) });
    expect([reads(notifier, 'es/notify'), reads(notifier, 'es/reader'), reads(own, 'es/notify')]).toEqual([
      true,
      false,
      false,
    ]);
  });

  it('takes a secret construct with its key', () => {
    const own = newApp();
    const mine = new Stack(own, 'Mine');
    const notifySecret = new Secret(mine, 'Channels', { encryptionKey: new Key(mine, 'ChannelKey') });
    new SnapshotWatchdog(mine, 'Prod', { ...cluster('prod'), notifySecret });
    const result = synthesize(own);
    const { statements, environment } = functionOf(result, 'notifier');
    const arnOf = (name: string) => result.resources.find(({ id }) => id.startsWith(name)).arn;
    expect(environment.NOTIFY_SECRET_ID).toBe(arnOf('Channels'));
    expect(allows(statements, { action: 'secretsmanager:GetSecretValue', resource: arnOf('Channels') })).toBe(true);
    const context = { 'kms:ViaService': `secretsmanager.${REGION}.amazonaws.com` };
    expect(allows(statements, { action: 'kms:Decrypt', resource: arnOf('ChannelKey'), context })).toBe(true);
  });

  it("passes cdk-nag's AwsSolutions pack", () => {
    expect(new AwsSolutionsChecks().validateScope(app).violations).toEqual([]);
  });
});

it.each([
  [{}, ['Pages reach nobody', 'Alerts reach nobody']],
  [{ pagerDutySecret: 'es/pagerduty' }, ['Alerts reach nobody']],
  [{ slackWorkspace: 'T0123ABCD', slackChannel: 'C0123ABCD' }, ['Alerts reach nobody', 'one configuration']],
  [{ alertEmail: 'team@example.com' }, ['Pages reach nobody']],
  [{ email: 'ops@example.com' }, []],
  [{ notifySecret: 'es/notify' }, ['The notifier is the only subscriber']],
  [{ notifySecret: 'es/notify', alertEmail: 'team@example.com' }, []],
  [{ notifySecret: 'es/notify', pagerDutySecret: 'es/pagerduty' }, ['PagerDuty is wired both ways']],
])('with %j, the synthesis says %j', (fleet, expected) => {
  const { messages } = appFor({ ...fleet, clusters: [cluster('prod')] }).synth().stacks[0];
  expect(messages.map(({ entry }) => entry.data)).toEqual(expected.map((words) => expect.stringContaining(words)));
});

it('refuses a key or an address in the config file, without repeating it', () => {
  const clusters = [cluster('prod')];
  for (const mistake of [{ slackWebhook: 'https://hooks.example.com/T0/hush' }, { notifySecret: 'https://a/hush' }]) {
    expect(() => appFor({ ...mistake, clusters })).toThrow(/notifySecret/);
    expect(() => appFor({ ...mistake, clusters })).toThrow(/^(?!.*hush)/s);
  }
});
