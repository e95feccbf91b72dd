import { auditOptions } from '../../lambda/audit/options.js';
import { checkOptions } from '../../lambda/check/options.js';
import { drillOptions } from '../../lambda/drill/options.js';
import { MAX_RUNS } from '../../lambda/runtime/streaks.js';
import { deployable, type OptionTable } from '../../lambda/settings/declaration.js';
import { age, matching, toggle, wholeNumber } from '../../lambda/settings/values.js';
import { HOUR, MINUTE } from '../../lambda/util/duration.js';
import {
  arn,
  clusterName,
  functionTimeLimit,
  interval,
  keyArn,
  link,
  retentionDays,
  secretId,
  stackName,
  tags,
} from './values.js';

const runs = wholeNumber(1, MAX_RUNS);
const emailAddress = matching('ADDRESS', /^[^\s@<>;]+@[^\s@<>;]+\.[^\s@<>;]+$/, 'an address such as ops@example.com');
const topicArn = arn('sns', /[\w-]+/, 'TOPIC (not a FIFO topic)');

/** How a function proves who it is to a cluster. */
export const accessOptions = {
  secret: {
    type: secretId,
    help: "The name or complete ARN of the secret that holds the cluster's credentials.",
    sensitive: true,
  },
  secretKey: { type: keyArn, help: 'The KMS key of that secret, if it is a key of your own.' },
  domain: {
    type: arn('es', /domain\/[a-z0-9-]+/, 'domain/NAME'),
    help: 'The Amazon OpenSearch Service domain that the role may call, with SigV4 unless there is a secret.',
  },
  anonymous: { type: toggle, help: 'The cluster asks for no credentials.', default: 'false' },
} as const satisfies OptionTable;

/** What every function has. */
export const functionOptions = {
  functionTimeout: { type: functionTimeLimit, help: 'The time limit for one invocation.', default: '15m' },
  memory: { type: wholeNumber(128, 10_240), help: "The function's memory in MB.", default: '256' },
  subnets: {
    type: matching('ID', /^subnet-[0-9a-f]{8,17}$/, 'a subnet id such as subnet-0123456789abcdef0'),
    help: 'Private subnets to run in.',
    whenUnset: "the check's, else outside any VPC",
    repeatable: true,
  },
  securityGroups: {
    type: matching('ID', /^sg-[0-9a-f]{8,17}$/, 'a security group id such as sg-0123456789abcdef0'),
    help: 'The security groups to use in those subnets.',
    repeatable: true,
  },
} as const satisfies OptionTable;

const checkDeploymentOptions = {
  name: { type: clusterName, help: 'What metrics, alarms and alerts call the cluster. Required.' },
  ...accessOptions,
  paused: {
    type: toggle,
    help: 'For maintenance: none of its jobs runs, it has no alarms, and the dashboard says so.',
    default: 'false',
  },
  interval: { type: interval(5 * MINUTE), help: 'How often the check runs.', default: '15m' },
  criticalRuns: { type: runs, help: 'Page after this many CRITICAL runs in a row.', default: '2' },
  blindRuns: { type: runs, help: 'Page after this many runs in a row that could not judge freshness.', default: '3' },
  runbookUrl: { type: link, help: 'A link to put in every alarm and alert.', sensitive: true },
  logRetentionDays: { type: retentionDays, help: 'How long reports stay in the log.', default: '90' },
  ...functionOptions,
  functionTimeout: { ...functionOptions.functionTimeout, default: '2m' },
  subnets: { ...functionOptions.subnets, whenUnset: 'outside any VPC' },
} as const satisfies OptionTable;

const auditDeploymentOptions = {
  interval: { type: interval(HOUR), help: 'How often the audit runs.', default: '24h' },
  secret: {
    ...accessOptions.secret,
    help: "The name or complete ARN of the secret that holds the storage's credentials. Azure and Google need one.",
    whenUnset: "the function's role reads S3",
  },
  secretKey: accessOptions.secretKey,
  bucketKey: { type: keyArn, help: "The KMS key of the bucket's objects, if it is a key of your own." },
  ...functionOptions,
  memory: { ...functionOptions.memory, default: '512' },
} as const satisfies OptionTable;

const drillDeploymentOptions = {
  ...accessOptions,
  overdueAfter: { type: age, help: 'Page when no drill has passed for this long.', whenUnset: 'twice `every`' },
  ...functionOptions,
} as const satisfies OptionTable;

