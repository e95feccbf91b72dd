import { RemovalPolicy } from 'aws-cdk-lib';
import type { Alarm } from 'aws-cdk-lib/aws-cloudwatch';
import { AttributeType, BillingMode, type ITable, Table } from 'aws-cdk-lib/aws-dynamodb';
import type { IKey } from 'aws-cdk-lib/aws-kms';
import type { Function as Lambda } from 'aws-cdk-lib/aws-lambda';
import type { ITopic } from 'aws-cdk-lib/aws-sns';
import { Construct } from 'constructs';
import { SettingsError } from '../lambda/settings/resolve.js';
import { stateKey } from '../lambda/state/store.js';
import { addDeliveryAlarms, addTestAlarm } from './alarms/fleet-alarms.js';
import { FleetDashboard } from './dashboard/dashboard.js';
import type { ClusterView } from './dashboard/widgets.js';
import { PRODUCT, slugOf } from './names.js';
import { Notifier } from './notifier.js';
import { secretStatements } from './permissions.js';
import { checkRegion, warnOfForeignTopics } from './placement.js';
import { fleetValues, type WatchdogFleetProps } from './props.js';
import { fleetOptions } from './settings/options.js';
import { planFleet } from './settings/plan.js';
import { Section } from './settings/section.js';
import { subscribe, warnOfGaps } from './subscriptions.js';
import { prepareTopics } from './topics.js';

/** What watchdogs share: two topics and their subscribers, the state table and the dashboard. */
export class WatchdogFleet extends Construct {
  /** Alarms publish here. */
  readonly pageTopic: ITopic;
  /** The functions publish their diagnosis here. */
  readonly alertTopic: ITopic;
  /** The alert topic's key, if it has one. */
  readonly alertKey?: IKey;
  readonly stateTable: ITable;
  /** Set it to ALARM to send a test page. */
  readonly testAlarm: Alarm;
  readonly dashboardUrl?: string;
  /** With `notifySecret`. */
  readonly notifierFunction?: Lambda;
  /** @internal */
  readonly alarmWarmUp: boolean;
  private readonly members: ClusterView[] = [];

  constructor(scope: Construct, id: string, props: WatchdogFleetProps = {}) {
    super(scope, id);
    const section = new Section(fleetValues(props), () => this.node.path);
    section.rejectUnknownKeys(['name', ...Object.keys(fleetOptions)]);
    const plan = planFleet(section);
    checkRegion(this, section, plan);
    const name = slugOf(props.name ?? PRODUCT);
    const topics = prepareTopics(this, {
      pageTopic: constructOr(props.pageTopic, plan.pageTopic),
      alertTopic: constructOr(props.alertTopic, plan.alertTopic),
      encryptionKey: constructOr(props.encryptionKey, plan.encryptionKey),
    });
    ({ pageTopic: this.pageTopic, alertTopic: this.alertTopic, alertKey: this.alertKey } = topics);
    subscribe(this, name, plan, topics);
    addDeliveryAlarms(this, name, this.pageTopic, this.alertTopic);
    this.testAlarm = addTestAlarm(this, name, this.pageTopic);
    this.stateTable = new Table(this, 'State', {
      partitionKey: { name: 'id', type: AttributeType.STRING },
      billingMode: BillingMode.PAY_PER_REQUEST,
      pointInTimeRecoverySpecification: { pointInTimeRecoveryEnabled: true },
      // The functions fill it again; losing it costs a repeated alert and the history of sizes.
      removalPolicy: RemovalPolicy.DESTROY,
    });
    this.alarmWarmUp = plan.alarmWarmUp;
    if (plan.dashboard) this.dashboardUrl = new FleetDashboard(this, 'Dashboard', name, this.members).url;
    const { notifySecret: secret, notifySecretKey: secretKey } = plan;
    if (secret !== undefined) {
      const statements = secretStatements(this, { secret, secretKey }, props.notifySecret);
      const notifier = new Notifier(this, 'Notifier', {
        ...topics,
        name,
        secret,
        secretStatements: statements,
        stateTable: this.stateTable,
      });
      this.notifierFunction = notifier.function;
    }
    warnOfGaps(this, plan);
    warnOfForeignTopics(this, plan);
  }

  /** @internal */
  register(cluster: ClusterView): void {
    const rival = this.members.find(({ name }) => sharesKeys(name, cluster.name) || sharesKeys(cluster.name, name));
    if (rival) {
      throw new SettingsError(
        `${this.node.path}: the cluster names "${rival.name}" and "${cluster.name}" clash; rename one`,
      );
    }
    this.members.push(cluster);
  }
}

/** A role may use every key of the table that ends in its cluster's name. */
function sharesKeys(name: string, other: string): boolean {
  return stateKey(other, '').endsWith(stateKey(name, ''));
}

function constructOr<Resource extends object>(
  prop: Resource | string | undefined,
  arn?: string,
): Resource | string | undefined {
  return typeof prop === 'object' && prop !== null ? prop : arn;
}
