export type AlarmState = 'OK' | 'ALARM' | 'INSUFFICIENT_DATA';

/** Times are in whole minutes, which is all that CloudWatch keeps of a standard metric. */
export interface Datum {
  namespace: string;
  metric: string;
  dimensions: Record<string, string>;
  value: number;
  minute: number;
  /** When an alarm can first see it. */
  arrives: number;
}

export interface Transition {
  minute: number;
  state: AlarmState;
}

const STATISTICS = {
  Maximum: (values: number[]) => Math.max(...values),
  Minimum: (values: number[]) => Math.min(...values),
  SampleCount: (values: number[]) => values.length,
};

const COMPARISONS = {
  GreaterThanOrEqualToThreshold: (value: number, threshold: number) => value >= threshold,
  LessThanThreshold: (value: number, threshold: number) => value < threshold,
};

/**
 * One evaluation, by the user guide's "How alarm state is evaluated when data is missing". `range` tells for each
 * period, oldest first, whether it breaches; undefined is a period without data.
 */
export function evaluate(alarm, range: (boolean | undefined)[], current: AlarmState): AlarmState {
  const { EvaluationPeriods: periods, DatapointsToAlarm: needed = periods, TreatMissingData: missing } = alarm;
  const real = range.filter((point) => point !== undefined).slice(-periods);
  const breaches = real.filter(Boolean).length + (missing === 'breaching' ? periods - real.length : 0);
  if (breaches >= needed) return 'ALARM';
  // In the guide's tables, `ignore` keeps the state in just the rows that have no good point.
  return missing === 'ignore' && real.every(Boolean) ? current : 'OK';
}

/** Every change of state of an alarm created at minute 0. CloudWatch looks `lookBack` periods beyond its window. */
export function replay(alarm, data: Datum[], until: number, lookBack = 2): Transition[] {
  const { period, valuesAt } = seriesOf(alarm, data);
  const warmUp = alarm.WarmUpConfiguration?.WarmUpPeriodDurationInMinutes ?? 0;
  const step = period * alarm.EvaluationPeriods > 24 * 60 ? 60 : 1;
  const transitions: Transition[] = [];
  let warm = false;
  for (let minute = 0; minute <= until; minute += step) {
    const values = valuesAt(minute, alarm.EvaluationPeriods + lookBack);
    warm ||= minute >= warmUp || values.slice(lookBack).every((value) => value !== undefined);
    if (!warm) continue;
    const range = values.map((value) =>
      value === undefined ? undefined : COMPARISONS[alarm.ComparisonOperator](value, alarm.Threshold),
    );
    const current = transitions.at(-1)?.state ?? 'INSUFFICIENT_DATA';
    const state = evaluate(alarm, range, current);
    if (state !== current) transitions.push({ minute, state });
  }
  return transitions;
}

/** Periods slide: the newest ends now. */
function seriesOf({ Namespace, MetricName, Dimensions = [], Period, Statistic }, data: Datum[]) {
  const period = Period / 60;
  const wanted = JSON.stringify(Dimensions.map(({ Name, Value }) => [Name, Value]));
  const own = data.filter(
    ({ namespace, metric, dimensions }) =>
      namespace === Namespace && metric === MetricName && JSON.stringify(Object.entries(dimensions)) === wanted,
  );
  return {
    period,
    valuesAt(now: number, count: number): (number | undefined)[] {
      const periods: number[][] = Array.from({ length: count }, () => []);
      for (const { minute, arrives, value } of own) {
        if (arrives <= now) periods[count - 1 - Math.floor((now - minute) / period)]?.push(value);
      }
      return periods.map((values) => (values.length === 0 ? undefined : STATISTICS[Statistic](values)));
    },
  };
}
