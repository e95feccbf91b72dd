import { Duration } from 'aws-cdk-lib';
import { ComparisonOperator, type Metric, Stats, TreatMissingData } from 'aws-cdk-lib/aws-cloudwatch';
import { HOUR, MINUTE } from '../../lambda/util/duration.js';
import type { AlarmRule } from './paging-alarm.js';

type AlarmCondition = Omit<AlarmRule, 'id' | 'description'>;

/** An hourly run and a quarter of an hour, so that going from hourly to the default interval is no silence. */
const SHORTEST_SILENCE = 80 * MINUTE;

/**
 * Follows the newest value, and keeps its state until there is another. CloudWatch's periods slide, so in any longer one
 * two runs would be now together and now apart, and the alarm would swing between them.
 */
export function newestReaches(metric: Metric, threshold = 1): AlarmCondition {
  return {
    metric: metric.with({ statistic: Stats.MAXIMUM, period: Duration.minutes(1) }),
    comparisonOperator: ComparisonOperator.GREATER_THAN_OR_EQUAL_TO_THRESHOLD,
    threshold,
    evaluationPeriods: 1,
    datapointsToAlarm: 1,
    treatMissingData: TreatMissingData.IGNORE,
  };
}

/**
 * The newest `runs` runs all put 1, for a fault that may keep a function from counting its own runs. The periods are a
 * little shorter than the interval, so that no two scheduled runs share one, and a good run outweighs any that does.
 */
export function inARow(metric: Metric, runs: number, interval: number): AlarmCondition {
  return {
    ...newestReaches(metric),
    metric: metric.with({ statistic: Stats.MINIMUM, period: Duration.minutes(Math.ceil((0.8 * interval) / MINUTE)) }),
    evaluationPeriods: runs,
    datapointsToAlarm: runs,
  };
}

/**
 * No value for long enough that a dropped run is not silence, and for as long again as CloudWatch looks back. A status
 * that `isRepeated` until the next run is due has covered one interval already.
 */
export function silent(heartbeat: Metric, interval: number, isRepeated = false): AlarmCondition {
  const long = interval + (isRepeated ? HOUR : interval);
  // Short periods keep that look-back short.
  const [period, window] = interval < HOUR ? [5 * MINUTE, Math.max(SHORTEST_SILENCE, 3 * interval)] : [HOUR, long];
  return {
    metric: heartbeat.with({ statistic: Stats.SAMPLE_COUNT, period: Duration.millis(period) }),
    comparisonOperator: ComparisonOperator.LESS_THAN_THRESHOLD,
    threshold: 1,
    evaluationPeriods: window / period,
    datapointsToAlarm: window / period,
    treatMissingData: TreatMissingData.BREACHING,
  };
}
