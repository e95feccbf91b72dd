import { ArnFormat, Stack, Token } from 'aws-cdk-lib';
import type { ITable } from 'aws-cdk-lib/aws-dynamodb';
import { Effect, PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { ISecret } from 'aws-cdk-lib/aws-secretsmanager';
import type { Construct } from 'constructs';
import { NAMESPACE } from '../lambda/report/cloudwatch.js';
import { literallyInIam, s3Rights } from '../lambda/repository/storage/s3/rights.js';
import { latestReportKey } from '../lambda/runtime/latest-report.js';
import { stateKey } from '../lambda/state/store.js';
import type { AccessSettings } from './settings/access.js';
import type { AuditPlan } from './settings/plan.js';
import type { Topics } from './topics.js';

type Conditions = Record<string, Record<string, string | string[]>>;

function allow(actions: string[], resources: string[], conditions?: Conditions): PolicyStatement {
  return new PolicyStatement({ actions, resources, conditions });
}

export function logStatement(logGroupArn: string): PolicyStatement {
  return allow(['logs:CreateLogStream', 'logs:PutLogEvents'], [logGroupArn]);
}

function useItems(actions: string[], table: ITable, keys: string[]): PolicyStatement {
  return allow(actions, [table.tableArn], { 'ForAllValues:StringLike': { 'dynamodb:LeadingKeys': keys } });
}

/** It reads the latest reports, and keeps items of its own. */
export function notifierStatements(table: ITable): PolicyStatement[] {
  return [
    useItems(['dynamodb:GetItem'], table, [latestReportKey('*', '*')]),
    useItems(['dynamodb:GetItem', 'dynamodb:PutItem'], table, ['notifier/*']),
  ];
}

/** What every job needs in order to report. */
export function reportingStatements(
  fleet: Pick<Topics, 'alertTopic' | 'alertKey'> & { readonly stateTable: ITable },
  cluster: string,
  reportKey: string | undefined,
): PolicyStatement[] {
  return [
    allow(['cloudwatch:PutMetricData'], ['*'], { StringEquals: { 'cloudwatch:namespace': NAMESPACE } }),
    allow(['sns:Publish'], [fleet.alertTopic.topicArn]),
    ...(fleet.alertKey ? [allow(['kms:Decrypt', 'kms:GenerateDataKey*'], [fleet.alertKey.keyArn])] : []),
    useItems(['dynamodb:GetItem', 'dynamodb:PutItem'], fleet.stateTable, [
      stateKey(literally(cluster), '*'),
      ...(reportKey ? [reportKey] : []),
    ]),
  ];
}

/** `prop` is the option as it was given. A bare token is taken for a complete ARN, unless a construct says otherwise. */
export function secretStatements(
  scope: Construct,
  access: Pick<AccessSettings, 'secret' | 'secretKey'>,
  prop?: ISecret | string,
): PolicyStatement[] {
  const { secret, secretKey } = access;
  if (secret === undefined) return [];
  const isArn = typeof prop === 'object' && prop ? prop.secretFullArn : /^arn:|^\$\{[^}]*\}$/.test(secret);
  const named = { service: 'secretsmanager', resource: 'secret', arnFormat: ArnFormat.COLON_RESOURCE_NAME };
  // A secret's ARN ends in its name and six random characters.
  const arn = isArn ? secret : Stack.of(scope).formatArn({ ...named, resourceName: `${secret}-??????` });
  return [allow(['secretsmanager:GetSecretValue'], [arn]), ...decryptThrough('secretsmanager', secretKey)];
}

/** The check only reads, apart from `_verify`. */
export function checkDomainStatements({ domain }: AccessSettings): PolicyStatement[] {
  if (domain === undefined) return [];
  return [allow(['es:ESHttpGet'], [`${domain}/*`]), allow(['es:ESHttpPost'], [`${domain}/_snapshot/*/_verify`])];
}

export function drillDomainStatements({ domain }: AccessSettings): PolicyStatement[] {
  if (domain === undefined) return [];
  return [allow(['es:ESHttpGet', 'es:ESHttpPost', 'es:ESHttpDelete'], [`${domain}/*`])];
}

/** With a secret or a role to assume, the function's own role has no business in a bucket of the same name. */
export function bucketStatements(
  scope: Construct,
  { bucket, basePath, bucketKey, secret, assumeRole }: AuditPlan,
): PolicyStatement[] {
  if (secret !== undefined) return [];
  if (assumeRole !== undefined) return [allow(['sts:AssumeRole'], [assumeRole])];
  const rights = s3Rights(`arn:${Stack.of(scope).partition}:s3:::${bucket}`, literally(basePath));
  return [...rights.map(({ actions, resources }) => allow(actions, resources)), ...decryptThrough('s3', bucketKey)];
}

/** Lambda attaches the function to the VPC with the function's role. The function's own code is denied the same. */
export function networkStatements(): PolicyStatement[] {
  const actions = [
    'ec2:CreateNetworkInterface',
    'ec2:DeleteNetworkInterface',
    'ec2:DescribeNetworkInterfaces',
    'ec2:DescribeSubnets',
    'ec2:AssignPrivateIpAddresses',
    'ec2:UnassignPrivateIpAddresses',
  ];
  const fromCode = { ArnLike: { 'lambda:SourceFunctionArn': 'arn:*:lambda:*:*:function:*' } };
  return [
    allow(actions, ['*']),
    new PolicyStatement({ effect: Effect.DENY, actions, resources: ['*'], conditions: fromCode }),
  ];
}

function decryptThrough(service: string, keyArn: string | undefined): PolicyStatement[] {
  if (keyArn === undefined) return [];
  return [allow(['kms:Decrypt'], [keyArn], { StringLike: { 'kms:ViaService': `${service}.*` } })];
}

function literally(text: string): string {
  return Token.isUnresolved(text) ? text : literallyInIam(text);
}
