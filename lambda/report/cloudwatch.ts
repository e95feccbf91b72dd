import { hashOf } from '../util/hash.js';
import { capitalized } from '../util/phrases.js';
import { STATUS_CODES } from './finding.js';
import type { Gauge, Job, Report } from './report.js';

export const NAMESPACE = 'ESSnapshotCheck';

/** CloudWatch takes 1,024, but the CDK's metrics, and so the alarms, only this many. */
const MAX_DIMENSION_LENGTH = 255;

export interface MetricDatum {
  readonly MetricName: string;
  readonly Dimensions: { Name: string; Value: string }[];
  readonly Value: number;
  readonly Unit: 'Seconds' | 'Bytes' | 'Count' | 'None';
}

const UNITS = { seconds: 'Seconds', bytes: 'Bytes', count: 'Count' } as const satisfies Record<
  Gauge['unit'],
  MetricDatum['Unit']
>;

/** One bad dimension loses the whole call. A name that has to change gets a hash, so that no two become one. */
export function dimensionValue(name: string): string {
  if (/^[\x21-\x7e]([\x20-\x7e]*[\x21-\x7e])?$/.test(name) && name.length <= MAX_DIMENSION_LENGTH) return name;
  const hash = hashOf(name, 8);
  const readable = name
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .trim()
    .replace(/[^\x20-\x7e]+/g, '_');
  return `${readable.slice(0, MAX_DIMENSION_LENGTH - hash.length - 1)}~${hash}`;
}

/** The metrics of a run as a whole. The paging alarms follow the newest value of those that start with `Page`. */
export type RunMetric = 'Status' | 'Critical' | 'Blind' | 'PageCritical' | 'PageBlind' | 'PageUndelivered' | 'DryRun';
export type RunValues = Partial<Record<RunMetric, number | boolean | undefined>>;

/** `Status` for the check, `AuditStatus` for the audit. */
export function jobMetricName(job: Job, metric: RunMetric): string {
  return job === 'check' ? metric : capitalized(job) + metric;
}

function dimension(Name: string, value: string | undefined): MetricDatum['Dimensions'] {
  return value === undefined ? [] : [{ Name, Value: dimensionValue(value) }];
}

/** A value that is unknown is left out, so that its alarm keeps its state. */
export function toRunData({ job, cluster }: Pick<Report, 'job' | 'cluster'>, values: RunValues): MetricDatum[] {
  return Object.entries(values).flatMap(([metric, value]): MetricDatum[] =>
    value === undefined
      ? []
      : [
          {
            MetricName: jobMetricName(job, metric as RunMetric),
            Dimensions: dimension('Cluster', cluster),
            Value: Number(value),
            Unit: 'None',
          },
        ],
  );
}

/** Those that alarms read come first. */
export function toMetricData(report: Report, values: RunValues): MetricDatum[] {
  const measured = report.measurements.flatMap(({ gauge, labels, value }): MetricDatum[] => {
    if (gauge.cloudWatch === undefined || !Number.isFinite(value)) return [];
    const Dimensions = [
      ...dimension('Cluster', report.cluster),
      ...dimension('Repository', labels?.repo),
      ...dimension('Policy', labels?.policy),
    ];
    return [{ MetricName: gauge.cloudWatch, Dimensions, Value: value, Unit: UNITS[gauge.unit] }];
  });
  return [...toRunData(report, { Status: STATUS_CODES[report.status], ...values, Blind: report.blind }), ...measured];
}
