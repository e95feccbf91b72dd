import { Duration } from 'aws-cdk-lib';
import { type Alarm, Metric, Stats, TreatMissingData } from 'aws-cdk-lib/aws-cloudwatch';
import { SnsAction } from 'aws-cdk-lib/aws-cloudwatch-actions';
import type { ITopic } from 'aws-cdk-lib/aws-sns';
import type { IQueue } from 'aws-cdk-lib/aws-sqs';
import type { Construct } from 'constructs';
import { NAMESPACE } from '../../lambda/report/cloudwatch.js';
import { foreignAccountOf } from '../placement.js';
import type { Topics } from '../topics.js';
import { type AlarmRule, pagingAlarm } from './paging-alarm.js';

/** Each topic reports the other's failed deliveries, since it could not report its own. */
export function addDeliveryAlarms(scope: Construct, owner: string, pageTopic: ITopic, alertTopic: ITopic): void {
  const watch = (kind: 'page' | 'alert', watched: ITopic, topic: ITopic): void => {
    // Another account's topic has no metrics here, so its alarm would say OK for ever.
    if (!foreignAccountOf(scope, watched.topicArn)) pagingAlarm(scope, undelivered(kind, watched), { owner, topic });
  };
  watch('page', pageTopic, alertTopic);
  watch('alert', alertTopic, pageTopic);
}

/** Whatever stops the notifier ends in its queue. The alarm goes to both topics, to reach every other subscriber. */
export function addNotifierAlarm(
  scope: Construct,
  owner: string,
  deadLetters: IQueue,
  { pageTopic, alertTopic }: Topics,
): void {
  const rule: AlarmRule = {
    id: 'notifier-failed',
    description:
      'The notifier could not pass on a page or an alert, which is kept in its dead-letter queue. ' +
      "Look at which alarms are open, read the error in the notifier's log, repair it, and purge the queue.",
    metric: deadLetters.metricApproximateNumberOfMessagesVisible({
      statistic: Stats.MAXIMUM,
      period: Duration.minutes(5),
    }),
    threshold: 1,
    evaluationPeriods: 1,
    // A queue that nobody touches stops reporting.
    treatMissingData: TreatMissingData.IGNORE,
  };
  const alarm = pagingAlarm(scope, rule, { owner, topic: pageTopic });
  alarm.addAlarmAction(new SnsAction(alertTopic));
  alarm.addOkAction(new SnsAction(alertTopic));
}

/** Watches a metric that nothing puts, so it stays in whatever state the operator gives it. */
export function addTestAlarm(scope: Construct, owner: string, pageTopic: ITopic): Alarm {
  const rule: AlarmRule = {
    id: 'test-page',
    description: 'A test of the way from an alarm to you. Nothing is wrong. Set this alarm to OK to end the test.',
    metric: new Metric({ namespace: NAMESPACE, metricName: 'TestPage' }),
    threshold: 1,
    evaluationPeriods: 1,
    treatMissingData: TreatMissingData.IGNORE,
  };
  return pagingAlarm(scope, rule, { owner, topic: pageTopic });
}

function undelivered(kind: 'page' | 'alert', topic: ITopic): AlarmRule {
  return {
    id: `${kind}-undelivered`,
    description:
      `SNS gave up on a subscriber of the ${kind} topic, so someone missed a message. ` +
      "Look at which alarms are open, repair the topic's subscriptions, then send a test page.",
    metric: topic.metricNumberOfNotificationsFailed({ statistic: Stats.SUM, period: Duration.hours(1) }),
    threshold: 1,
    evaluationPeriods: 1,
    treatMissingData: TreatMissingData.NOT_BREACHING,
  };
}
