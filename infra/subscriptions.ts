import { Annotations, Duration, SecretValue, Stack } from 'aws-cdk-lib';
import { SlackChannelConfiguration } from 'aws-cdk-lib/aws-chatbot';
import { ManagedPolicy, PolicyStatement } from 'aws-cdk-lib/aws-iam';
import { type ITopic, Subscription, SubscriptionProtocol } from 'aws-cdk-lib/aws-sns';
import { EmailSubscription } from 'aws-cdk-lib/aws-sns-subscriptions';
import type { Construct } from 'constructs';
import { PRODUCT } from './names.js';
import type { FleetPlan } from './settings/plan.js';
import type { Topics } from './topics.js';
import { waive } from './waive.js';

export function subscribe(scope: Construct, name: string, plan: FleetPlan, { pageTopic, alertTopic }: Topics): void {
  for (const address of new Set(plan.email)) pageTopic.addSubscription(new EmailSubscription(address));
  for (const address of new Set([...plan.email, ...plan.alertEmail])) {
    alertTopic.addSubscription(new EmailSubscription(address));
  }
  const { pagerDutySecret, pagerDutyUrl, slackWorkspace, slackChannel } = plan;
  if (pagerDutySecret) subscribePagerDuty(scope, pageTopic, pagerDutyUrl, pagerDutySecret);
  if (slackWorkspace && slackChannel) subscribeSlack(scope, pageTopic, name, slackWorkspace, slackChannel);
}

/** A topic of the user's own is taken to have subscribers. */
export function warnOfGaps(scope: Construct, plan: FleetPlan): void {
  const annotations = Annotations.of(scope);
  const warn = (id: string, message: string): void => annotations.addWarningV2(`${PRODUCT}:${id}`, message);
  const hearsPages = Boolean(plan.pageTopic ?? plan.pagerDutySecret ?? plan.slackChannel ?? plan.email[0]);
  const hearsAlerts = Boolean(plan.alertTopic ?? plan.email[0] ?? plan.alertEmail[0]);
  if (plan.notifySecret === undefined) {
    if (!hearsPages) {
      warn(
        'nobodyIsPaged',
        'Pages reach nobody yet. Give notifySecret, email, pagerDutySecret, slackChannel or pageTopic, or subscribe to the page topic.',
      );
    }
    if (!hearsAlerts) {
      warn(
        'nobodyIsAlerted',
        'Alerts reach nobody yet, and they hold every diagnosis and every WARNING. Give notifySecret, email, alertEmail or alertTopic, or subscribe to the alert topic.',
      );
    }
    return;
  }
  if (plan.pagerDutySecret !== undefined) {
    warn(
      'pagerDutyTwice',
      'PagerDuty is wired both ways: if the secret in notifySecret has a pagerDutyKey, each alarm opens two incidents. Remove pagerDutySecret, or that key.',
    );
  }
  if (!hearsPages && !hearsAlerts) {
    annotations.addInfo(
      'The notifier is the only subscriber, so it alone would hear that it has failed. Give alertEmail too.',
    );
  }
}

function subscribePagerDuty(scope: Construct, topic: ITopic, url: string, secret: string): void {
  // Only a reference: CloudFormation reads the key during the deployment.
  const key = SecretValue.secretsManager(secret).unsafeUnwrap();
  new Subscription(scope, 'PagerDuty', {
    topic,
    protocol: SubscriptionProtocol.HTTPS,
    endpoint: url.replace('{key}', () => key),
    // By default SNS gives up after a minute, and an alarm speaks only once.
    deliveryPolicy: {
      healthyRetryPolicy: { numRetries: 20, minDelayTarget: Duration.seconds(20), maxDelayTarget: Duration.minutes(3) },
    },
  });
}

function subscribeSlack(scope: Construct, topic: ITopic, name: string, workspace: string, channel: string): void {
  const slack = new SlackChannelConfiguration(scope, 'Slack', {
    slackChannelConfigurationName: `${name}-${Stack.of(scope).region}`,
    slackWorkspaceId: workspace,
    slackChannelId: channel,
    notificationTopics: [topic],
    // The default is AdministratorAccess, for everyone in the channel.
    guardrailPolicies: [ManagedPolicy.fromAwsManagedPolicyName('CloudWatchReadOnlyAccess')],
  });
  Annotations.of(slack).addInfo(
    `Amazon Q allows one configuration for each Slack channel in an account. If ${channel} has one from elsewhere, this stack ` +
      'rolls back: remove slackWorkspace and slackChannel, and add the page topic to that configuration.',
  );
  const actions = ['cloudwatch:DescribeAlarms', 'cloudwatch:GetMetricData', 'cloudwatch:GetMetricWidgetImage'];
  slack.addToRolePolicy(new PolicyStatement({ actions, resources: ['*'] }));
  waive(slack, 'IAM5', "Amazon Q draws an alarm's graph with read-only calls, and those on metrics take no resource.");
}
