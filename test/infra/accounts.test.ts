import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { App } from 'aws-cdk-lib';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { readConfig } from '../../infra/config/config.js';
import { EVERYTHING } from './support/everything.js';
import { ACCOUNT } from './support/resolve.js';
import { appFor, cluster, configFile, functionOf, synthesize } from './support/templates.js';

const MAIN = 'es-snapshot-check.template.json';
const JOBS = { audit: { location: 's3://backups' }, drill: { target: 'https://b', secret: 's', repo: 'r' } };
const topic = (name: string, region = 'us-east-1', account = ACCOUNT) => `arn:aws:sns:${region}:${account}:${name}`;
const withOne = (top: object, settings: object = {}) => ({ ...top, clusters: [cluster('prod', settings)] });
const fleetOf = (length: number, settings: object = {}) => Array.from({ length }, (_, n) => cluster(`c${n}`, settings));

function messagesOf(app: App, level: 'warning' | 'info'): string[] {
  const entries = app.node.findAll().flatMap(({ node }) => node.metadata);
  return entries.filter(({ type }) => type === `aws:cdk:${level}`).map(({ data }) => data);
}

describe('tags and a permissions boundary', () => {
  const settings = { tags: { team: 'search' }, permissionsBoundary: 'org/Boundary', notifySecret: 'es/notify' };
  const stack = synthesize(appFor({ ...EVERYTHING, ...settings }));

  it('reach the stack and every resource that takes them', () => {
    // These six kinds take none.
    const untagged = stack.resources.filter(({ Properties }) => Properties?.Tags?.[0].Value !== 'search');
    expect([...new Set(untagged.map(({ Type }) => Type))].sort()).toEqual([
      'AWS::IAM::Policy',
      'AWS::Lambda::EventInvokeConfig',
      'AWS::Lambda::Permission',
      'AWS::SNS::Subscription',
      'AWS::SNS::TopicPolicy',
      'AWS::SQS::QueuePolicy',
    ]);
    const { artifacts } = JSON.parse(readFileSync(join(stack.folder, 'manifest.json'), 'utf8'));
    expect(artifacts['es-snapshot-check'].properties.tags).toEqual({ team: 'search' });
  });

  it('reach every role', () => {
    const boundaries = stack.ofType('IAM::Role').map(({ Properties }) => Properties.PermissionsBoundary);
    expect(boundaries).toEqual(Array(6).fill(`arn:aws:iam::${ACCOUNT}:policy/org/Boundary`));
    const permissionsBoundary = 'arn:aws:iam::aws:policy/PowerUserAccess';
    const [role] = synthesize(appFor(withOne({ permissionsBoundary }))).ofType('IAM::Role');
    expect(role.Properties.PermissionsBoundary).toBe(permissionsBoundary);
  });

  it('keep a tag as it was written', () => {
    const { tags } = readConfig(configFile('tags: {cost centre: 0012, backup: True, 7: 1.10}\nclusters: []'));
    expect(tags).toEqual({ 'cost centre': '0012', backup: 'True', 7: '1.10' });
  });

  it.each([
    ['team=search', 'must be a mapping'],
    [{ 'aws:team': 'a' }, 'AWS keeps names that start with aws:'],
    [{ team: null }, '"team", whose value must be 1 to 256'],
    [{ team: '{{resolve:ssm:a}}' }, '"team", whose value must be'],
    [{ Team: 'a', team: 'b' }, 'differ only in case'],
    [{ 'a&b': 'c' }, 'whose name must be up to 128'],
  ])('refuse the tags %j', (tags, message) => expect(() => appFor(withOne({ tags }))).toThrow(message));
});

