import { Stack } from 'aws-cdk-lib';
import { Alarm, Metric } from 'aws-cdk-lib/aws-cloudwatch';
import { describe, expect, it } from 'vitest';
import { inARow, silent } from '../../infra/alarms/conditions.js';
import { MINUTE } from '../../lambda/util/duration.js';
import { replay } from './support/cloudwatch.js';
import { newApp, synthesize } from './support/templates.js';

const INTERVALS = [5, 10, 15, 30, 60, 120, 360, 720, 1440];
const CASES = INTERVALS.flatMap((interval) => [1, 2, 3, 4, 5, 6].map((runs) => [interval, runs]));

const app = newApp();
const stack = new Stack(app, 'Alarms');
const metric = new Metric({ namespace: 'N', metricName: 'M' });
const add = (name: string, condition) => new Alarm(stack, name, { ...condition, alarmName: name });
for (const [interval, runs] of CASES) add(`${interval}x${runs}`, inARow(metric, runs, interval * MINUTE));
for (const interval of INTERVALS) add(`${interval}silent`, silent(metric, interval * MINUTE));
const alarms = synthesize(app).resources.map(({ Properties }) => Properties);

/** The states after the first OK, for values put at the given minutes. */
function statesOf(name: string, points: number[][], until: number): string[] {
  const data = points.map(([minute, value]) => ({
    namespace: 'N',
    metric: 'M',
    dimensions: {},
    value,
    minute,
    arrives: minute,
  }));
  const alarm = alarms.find(({ AlarmName }) => AlarmName === name);
  return replay(alarm, data, until)
    .map(({ state }) => state)
    .slice(1);
}

describe('at every interval and number of runs that may be set', () => {
  it('an alarm opens on the last of its runs, not before, and stays open through silence', () => {
    for (const [interval, runs] of CASES) {
      const states = (breaches: number) => {
        const points = [0, 0, ...Array(breaches).fill(1)].map((value, index) => [index * interval, value]);
        return statesOf(`${interval}x${runs}`, points, (2 * runs + 6) * interval);
      };
      expect([interval, runs, states(runs - 1), states(runs)]).toEqual([interval, runs, [], ['ALARM']]);
    }
  });

  it('one dropped run is not silence', () => {
    for (const interval of INTERVALS) {
      const points = [0, 1, 3, 4].map((index) => [index * interval, 0]);
      const states = [5, 9].map((end) => statesOf(`${interval}silent`, points, end * interval));
      expect([interval, ...states]).toEqual([interval, [], ['ALARM']]);
    }
  });

  it("the window fits CloudWatch's limits, which the CDK does not check", () => {
    for (const { Period, EvaluationPeriods } of alarms) {
      expect(Period % 60).toBe(0);
      expect(Period * EvaluationPeriods).toBeLessThanOrEqual((Period < 3600 ? 1 : 7) * 86_400);
    }
  });
});

it('a copy of the first CRITICAL run in a later minute opens the alarm early, as docs/alarms.md admits', () => {
  const points = [
    [0, 0],
    [15, 1],
    [16, 1],
    [30, 1],
    [45, 1],
  ];
  expect(statesOf('15x2', points, 60)).toEqual(['ALARM', 'OK', 'ALARM']);
});
