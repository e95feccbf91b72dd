import { auditGauges } from '../../lambda/audit/gauges.js';
import { checkGauges } from '../../lambda/check/gauges.js';
import { DEFAULT_CRIT_AGE, DEFAULT_WARN_AGE } from '../../lambda/check/options.js';
import { drillGauges } from '../../lambda/drill/gauges.js';
import { jobMetricName, NAMESPACE } from '../../lambda/report/cloudwatch.js';
import { HOUR } from '../../lambda/util/duration.js';
import { truncate } from '../../lambda/util/phrases.js';
import { clusterDimension } from '../metrics.js';
import { slugOf } from '../names.js';
import type { ScheduledJob } from '../settings/options.js';
import type { AuditPlan, CheckPlan, DrillPlan } from '../settings/plan.js';

export interface ClusterView extends Pick<CheckPlan, 'name' | 'paused' | 'warnAge' | 'critAge'> {
  readonly audit?: AuditPlan;
  readonly drill?: DrillPlan;
  /** The ids of its alarms. */
  readonly alarms: readonly string[];
}

export interface Widget {
  readonly type: 'alarm' | 'log' | 'metric' | 'text';
  readonly height: number;
  readonly properties: object;
}

/** One metric for one cluster or for all, with a line for each repository or policy where it has those. */
interface Series {
  readonly metric: string;
  readonly by?: 'Repository' | 'Policy';
  readonly cluster?: string;
  readonly statistic?: 'Minimum' | 'Maximum';
}

const ORANGE = '#ff7f0e';
const RED = '#d62728';

export function pausedBanner(clusters: readonly string[]): Widget {
  // A slug holds nothing that Markdown would act on inside a code span.
  const names = clusters.map((name) => `\`${slugOf(name)}\``).join(', ');
  const markdown = `## Paused: ${names}\nNothing checks these backups, and nobody is paged for them. Remove \`paused\` and deploy to resume.`;
  return { type: 'text', height: 3 + Math.floor(names.length / 150), properties: { markdown } };
}

export function alarmGrid(alarms: readonly string[]): Widget {
  const properties = { title: 'Alarms, open ones first', alarms, sortBy: 'stateUpdatedTimestamp' };
  return { type: 'alarm', height: 2 + Math.ceil(alarms.length / 6), properties };
}

export function latestFindings(logGroups: readonly string[]): Widget {
  const query = [
    ...logGroups.map((name) => `SOURCE '${name}'`),
    'filter ispresent(label) and ispresent(job)',
    'stats latest(status) as code, latest(label) as verdict, latest(messages.0) as finding, latest(@timestamp) as seen by cluster, job',
    'sort code desc',
  ].join(' | ');
  const properties = { title: 'Latest findings', view: 'table', query };
  return { type: 'log', height: 3 + Math.min(logGroups.length, 10), properties };
}

export function clusterRows(view: ClusterView): Widget[][] {
  const { name, audit, drill } = view;
  return [
    [statusGraph('check', name), ageGraph(view), verificationGraph(name), policyGraph(name)],
    indexRow(name),
    ...(audit ? [auditRow(name)] : []),
    ...(drill ? [drillRow(name, drill.overdueAfter)] : []),
  ];
}

export function fleetRows(clusters: readonly ClusterView[]): Widget[][] {
  return [
    [statusGraph('check'), verificationGraph(), policyGraph()],
    indexRow(),
    ...(clusters.some(({ audit }) => audit) ? [auditRow()] : []),
    ...(clusters.some(({ drill }) => drill) ? [drillRow()] : []),
  ];
}

export function ageGraph({ name, warnAge, critAge }: ClusterView): Widget {
  const series: Series = { metric: checkGauges.latestSuccessAge.cloudWatch, by: 'Repository', cluster: name };
  // A sparse schedule can move a default, so the label says that it is one.
  return hoursGraph('backup age', series, [
    line(warnAge === undefined ? 'default warning' : 'warning', warnAge ?? DEFAULT_WARN_AGE, ORANGE),
    line(critAge === undefined ? 'default critical' : 'critical', critAge ?? DEFAULT_CRIT_AGE, RED),
  ]);
}

function statusGraph(job: ScheduledJob, cluster?: string): Widget {
  const series = { metric: jobMetricName(job, 'Status'), cluster };
  return graph(job, series, { min: 0, max: 3, label: '0 OK, 1 WARNING, 2 CRITICAL, 3 UNKNOWN' });
}

function verificationGraph(cluster?: string): Widget {
  const metric = checkGauges.repositoryVerified.cloudWatch;
  const series: Series = { metric, by: 'Repository', cluster, statistic: 'Minimum' };
  return graph('verification', series, { min: 0, max: 1, label: '1 passed, 0 failed' });
}

function policyGraph(cluster?: string): Widget {
  const metric = checkGauges.policyLastSuccessAge.cloudWatch;
  return hoursGraph("time since each policy's last success", { metric, by: 'Policy', cluster }, []);
}

function indexRow(cluster?: string): Widget[] {
  const { unprotectedIndices, oldestRecoveryPointAge } = checkGauges;
  return [
    graph('unprotected indices', { metric: unprotectedIndices.cloudWatch, cluster }, { min: 0 }),
    hoursGraph('oldest recovery point', { metric: oldestRecoveryPointAge.cloudWatch, cluster }, []),
  ];
}

function auditRow(cluster?: string): Widget[] {
  const { restorePointAge, damagedSnapshots } = auditGauges;
  return [
    statusGraph('audit', cluster),
    hoursGraph('age of the newest whole snapshot', { metric: restorePointAge.cloudWatch, cluster }, []),
    graph('damaged snapshots', { metric: damagedSnapshots.cloudWatch, cluster }, { min: 0 }),
  ];
}

function drillRow(cluster?: string, overdueAfter?: number): Widget[] {
  const { lastPassAge, restoreTime } = drillGauges;
  const lines = overdueAfter === undefined ? [] : [line('overdue', overdueAfter, RED)];
  return [
    statusGraph('drill', cluster),
    hoursGraph('time since a drill passed', { metric: lastPassAge.cloudWatch, cluster }, lines),
    graph('restore time', { metric: restoreTime.cloudWatch, cluster }, { min: 0, label: 'seconds' }),
  ];
}

function line(label: string, age: number, color: string): object {
  return { label, value: age / HOUR, color };
}

function hoursGraph(title: string, series: Series, lines: readonly object[]): Widget {
  const metrics = [
    [{ id: 'seconds', expression: search(series), visible: false }],
    [{ id: 'hours', expression: 'seconds / 3600', label: '' }],
  ];
  const annotations = lines.length > 0 && { annotations: { horizontal: lines } };
  return graph(title, series, { label: 'hours (below 0: there is none)' }, { metrics, ...annotations });
}

function graph(title: string, series: Series, axis: object, overrides: object = {}): Widget {
  const properties = {
    title: `${truncate(series.cluster ?? 'All clusters', 80)}: ${title}`,
    view: 'timeSeries',
    metrics: [[{ id: 'lines', expression: search(series), label: '' }]],
    yAxis: { left: { ...axis, showUnits: false } },
    ...overrides,
  };
  return { type: 'metric', height: 6, properties };
}

function search({ metric, by, cluster, statistic = 'Maximum' }: Series): string {
  const schema = [NAMESPACE, 'Cluster', by].filter(Boolean).join();
  const only = cluster === undefined ? '' : ` Cluster="${clusterDimension(cluster).replace(/["'\\()]/g, '\\$&')}"`;
  return `SEARCH('{${schema}} MetricName="${metric}"${only}', '${statistic}', 900)`;
}
