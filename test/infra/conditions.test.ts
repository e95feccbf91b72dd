import { Stack } from 'aws-cdk-lib';
import { Alarm, Metric } from 'aws-cdk-lib/aws-cloudwatch';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { newestReaches, silent } from '../../infra/alarms/conditions.js';
import { MINUTE } from '../../lambda/util/duration.js';
import { replay } from './support/cloudwatch.js';
import { newApp, synthesize } from './support/templates.js';

const INTERVALS = [5, 10, 15, 30, 60, 120, 360, 720, 1440];

const app = newApp();
const stack = new Stack(app, 'Alarms');
const metric = new Metric({ namespace: 'N', metricName: 'M' });
const add = (name: string, condition) => new Alarm(stack, name, { ...condition, alarmName: name });
add('newest', newestReaches(metric));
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

describe('at every interval that may be set', () => {
  it('one dropped run is not silence', () => {
    for (const interval of INTERVALS) {
      const points = [0, 1, 3, 4].map((index) => [index * interval, 0]);
      const states = [0, 4].map((more) =>
        statesOf(`${interval}silent`, points, 5 * interval + more * Math.max(interval, 25)),
      );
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

it('an alarm on the newest value changes exactly when that does, however the runs are spaced', () => {
  const runs = fc.array(fc.tuple(fc.integer({ min: 1, max: 90 }), fc.nat(1)), { maxLength: 12 });
  const property = fc.property(runs, (steps) => {
    const points = steps.reduce((all, [gap, value]) => all.concat([[all.at(-1)[0] + gap, value]]), [[0, 0]]);
    const changes = points.slice(1).filter(([, value], position) => value !== points[position][1]);
    expect(statesOf('newest', points, points.at(-1)[0] + 30)).toEqual(
      changes.map(([, value]) => (value ? 'ALARM' : 'OK')),
    );
  });
  fc.assert(property, { seed: 3, numRuns: 100 });
});
