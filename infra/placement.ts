// What AWS accepts only from the deployment's own region or account.

import { Annotations, Aws, CfnRule, Fn, Stack, Token } from 'aws-cdk-lib';
import type { Construct } from 'constructs';
import { homeOf } from '../lambda/aws/arn.js';
import { PRODUCT } from './names.js';
import type { FleetPlan } from './settings/plan.js';
import type { Section } from './settings/section.js';

const SAME_REGION = {
  pageTopic: 'an alarm can publish only to a topic of its own region',
  alertTopic: 'an alarm can publish only to a topic of its own region',
  encryptionKey: 'a topic can use only a key of its own region',
  pagerDutySecret: 'CloudFormation reads only secrets of its own region',
} as const;

type RegionalKey = keyof typeof SAME_REGION;

/** The first key whose ARN ties the deployment to a region. Throws if another key, or `region`, contradicts it. */
export function requiredRegion(
  section: Section,
  plan: FleetPlan,
  region: string | undefined,
): { key: RegionalKey; region: string } | undefined {
  const ties = (Object.keys(SAME_REGION) as RegionalKey[]).flatMap((key) => {
    const { region } = homeOf(plan[key] ?? '');
    return region === undefined ? [] : [{ key, region }];
  });
  const [first] = ties;
  const stray = ties.find((tie) => tie.region !== (region ?? first?.region));
  if (stray) {
    const other = region === undefined ? `${first?.key} is in ${first?.region}` : `the deployment is in ${region}`;
    throw section.error(stray.key, `is in ${stray.region}, but ${other}, and ${SAME_REGION[stray.key]}`);
  }
  if (plan.slackChannel && /^(cn|us-gov)-/.test(region ?? '')) {
    throw section.error('slackChannel', `needs Amazon Q, which ${region} lacks; use a slackWebhook in notifySecret`);
  }
  return first;
}

/** Where `cdk deploy` sends a stack that names no region. With neither credentials nor a region, the CDK only guesses. */
export function regionOfCredentials(): string | undefined {
  const { CDK_DEFAULT_REGION, CDK_DEFAULT_ACCOUNT, AWS_REGION, AWS_DEFAULT_REGION } = process.env;
  return CDK_DEFAULT_ACCOUNT || AWS_REGION || AWS_DEFAULT_REGION ? CDK_DEFAULT_REGION : undefined;
}

/** Where the stack's region is not known yet, CloudFormation makes the same check before it creates anything. */
export function checkRegion(scope: Construct, section: Section, plan: FleetPlan): void {
  const { region } = Stack.of(scope);
  const isKnown = !Token.isUnresolved(region);
  const required = requiredRegion(section, plan, isKnown ? region : undefined);
  if (isKnown || !required) return;
  const assertDescription = `${required.key} is in ${required.region}, and ${SAME_REGION[required.key]}. Deploy there.`;
  new CfnRule(scope, 'Region', {
    assertions: [{ assert: Fn.conditionEquals(Aws.REGION, required.region), assertDescription }],
  });
}

/** The account that owns the resource, if that is known to be another than the one deployed to. */
export function foreignAccountOf(scope: Construct, arn: string): string | undefined {
  const { account } = Stack.of(scope);
  // The CDK's command line sets this from the credentials that it deploys with.
  const own = Token.isUnresolved(account) ? process.env.CDK_DEFAULT_ACCOUNT : account;
  const owner = homeOf(arn).account;
  return own && owner !== own ? owner : undefined;
}

export function warnOfForeignTopics(scope: Construct, plan: FleetPlan): void {
  for (const kind of ['page', 'alert'] as const) {
    const owner = foreignAccountOf(scope, plan[`${kind}Topic`] ?? '');
    if (owner === undefined) continue;
    Annotations.of(scope).addWarningV2(
      `${PRODUCT}:foreignTopic`,
      `${kind}Topic belongs to account ${owner}. Every ${kind} is lost unless its policy lets this account's alarms ` +
        `(cloudwatch.amazonaws.com) and roles call sns:Publish, which a default policy does not. Send a test page to confirm it. ` +
        `There is no ${kind}-undelivered alarm, since only that account sees the topic's NumberOfNotificationsFailed; alarm on it there.`,
    );
  }
}
