import { Duration } from 'aws-cdk-lib';
import { Rule, RuleTargetInput, type Schedule } from 'aws-cdk-lib/aws-events';
import { LambdaFunction } from 'aws-cdk-lib/aws-events-targets';
import type { PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { CfnFunction, Function as Lambda } from 'aws-cdk-lib/aws-lambda';
import { Construct } from 'constructs';
import { latestReportKey } from '../lambda/runtime/latest-report.js';
import { secretVariable } from '../lambda/runtime/secret-variable.js';
import { MINUTE } from '../lambda/util/duration.js';
import type { WatchdogFleet } from './fleet.js';
import { addFunction } from './function.js';
import { logGroupName, PRODUCT, slugOf } from './names.js';
import { networkStatements, reportingStatements } from './permissions.js';
import { countRule } from './rule-quota.js';
import { hasHeartbeat, heartbeatSchedule, staggeredSchedule } from './schedule.js';
import type { ScheduledJob } from './settings/options.js';
import { type CheckPlan, type FunctionSettings, networkOf } from './settings/plan.js';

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
  /** The variables that say when it is to page. */
  readonly paging: Readonly<Record<string, string>>;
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
    const { subnets, securityGroups } = networkOf(plan, cluster);
    // An older event is dropped: it would run so close to the next one that one blip would count twice.
    const maxEventAge = Duration.millis(Math.max(MINUTE, plan.interval / 10));
    this.function = addFunction(this, {
      description: `${PRODUCT}: ${job} of ${slugOf(cluster.name)}`,
      bundle: job,
      memorySize: plan.memory,
      timeout: Duration.millis(plan.functionTimeout),
      environment: environmentOf(props),
      log: { name: logGroupName(cluster.name, job), retentionDays: cluster.logRetentionDays },
      statements: [
        ...reportingStatements(fleet, cluster.name, reportKeyOf(props)),
        ...props.statements,
        ...(subnets.length > 0 ? networkStatements() : []),
      ],
      // The next run is the retry.
      retryAttempts: 0,
      maxEventAge,
    });
    if (subnets.length > 0) {
      const resource = this.function.node.defaultChild as CfnFunction;
      resource.vpcConfig = { subnetIds: [...subnets], securityGroupIds: [...securityGroups] };
    }
    const addRule = (id: string, schedule: Schedule, event?: RuleTargetInput): Rule => {
      countRule(this);
      const targets = [new LambdaFunction(this.function, { maxEventAge, event })];
      return new Rule(this, id, { schedule, targets, enabled: !cluster.paused });
    };
    this.rule = addRule('Schedule', staggeredSchedule(plan.interval, this.node.path));
    if (hasHeartbeat(job, plan.interval)) {
      addRule(
        'Heartbeat',
        heartbeatSchedule(plan.interval, this.node.path),
        RuleTargetInput.fromObject({ heartbeat: true }),
      );
    }
  }
}

/** Only the notifier reads the latest report, so without one none is kept. */
function reportKeyOf({ job, fleet, cluster }: ScheduledFunctionProps): string | undefined {
  return fleet.notifierFunction && latestReportKey(slugOf(cluster.name), job);
}

function environmentOf(props: ScheduledFunctionProps): Record<string, string> {
  const { job, fleet, cluster, plan, paging } = props;
  const reportKey = reportKeyOf(props);
  return {
    ...plan.environment,
    ...paging,
    ...(reportKey && { REPORT_KEY: reportKey }),
    ...(hasHeartbeat(job, plan.interval) && { REPEAT_STATUS_MINUTES: String(plan.interval / MINUTE) }),
    CLUSTER_NAME: cluster.name,
    ALERT_TOPIC_ARN: fleet.alertTopic.topicArn,
    STATE_TABLE: fleet.stateTable.tableName,
    ...(plan.secret && { [secretVariable(job)]: plan.secret }),
    ...(fleet.dashboardUrl && { DASHBOARD_URL: fleet.dashboardUrl }),
    ...(cluster.runbookUrl && { RUNBOOK_URL: cluster.runbookUrl }),
  };
}
