import { Duration } from 'aws-cdk-lib';
import type { ITable } from 'aws-cdk-lib/aws-dynamodb';
import type { PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { Function as Lambda } from 'aws-cdk-lib/aws-lambda';
import { LambdaSubscription } from 'aws-cdk-lib/aws-sns-subscriptions';
import { Queue, QueueEncryption } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import { addNotifierAlarm } from './alarms/fleet-alarms.js';
import { addFunction } from './function.js';
import { logGroupName, PRODUCT } from './names.js';
import { notifierStatements } from './permissions.js';
import type { Topics } from './topics.js';
import { waive } from './waive.js';

interface NotifierProps extends Topics {
  /** The fleet's. */
  readonly name: string;
  readonly secret: string;
  readonly secretStatements: readonly PolicyStatement[];
  readonly stateTable: ITable;
}

const LOG_RETENTION_DAYS = 90;

/** Passes pages and alerts on, with their cause. It is outside any VPC, so that no cluster's network can silence it. */
export class Notifier extends Construct {
  readonly function: Lambda;

  constructor(scope: Construct, id: string, props: NotifierProps) {
    super(scope, id);
    const { name, secret, stateTable, pageTopic, alertTopic } = props;
    const deadLetterQueue = new Queue(this, 'DeadLetters', {
      encryption: QueueEncryption.SQS_MANAGED,
      enforceSSL: true,
      retentionPeriod: Duration.days(14),
    });
    waive(deadLetterQueue, 'SQS3', 'This is the dead-letter queue.');
    this.function = addFunction(this, {
      description: `${PRODUCT}: notifier of ${name}`,
      bundle: 'notifier',
      memorySize: 256,
      timeout: Duration.minutes(1),
      environment: { NOTIFY_SECRET_ID: secret, STATE_TABLE: stateTable.tableName },
      log: { name: logGroupName(name, 'notifier'), retentionDays: LOG_RETENTION_DAYS },
      statements: [...props.secretStatements, ...notifierStatements(stateTable)],
      retryAttempts: 2,
      // By default a throttled function would sit on a page for six hours before anyone heard of it.
      maxEventAge: Duration.minutes(15),
      deadLetterQueue,
    });
    for (const topic of [pageTopic, alertTopic])
      topic.addSubscription(new LambdaSubscription(this.function, { deadLetterQueue }));
    addNotifierAlarm(this, name, deadLetterQueue, props);
  }
}
