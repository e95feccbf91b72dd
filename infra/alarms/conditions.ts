import { Duration } from 'aws-cdk-lib';
import { ComparisonOperator, MathExpression, type Metric, Stats, TreatMissingData } from 'aws-cdk-lib/aws-cloudwatch';
import { DAY, HOUR, MINUTE } from '../../lambda/util/duration.js';
import type { AlarmRule } from './paging-alarm.js';

type Condition = Omit<AlarmRule, 'id' | 'description'>;

/** The newest `runs` values are all at the threshold or above. A run that puts no value changes nothing. */
export function inARow(metric: Metric, runs: number, interval: number, threshold = 1): Condition {
  return {
    metric: metric.with({ statistic: Stats.MAXIMUM, period: periodForOneRun(interval, runs) }),
    comparisonOperator: ComparisonOperator.GREATER_THAN_OR_EQUAL_TO_THRESHOLD,
    threshold,
    evaluationPeriods: runs,
    datapointsToAlarm: runs,
    treatMissingData: TreatMissingData.IGNORE,
  };
}

/** No value for two intervals, and for as long again as CloudWatch looks back. */
export function silent(heartbeat: Metric, interval: number): Condition {
  // Hourly periods keep that look-back short for a daily job.
  const period = Math.min(interval, HOUR);
  return {
    metric: heartbeat.with({ statistic: Stats.SAMPLE_COUNT, period: Duration.millis(period) }),
    comparisonOperator: ComparisonOperator.LESS_THAN_THRESHOLD,
    threshold: 1,
    evaluationPeriods: (2 * interval) / period,
    datapointsToAlarm: (2 * interval) / period,
    treatMissingData: TreatMissingData.BREACHING,
  };
}

/**
 * Every run of four intervals threw, and at least three of them put their metrics first. A function that dies before
 * that is silent, and pages as such. One long period, because the two metrics of a run carry different times.
 */
export function throwsWhileRunning(errors: Metric, heartbeat: Metric, interval: number): Condition {
  return {
    metric: new MathExpression({
      // Arithmetic takes a missing value for 0.
      expression: 'allThrew * runs',
      usingMetrics: {
        allThrew: errors.with({ statistic: Stats.MINIMUM }),
        runs: heartbeat.with({ statistic: Stats.SAMPLE_COUNT }),
      },
      label: 'Runs that failed to deliver',
      period: Duration.millis(4 * interval),
    }),
    comparisonOperator: ComparisonOperator.GREATER_THAN_OR_EQUAL_TO_THRESHOLD,
    threshold: 3,
    evaluationPeriods: 1,
    treatMissingData: TreatMissingData.IGNORE,
  };
}

/**
 * A little shorter than the interval. CloudWatch's periods slide, so at full length two runs that are a minute too
 * close would at times share one, count as a single run, and resolve an open alarm. It skips the empty periods that
 * this leaves, and `runs` runs still fit in as many periods.
 */
function periodForOneRun(interval: number, runs: number): Duration {
  const period = interval * Math.max(4 / 5, runs / (runs + 1));
  if (runs === 1) return Duration.minutes(Math.ceil(Math.min(period, HOUR) / MINUTE));
  // An alarm that spans more than a day is evaluated by the hour.
  return period * runs > DAY ? Duration.hours(Math.ceil(period / HOUR)) : Duration.minutes(Math.ceil(period / MINUTE));
}
