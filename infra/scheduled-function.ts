import { Duration, RemovalPolicy } from 'aws-cdk-lib';
import { Rule } from 'aws-cdk-lib/aws-events';
import { LambdaFunction } from 'aws-cdk-lib/aws-events-targets';
import { Policy, PolicyDocument, type PolicyStatement, Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { Architecture, type CfnFunction, Function as Lambda, Runtime } from 'aws-cdk-lib/aws-lambda';
import { LogGroup } from 'aws-cdk-lib/aws-logs';
import { Construct, Dependable, type IConstruct } from 'constructs';
import { MINUTE } from '../lambda/util/duration.js';
import { bundleOf } from './bundles.js';
import type { WatchdogFleet } from './fleet.js';
import { logGroupName, PRODUCT, slugOf } from './names.js';
import { networkStatements, reportingStatements } from './permissions.js';
import { staggeredSchedule } from './schedule.js';
import type { ScheduledJob } from './settings/options.js';
import type { CheckPlan, FunctionSettings } from './settings/plan.js';
import { waive } from './waive.js';

interface ScheduledFunctionProps {
  readonly job: ScheduledJob;
  readonly fleet: WatchdogFleet;
  /** What all of a cluster's functions have in common. */
  readonly cluster: CheckPlan;
  readonly plan: FunctionSettings & {
    readonly interval: number;
    readonly secret?: string;
    readonly environment: Readonly<Record<string, string>>;
  };
  /** What the job may do besides reporting. */
  readonly statements: readonly PolicyStatement[];
}

/** One job for one cluster: a function with its own role, log group and schedule. */
export class ScheduledFunction extends Construct {
  readonly function: Lambda;
  readonly rule: Rule;

  constructor(scope: Construct, id: string, props: ScheduledFunctionProps) {
    super(scope, id);
    const { job, fleet, cluster, plan } = props;
    const { subnets, securityGroups } = plan.subnets.length > 0 ? plan : cluster;
    const logGroup = new LogGroup(this, 'Logs', {
      logGroupName: logGroupName(cluster.name, job),
      retention: cluster.logRetentionDays,
      removalPolicy: RemovalPolicy.DESTROY,
    });
    // An older event is dropped: it would run so close to the next one that the alarms could not count both.
    const maxEventAge = Duration.millis(Math.max(MINUTE, plan.interval / 10));
    this.function = new Lambda(this, 'Function', {
      description: `${PRODUCT}: ${job} of ${slugOf(cluster.name)}`,
      code: bundleOf(job),
      handler: 'index.handler',
      runtime: Runtime.NODEJS_24_X,
      architecture: Architecture.ARM_64,
      memorySize: plan.memory,
      timeout: Duration.millis(plan.functionTimeout),
      environment: environmentOf(props),
      logGroup,
      role: this.createRole([
        ...reportingStatements(fleet, cluster.name, logGroup.logGroupArn),
        ...props.statements,
        ...(subnets.length > 0 ? networkStatements() : []),
      ]),
      // The next run is the retry.
      retryAttempts: 0,
      maxEventAge,
    });
    waive(this.function, 'L1', 'nodejs24.x is the newest runtime that the bundles are tested on.');
    if (subnets.length > 0) {
      const resource = this.function.node.defaultChild as CfnFunction;
      resource.vpcConfig = { subnetIds: [...subnets], securityGroupIds: [...securityGroups] };
    }
    this.rule = new Rule(this, 'Schedule', {
      schedule: staggeredSchedule(plan.interval, this.node.path),
      targets: [new LambdaFunction(this.function, { maxEventAge })],
    });
  }

  private createRole(statements: PolicyStatement[]): Role {
    const role = new Role(this, 'Role', {
      assumedBy: new ServicePrincipal('lambda.amazonaws.com'),
      inlinePolicies: { Watchdog: new PolicyDocument({ statements }) },
    });
    waive(
      role,
      'IAM5',
      'PutMetricData and network interfaces take no resource, and conditions limit them. The other wildcards are ' +
        "the paths of one domain, the objects of one repository, and GenerateDataKey's variants on one key.",
    );
    // The function waits for its role by referring to it. CDK would say so twice, which cfn-lint warns of.
    Dependable.implement(role, {
      get dependencyRoots(): IConstruct[] {
        return role.node.children.filter((child) => child instanceof Policy);
      },
    });
    return role;
  }
}

function environmentOf({ fleet, cluster, plan }: ScheduledFunctionProps): Record<string, string> {
  return {
    ...plan.environment,
    CLUSTER_NAME: cluster.name,
    ALERT_TOPIC_ARN: fleet.alertTopic.topicArn,
    STATE_TABLE: fleet.stateTable.tableName,
    ...(plan.secret && { ES_SECRET_ID: plan.secret }),
    ...(fleet.dashboardUrl && { DASHBOARD_URL: fleet.dashboardUrl }),
    ...(cluster.runbookUrl && { RUNBOOK_URL: cluster.runbookUrl }),
  };
}