/** For each job, the options that its function reads from the environment, and those that only shape the stack. */
export const jobOptions = {
  check: { runtime: deployable(checkOptions), deployment: checkDeploymentOptions },
  audit: { runtime: deployable(auditOptions), deployment: auditDeploymentOptions },
  drill: { runtime: deployable(drillOptions), deployment: drillDeploymentOptions },
} as const;

export type ScheduledJob = keyof typeof jobOptions;

/** The jobs that a cluster opts in to, each with a section of its own. */
export const OPTIONAL_JOBS = ['audit', 'drill'] as const;

export function optionsOf(job: ScheduledJob): OptionTable {
  return { ...jobOptions[job].deployment, ...jobOptions[job].runtime };
}

/** What the watchdogs of a fleet share. */
export const fleetOptions = {
  email: { type: emailAddress, help: 'Gets both the pages and the alerts.', repeatable: true },
  alertEmail: { type: emailAddress, help: 'Gets only the alerts, which hold the diagnosis.', repeatable: true },
  notifySecret: {
    type: secretId,
    help: 'The name or complete ARN of a secret with pagerDutyKey, slackWebhook or webhook. It adds the notifier.',
    sensitive: true,
  },
  notifySecretKey: { type: keyArn, help: 'The KMS key of that secret, if it is a key of your own.' },
  pagerDutySecret: {
    type: secretId,
    help: 'The name or complete ARN of a secret whose whole text is the key of a CloudWatch integration.',
    sensitive: true,
  },
  pagerDutyUrl: {
    type: matching(
      'URL',
      /^https:\/\/[\w.-]+\/[\w/-]*\{key\}[\w/-]*$/,
      'an https:// URL with {key} in place of the key',
    ),
    help: 'Where PagerDuty listens, for the EU or for Event Orchestration.',
    default: 'https://events.pagerduty.com/integration/{key}/enqueue',
    sensitive: true,
  },
  slackWorkspace: {
    type: matching('ID', /^[TE][0-9A-Z]{2,}$/, 'a workspace id such as T0123ABCD'),
    help: 'The Slack workspace, already authorized in Amazon Q Developer.',
  },
  slackChannel: {
    type: matching('ID', /^[CG][0-9A-Z]{2,}$/, "the channel's id, such as C0123ABCD, not its name"),
    help: 'The Slack channel that gets the pages. Amazon Q must not be set up for it in this account yet.',
  },
  pageTopic: { type: topicArn, help: 'An existing topic for the alarms.', whenUnset: 'a new one' },
  alertTopic: { type: topicArn, help: "An existing topic for the functions' alerts.", whenUnset: 'a new one' },
  encryptionKey: { type: keyArn, help: 'An existing KMS key for the topics.', whenUnset: 'a new one for new topics' },
  dashboard: { type: toggle, help: 'Create the dashboard.', default: 'true' },
  alarmWarmUp: {
    type: toggle,
    help: 'Hold a new not-running alarm until its function has had time to run. Turn off where a region lacks this.',
    default: 'true',
  },
} as const satisfies OptionTable;

/** What only a config file has: in a CDK app, stacks are the app's business. */
export const deploymentOptions = {
  name: {
    type: stackName,
    help: 'Names the stack, the dashboard and the shared alarms.',
    default: 'es-snapshot-check',
  },
  account: {
    type: matching('ID', /^\d{12}$/, 'an account id of 12 digits'),
    help: 'Refuse to deploy to any other account.',
    whenUnset: "that of the CDK's credentials",
  },
  region: {
    type: matching('REGION', /^[a-z]+(-[a-z]+)+-\d+$/, 'a region such as eu-west-1'),
    help: 'The region to deploy to.',
    whenUnset: "that of the CDK's credentials",
  },
  tags: { type: tags, help: 'Tags for the stacks and for every resource that takes them.' },
  permissionsBoundary: {
    type: matching(
      'NAME|ARN',
      /^(arn:[a-z-]+:iam::(\d{12}|aws):policy\/)?[\w+=,.@-][\w+=,.@/-]*$/,
      'the name of a managed policy, or its ARN',
    ),
    help: 'The permissions boundary of every role.',
  },
  stacks: { type: stackName, help: 'Further stacks, for a fleet that outgrows one.', repeatable: true },
} as const satisfies OptionTable;

export const placementOptions = {
  stack: { type: stackName, help: 'Which of `stacks` holds the cluster.', whenUnset: 'the main stack' },
} as const satisfies OptionTable;
