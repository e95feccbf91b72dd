import type { Alarm, CfnAlarm, Metric } from 'aws-cdk-lib/aws-cloudwatch';
import { drillGauges } from '../../lambda/drill/gauges.js';
import { jobMetricName, type RunMetric } from '../../lambda/report/cloudwatch.js';
import { pageAfterVariable, type Streak } from '../../lambda/runtime/streaks.js';
import { DAY, formatDuration, MINUTE } from '../../lambda/util/duration.js';
import { count } from '../../lambda/util/phrases.js';
import type { WatchdogFleet } from '../fleet.js';
import { clusterMetric } from '../metrics.js';
import { alarmOwner, logGroupName, slugOf } from '../names.js';
import { hasHeartbeat } from '../schedule.js';
import type { ScheduledFunction } from '../scheduled-function.js';
import type { ScheduledJob } from '../settings/options.js';
import type { CheckPlan, DrillPlan } from '../settings/plan.js';
import { inARow, newestReaches, silent } from './conditions.js';
import { type AlarmRule, pagingAlarm } from './paging-alarm.js';

const LONGEST_WARM_UP = 2 * DAY;
const SEE_ALERT = 'The newest alert, or the newest line of the log, gives the cause and the next step.';

const AUDIT_BLIND_RUNS = 2;
const DRILL_BLIND_RUNS = 3;
const UNDELIVERED_RUNS = 4;

/** Tells a job's function after how many runs to raise each metric that an alarm follows. */
export function pageAfter(job: ScheduledJob, { criticalRuns, blindRuns }: CheckPlan): Record<string, string> {
  const own = { check: { critical: criticalRuns, blind: blindRuns }, audit: { blind: AUDIT_BLIND_RUNS }, drill: {} }[
    job
  ];
  const limits = Object.entries({ ...own, undelivered: UNDELIVERED_RUNS });
  return Object.fromEntries(limits.map(([streak, runs]) => [pageAfterVariable(streak as Streak), String(runs)]));
}

export function checkRules({ name, criticalRuns, blindRuns }: CheckPlan): AlarmRule[] {
  return [
    {
      id: 'critical',
      description: `The backups of this cluster are broken or too old: CRITICAL for ${count(criticalRuns, 'run')}. ${SEE_ALERT}`,
      ...newestReaches(verdict(name, 'check', 'PageCritical')),
    },
    {
      id: 'blind',
      description:
        `For ${count(blindRuns, 'run')} the check could not tell whether this cluster has a fresh backup. ` +
        `See that the cluster is up and reachable, and that its credentials hold. ${SEE_ALERT}`,
      ...newestReaches(verdict(name, 'check', 'PageBlind')),
    },
  ];
}

export function auditRules(cluster: string): AlarmRule[] {
  return [
    {
      id: 'audit-critical',
      description:
        'The audit found a backup lost, damaged or too old, or a bucket rule that harms one within a week. ' +
        `Stop whatever deletes or archives the files, such as a lifecycle rule. ${SEE_ALERT}`,
      ...newestReaches(verdict(cluster, 'audit', 'Critical')),
    },
    {
      id: 'audit-blind',
      description: `For ${AUDIT_BLIND_RUNS} runs the audit could not read the repository. Check its location and the bucket's policy. ${SEE_ALERT}`,
      ...newestReaches(verdict(cluster, 'audit', 'PageBlind')),
    },
  ];
}

export function drillRules(cluster: string, { interval, overdueAfter }: DrillPlan): AlarmRule[] {
  return [
    {
      id: 'drill-failed',
      description: `A snapshot of this cluster did not restore, or failed a query. Audit the repository. ${SEE_ALERT}`,
      ...newestReaches(verdict(cluster, 'drill', 'Critical')),
    },
    {
      id: 'drill-blind',
      description: `For ${DRILL_BLIND_RUNS} runs the drill could not start. Check its secret and its rights to the state table. ${SEE_ALERT}`,
      ...inARow(verdict(cluster, 'drill', 'Blind'), DRILL_BLIND_RUNS, interval),
    },
    {
      id: 'drill-overdue',
      description:
        `No restore drill has passed for ${formatDuration(overdueAfter)}. ` +
        `See that the scratch cluster is up, has room, and has the repository registered. ${SEE_ALERT}`,
      ...newestReaches(clusterMetric(cluster, drillGauges.lastPassAge.cloudWatch), overdueAfter / 1000),
    },
  ];
}

interface Watched {
  readonly job: ScheduledJob;
  readonly interval: number;
  readonly cluster: CheckPlan;
  readonly fleet: WatchdogFleet;
}

/** Creates a job's own alarms, and the two that watch the job itself. Returns them by id. */
export function addAlarms(
  scope: ScheduledFunction,
  rules: readonly AlarmRule[],
  watched: Watched,
): Record<string, Alarm> {
  const { job, interval, cluster, fleet } = watched;
  const heartbeat = verdict(cluster.name, job, 'Status');
  const prefix = job === 'check' ? '' : `${job}-`;
  const notRunning: AlarmRule = {
    id: `${prefix}not-running`,
    description:
      `The ${job} of this cluster has stopped reporting, so a broken backup would go unnoticed. ` +
      'See that its schedule is enabled, then look in the log for a crash, a time-out or no way to reach CloudWatch.',
    ...silent(heartbeat, interval, hasHeartbeat(job, interval)),
  };
  const deliveryFailed: AlarmRule = {
    id: `${prefix}delivery-failed`,
    description:
      `The ${job} of this cluster runs, but cannot publish its alert. ` +
      "The log holds the report and the error. Check the alert topic, its key, and the function's route to SNS.",
    ...newestReaches(verdict(cluster.name, job, 'PageUndelivered')),
  };
  const route = { owner: alarmOwner(cluster.name), topic: fleet.pageTopic, footer: footerOf(watched) };
  const entries = [...rules, notRunning, deliveryFailed].map((rule): [string, Alarm] => {
    const description = `${slugOf(cluster.name)}: ${rule.description}`;
    const alarm = pagingAlarm(scope, { ...rule, description }, route);
    // Created after the schedule and removed before it, so that neither step looks like a dead function.
    alarm.node.addDependency(scope.rule);
    if (rule === notRunning && fleet.alarmWarmUp) warmUp(alarm, Math.min(3 * interval, LONGEST_WARM_UP));
    return [rule.id, alarm];
  });
  return Object.fromEntries(entries);
}

/** Without it, a new alarm finds no heartbeat yet and pages at once. */
function warmUp(alarm: Alarm, duration: number): void {
  const resource = alarm.node.defaultChild as CfnAlarm;
  resource.addPropertyOverride('WarmUpConfiguration', { WarmUpPeriodDurationInMinutes: duration / MINUTE });
}

function footerOf({ job, cluster, fleet }: Watched): string {
  const links = { Log: logGroupName(cluster.name, job), Dashboard: fleet.dashboardUrl, Runbook: cluster.runbookUrl };
  return Object.entries(links)
    .flatMap(([label, link]) => (link === undefined ? [] : [`${label}: ${link}`]))
    .join('\n');
}

function verdict(cluster: string, job: ScheduledJob, name: RunMetric): Metric {
  return clusterMetric(cluster, jobMetricName(job, name));
}