describe('a paused cluster', () => {
  const clustersWith = (paused: boolean) => [cluster('a'), cluster('b `x`', { ...JOBS, interval: '6h', paused })];
  const [running, paused] = [false, true].map((each) => synthesize(appFor({ clusters: clustersWith(each) })));
  const own = (type: string) => paused.ofType(type).filter(({ stack }) => stack.startsWith('Cluster-b'));

  it('has no run and no alarm, and the rest stays as it was', () => {
    expect(own('Events::Rule').map(({ Properties }) => Properties.State)).toEqual(Array(4).fill('DISABLED'));
    expect(own('CloudWatch::Alarm')).toEqual([]);
    const rest = ({ resources }) =>
      resources.filter(({ Type, stack }) =>
        stack.startsWith('Cluster-b') ? !/Rule|Alarm/.test(Type) : !/Dashboard|Stack/.test(Type),
      );
    expect(rest(paused)).toEqual(rest(running));
  });

  it('heads the dashboard, which shows none of its old results as the latest', () => {
    const widgetsOf = ({ ofType }) => JSON.parse(ofType('CloudWatch::Dashboard')[0].Properties.DashboardBody).widgets;
    const [banner, alarms, latest] = widgetsOf(paused);
    expect(banner).toMatchObject({ type: 'text', y: 0 });
    expect(banner.properties).toEqual({ markdown: expect.stringMatching(/^## Paused: `b-x-\w+`\nNothing checks/) });
    expect(JSON.stringify([alarms, latest])).not.toContain('b-x');
    expect(JSON.stringify(widgetsOf(running))).not.toContain('Paused');
  });
});

describe('an audit with a role to assume', () => {
  const assumeRole = 'arn:aws:iam::210987654321:role/backups/Audit';
  const withAudit = (audit: object) => appFor(withOne({}, { audit: { location: 's3://backups', ...audit } }));

  it('may assume that role, and read no bucket itself', () => {
    const { statements, environment } = functionOf(synthesize(withAudit({ assumeRole, externalId: 1234 })), 'audit');
    expect(statements.filter(({ Action }) => /s3:|sts:/.test(String(Action)))).toEqual([
      { Effect: 'Allow', Action: 'sts:AssumeRole', Resource: assumeRole },
    ]);
    expect(environment).toMatchObject({ ES_AUDIT_ASSUME_ROLE: assumeRole, ES_AUDIT_EXTERNAL_ID: '1234' });
  });

  it.each([
    [{ assumeRole: 'Audit' }, "must be a role's ARN"],
    [{ externalId: 'abc' }, 'externalId needs assumeRole'],
    [{ assumeRole, location: 'gs://backups', secret: 's' }, 'only for an s3:// location'],
    [{ assumeRole, bucketKey: `arn:aws:kms:us-east-1:${ACCOUNT}:key/k` }, 'when there is a role to assume'],
  ])('refuses %j', (audit, message) => expect(() => withAudit(audit)).toThrow(message));
});

describe('the outputs', () => {
  const outputsOf = (clusters: object[]) => synthesize(appFor({ notifySecret: 'es/notify', clusters })).templates;

  it('name each function and role, also for names that differ only in punctuation', () => {
    const { Outputs } = outputsOf([cluster('prod', JOBS), cluster('eu-1'), cluster('eu1'), cluster('us-1')])[MAIN];
    expect(Object.keys(Outputs).filter((id) => id.endsWith('RoleArn'))).toEqual([
      'NotifierRoleArn',
      'prodCheckRoleArn',
      'prodAuditRoleArn',
      'prodDrillRoleArn',
      expect.stringMatching(/^eu1[0-9a-f]{8}CheckRoleArn$/),
      'eu1CheckRoleArn',
      'us1CheckRoleArn',
    ]);
  });

  it("stay in the clusters' own stacks where the main one has no room", () => {
    const { [MAIN]: main, ...nested } = outputsOf(fleetOf(33, JOBS));
    expect(Object.keys(main.Outputs)).toHaveLength(6);
    expect(Object.values(nested).map(({ Outputs }) => Object.keys(Outputs).length)).toEqual(Array(33).fill(6));
  });
});

describe('another region', () => {
  it.each([
    ['pageTopic', topic('pages')],
    ['alertTopic', topic('alerts')],
    ['encryptionKey', `arn:aws:kms:us-east-1:${ACCOUNT}:key/k`],
    ['pagerDutySecret', `arn:aws:secretsmanager:us-east-1:${ACCOUNT}:secret:pd-AbCdEf`],
  ])('is refused for %s, with its line', (key, arn) => {
    expect(() => appFor(withOne({ region: 'eu-west-1', [key]: arn }))).toThrow(
      new RegExp(`yaml:2: ${key} is in us-east-1, but the deployment is in eu-west-1, and .* its own region`),
    );
    expect(() => appFor(withOne({ region: 'us-east-1', [key]: arn }))).not.toThrow();
  });

  it('is refused between two topics, wherever they are deployed', () => {
    const topics = { pageTopic: topic('pages'), alertTopic: topic('alerts', 'eu-west-1') };
    expect(() => appFor(withOne(topics))).toThrow('alertTopic is in eu-west-1, but pageTopic is in us-east-1');
  });

  it('is refused by the region of the credentials, unless the config names its own', () => {
    vi.stubEnv('CDK_DEFAULT_REGION', 'us-east-1');
    onTestFinished(vi.unstubAllEnvs);
    const pageTopic = topic('pages', 'eu-west-1');
    expect(() => appFor(withOne({ pageTopic }))).toThrow('but the deployment is in us-east-1');
    expect(() => appFor(withOne({ pageTopic, region: 'eu-west-1' }))).not.toThrow();
  });

  it('is left to CloudFormation to refuse where no region is known', () => {
    const { Rules } = synthesize(appFor(withOne({ pageTopic: topic('pages', 'eu-west-1') }))).templates[MAIN];
    expect(Object.values(Rules).flatMap(({ Assertions }) => Assertions)).toContainEqual({
      Assert: { 'Fn::Equals': [{ Ref: 'AWS::Region' }, 'eu-west-1'] },
      AssertDescription: expect.stringContaining('pageTopic is in eu-west-1'),
    });
  });
});

describe("another account's topic", () => {
  const topics = { pageTopic: topic('pages', 'us-east-1', '210987654321'), alertTopic: topic('alerts') };

  it.each(['the config', 'the credentials'])('has no alarm that could never open, and says so, by %s', (source) => {
    vi.stubEnv('CDK_DEFAULT_ACCOUNT', source === 'the config' ? undefined : ACCOUNT);
    const app = appFor(withOne({ ...topics, ...(source === 'the config' && { account: ACCOUNT }) }));
    vi.unstubAllEnvs();
    const names = synthesize(app)
      .ofType('CloudWatch::Alarm')
      .map(({ Properties }) => Properties.AlarmName);
    expect(names.filter((name) => name.includes('undelivered'))).toEqual([expect.stringContaining('/alert-')]);
    expect(messagesOf(app, 'warning')).toEqual([expect.stringMatching(/^pageTopic belongs to account 210987654321/)]);
  });
});

describe("an Amazon domain's VPC endpoint", () => {
  const host = 'https://vpc-logs-abc123.us-east-1.es.amazonaws.com';
  const network = { subnets: 'subnet-0000000a', securityGroups: 'sg-0000000a' };
  const drill = { ...JOBS.drill, target: 'https://vpc-scratch-abc123.aos.us-east-1.on.aws' };

  it('needs subnets, which a drill takes from the check', () => {
    expect(() => appFor(withOne({}, { host }))).toThrow("host can be reached only from the domain's VPC");
    expect(() => appFor(withOne({}, { drill }))).toThrow('drill.target can be reached only');
    expect(() => appFor(withOne({}, { host, drill, ...network }))).not.toThrow();
    expect(() => appFor(withOne({}, { host: 'https://vpc-gateway.example.com' }))).not.toThrow();
  });
});

it("warns once when the jobs outgrow EventBridge's quota of rules, over all stacks", () => {
  const warningsFor = (extra: object[]) => {
    const clusters = [...fleetOf(25, { ...JOBS, interval: '6h' }), ...extra];
    return messagesOf(
      appFor({ email: 'ops@example.com', region: 'af-south-1', stacks: ['more'], clusters }),
      'warning',
    );
  };
  expect(warningsFor([])).toEqual([]);
  expect(warningsFor([cluster('last', { ...JOBS, stack: 'more' })])).toEqual([
    expect.stringMatching(/more than 100 EventBridge rules.*Service Quotas/),
  ]);
});

it('warns of an age that was meant as seconds', () => {
  const app = appFor(withOne({ email: 'ops@example.com' }, { drill: { ...JOBS.drill, overdueAfter: 1_209_600 } }));
  expect(messagesOf(app, 'warning')).toEqual([expect.stringContaining('drill.overdueAfter is 1209600 without a unit')]);
});

it('says what to do about a Slack channel that is in use, and refuses Slack where there is none', () => {
  const slack = { slackWorkspace: 'T0123ABCD', slackChannel: 'C0123ABCD' };
  expect(messagesOf(appFor(withOne(slack)), 'info')).toEqual([expect.stringMatching(/C0123ABCD.*rolls back: remove/)]);
  expect(() => appFor(withOne({ ...slack, region: 'us-gov-west-1' }))).toThrow('which us-gov-west-1 lacks');
});
