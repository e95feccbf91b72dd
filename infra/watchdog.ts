import { Annotations } from 'aws-cdk-lib';
import type { Alarm } from 'aws-cdk-lib/aws-cloudwatch';
import { Connections, type IConnectable, SecurityGroup } from 'aws-cdk-lib/aws-ec2';
import type { PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { Function as Lambda } from 'aws-cdk-lib/aws-lambda';
import { Construct } from 'constructs';
import { isMapping } from '../lambda/util/json.js';
import { capitalized } from '../lambda/util/phrases.js';
import { addAlarms, auditRules, checkRules, drillRules, pageAfter } from './alarms/job-alarms.js';
import type { AlarmRule } from './alarms/paging-alarm.js';
import { WatchdogFleet } from './fleet.js';
import { PRODUCT, slugOf } from './names.js';
import { bucketStatements, checkDomainStatements, drillDomainStatements, secretStatements } from './permissions.js';
import { jobValues } from './props.js';
import { ScheduledFunction } from './scheduled-function.js';
import { ADDRESS_KEYS } from './settings/access.js';
import { fleetOptions, OPTIONAL_JOBS, optionsOf, type ScheduledJob } from './settings/options.js';
import { type AuditPlan, type CheckPlan, type DrillPlan, planWatchdog } from './settings/plan.js';
import { Section, type Values } from './settings/section.js';
import type { SnapshotWatchdogProps } from './watchdog-props.js';

/** Watches the backups of one cluster, and pages when they break or when it cannot tell. */
export class SnapshotWatchdog extends Construct implements IConnectable {
  readonly fleet: WatchdogFleet;
  readonly checkFunction: Lambda;
  readonly auditFunction?: Lambda;
  readonly drillFunction?: Lambda;
  /** By the middle part of their names: `critical`, `blind`, `not-running` and so on. Empty while `paused`. */
  readonly alarms: Record<string, Alarm> = {};
  /** The functions' security groups when `vpc` is given, for the cluster's own to admit. */
  readonly connections = new Connections();
  private readonly cluster: CheckPlan;

  constructor(scope: Construct, id: string, props: SnapshotWatchdogProps) {
    super(scope, id);
    const { fleet, vpc, vpcSubnets, ...rest } = props;
    const [shared, own] = partition(rest, (key) => Object.hasOwn(fleetOptions, key));
    const section = this.sectionOf({ ...own, ...this.networkOf(props) });
    const [sharedKey] = Object.keys(shared);
    if (fleet && sharedKey) throw section.error(sharedKey, 'belongs to the fleet; give it to the WatchdogFleet');

    const { check, audit, drill } = planWatchdog(section);
    this.warnOfDoubts(section);
    this.cluster = check;
    this.fleet = fleet ?? new WatchdogFleet(this, 'Fleet', { ...shared, name: `${PRODUCT}-${slugOf(check.name)}` });
    this.checkFunction = this.addJob('check', check, checkRules(check), [
      ...secretStatements(this, check, props.secret),
      ...checkDomainStatements(check),
    ]);
    this.auditFunction =
      audit &&
      this.addJob('audit', audit, auditRules(check.name), [
        ...secretStatements(this, audit, props.audit ? props.audit.secret : undefined),
        ...bucketStatements(this, audit),
      ]);
    this.drillFunction =
      drill &&
      this.addJob('drill', drill, drillRules(check.name, drill), [
        ...secretStatements(this, drill, props.drill ? props.drill.secret : undefined),
        ...drillDomainStatements(drill),
      ]);
    this.fleet.register({ ...check, audit, drill, alarms: Object.keys(this.alarms) });
  }

  private addJob(
    job: ScheduledJob,
    plan: CheckPlan | AuditPlan | DrillPlan,
    rules: readonly AlarmRule[],
    statements: readonly PolicyStatement[],
  ): Lambda {
    const { fleet, cluster } = this;
    const id = capitalized(job);
    const scheduled = new ScheduledFunction(this, id, {
      job,
      fleet,
      cluster,
      plan,
      statements,
      paging: pageAfter(job, cluster),
    });
    // Alarms that were only silenced would open during the pause, and have no change of state left to page with after it.
    if (!cluster.paused)
      Object.assign(this.alarms, addAlarms(scheduled, rules, { job, fleet, cluster, interval: plan.interval }));
    return scheduled.function;
  }

  private warnOfDoubts(cluster: Section): void {
    const doubts = [
      ...cluster.doubts(optionsOf('check')),
      ...OPTIONAL_JOBS.flatMap((job) => cluster.child(job)?.doubts(optionsOf(job)) ?? []),
    ];
    for (const doubt of doubts) Annotations.of(this).addWarningV2(`${PRODUCT}:unitMissing`, `${doubt}. Add s or h.`);
  }

  private sectionOf(props: Values): Section {
    const { audit, drill } = props;
    const values = {
      ...jobValues(props, ADDRESS_KEYS.check.url),
      audit: isMapping(audit) ? jobValues(audit) : audit,
      drill: isMapping(drill) ? jobValues(drill, ADDRESS_KEYS.drill.url) : drill,
    };
    return new Section(values, () => this.node.path);
  }

  /** Turns a VPC into the subnets and security groups that a config file would name. */
  private networkOf({ vpc, vpcSubnets, subnets, securityGroups }: SnapshotWatchdogProps): Values {
    const section = new Section({}, () => this.node.path);
    if (vpc === undefined) {
      if (vpcSubnets) throw section.error('vpcSubnets', 'needs vpc');
      return {};
    }
    if (subnets) throw section.error('subnets', 'cannot be combined with vpc; use vpcSubnets');
    const selected = vpc.selectSubnets(vpcSubnets);
    if (selected.hasPublic && !selected.isPendingLookup) {
      throw section.error('vpcSubnets', 'must be private: a function in a public subnet reaches no AWS service');
    }
    const groups = [securityGroups ?? new SecurityGroup(this, 'SecurityGroup', { vpc })].flat();
    this.connections.addSecurityGroup(...groups.filter((group) => typeof group !== 'string'));
    this.node.addDependency(selected.internetConnectivityEstablished);
    return { subnets: selected.subnetIds, securityGroups: groups };
  }
}

function partition(values: Values, test: (key: string) => boolean): [Values, Values] {
  const given = Object.entries(values).filter(([, value]) => value !== undefined);
  return [
    Object.fromEntries(given.filter(([key]) => test(key))),
    Object.fromEntries(given.filter(([key]) => !test(key))),
  ];
}
