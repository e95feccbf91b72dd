import { beforeAll, describe, expect, it } from 'vitest';
import { parseSchedule } from '../../lambda/schedule/parse.js';
import { DAY, HOUR, SECOND } from '../../lambda/util/duration.js';
import {
  instantsIn,
  intervals,
  mistyped,
  nightlyExpressions,
  sample,
  slmExpressions,
  unixExpressions,
} from './schedule/expressions.js';
import { type Oracle, openOracle, type Question } from './schedule/oracle.js';

/** Elasticsearch stops searching some decades ahead. */
const HORIZON = Date.UTC(2070, 0);
const FIXED_ZONES = [
  'UTC',
  'Z',
  'UT',
  'GMT',
  '+05:30',
  '-0330',
  '+5',
  '-11',
  'UTC+1',
  'GMT-8',
  'UT+01:00',
  'Etc/GMT+8',
  '+01:02:03',
  '+18:00',
];
const BAD_ZONES = ['', 'Mars/Olympus', '+19', '+18:01', '+5:30', 'UTC+', '+01:60', '+01:0203', 'Z+1'];

let ask: Oracle;
let zones: string[];

beforeAll(async () => {
  ask = await openOracle();
  zones = ask([{ kind: 'zones' }])[0].sort();
});

function ourAnswer({ kind, expression, zone, after, count }: Question): string[] {
  const parsed = parseSchedule(
    kind === 'unix' ? { dialect: 'unix', expression, timeZone: zone } : { dialect: 'slm', expression, editedAt: after },
  );
  if ('problem' in parsed) return ['refused'];
  const times = [];
  for (let time = after; time !== undefined && times.length < count; ) {
    time = parsed.schedule.next(time);
    times.push(String(time ?? 'never'));
  }
  return times;
}

function readable(answer: string[]): string[] {
  const near = answer.filter((word) => word !== 'never' && !(Number(word) > HORIZON));
  return near.map((word) => (/^\d+$/.test(word) ? new Date(Number(word)).toISOString() : word));
}

function compare(questions: Question[]) {
  const answers = ask(questions);
  return questions.map((question, index) => ({
    ...question,
    ours: readable(ourAnswer(question)),
    theirs: readable(answers[index]),
  }));
}

function questionsFor(kind: Question['kind'], expressions: string[], inZones = ['UTC']): Question[] {
  const instants = sample(instantsIn(2020, 2030), expressions.length);
  return expressions.map((expression, index) => ({
    kind,
    expression,
    zone: inZones[index % inZones.length],
    // For W, Elasticsearch compares the milliseconds of the instant with those of its own clock.
    after: instants[index] - (/\dW|LW/i.test(expression) ? instants[index] % SECOND : 0),
    count: 5,
  }));
}

const differs = ({ ours, theirs }) => ours.join() !== theirs.join();
const weRead = ({ ours }) => ours[0] !== 'refused';
const theyRead = ({ theirs }) => theirs[0] !== 'refused';

describe.each([
  { server: 'Elasticsearch', kind: 'slm', expressions: slmExpressions, inZones: ['UTC'] },
  { server: 'OpenSearch', kind: 'unix', expressions: unixExpressions, inZones: FIXED_ZONES },
])("$server's cron class", ({ kind, expressions, inZones }) => {
  it('refuses the same expressions and gives the same times', () => {
    const results = compare(questionsFor(kind, sample(expressions, 5000), inZones));
    expect(results.filter(differs).slice(0, 5)).toEqual([]);
    expect(results.filter(weRead).length).toBeGreaterThan(4000);
  });

  it('gives the same times for every mistyped expression that we read', () => {
    const results = compare(questionsFor(kind, sample(mistyped(expressions), 3000), inZones));
    const firing = results.filter(weRead).filter((result) => result.ours.length > 0 || theyRead(result));
    expect(firing.filter(differs).slice(0, 5)).toEqual([]);
    expect(results.filter(weRead).length).toBeGreaterThan(300);
    expect(results.filter((result) => !theyRead(result)).length).toBeGreaterThan(1000);
  });
});

it('reads the intervals that Elasticsearch reads', () => {
  const results = compare(questionsFor('interval', sample(intervals, 500)));
  expect(results.filter(differs).slice(0, 5)).toEqual([]);
  expect(results.filter(weRead).length).toBeGreaterThan(100);
});

describe('time zones', () => {
  it('knows every zone that Java knows, in winter and in summer', () => {
    // Past dates, on which the zone data of Java and of Node.js agree whatever their ages.
    const questions = [...zones, ...BAD_ZONES].map((zone) => ({
      kind: 'unix',
      expression: '0 12 15 1,7 *',
      zone,
      after: Date.UTC(2021, 0),
      count: 2,
    }));
    expect(compare(questions).filter(differs).slice(0, 5)).toEqual([]);
    expect(zones.length).toBeGreaterThan(500);
  });

  it('expects no run across a clock change that OpenSearch might not make, and every run away from it', () => {
    const results = compare(questionsAcrossClockChanges());
    const wrong = results.filter(({ ours, theirs, change }) => {
      const end = [ours.at(-1), theirs.at(-1)].sort()[0];
      const invented = ours.filter((time) => time <= end && !theirs.includes(time));
      const leftOut = theirs.filter((time) => time <= end && !ours.includes(time));
      return invented.length > 0 || leftOut.some((time) => Math.abs(Date.parse(time) - change) > 3 * HOUR);
    });
    expect(wrong.slice(0, 5)).toEqual([]);
    expect(results.filter(weRead).filter(theyRead).length).toBe(results.length);
  });
});

function questionsAcrossClockChanges(): (Question & { change: number })[] {
  const changes = ask(zones.map((zone) => ({ kind: 'clock-changes', zone, after: Date.UTC(2021, 0), count: 2 })))
    .flatMap((times, index) => times.map((time) => ({ zone: zones[index], change: Number(time) })))
    .filter(({ change }) => change < Date.UTC(2022, 0));
  return sample(nightlyExpressions, 4000).map((expression, index) => {
    const { zone, change } = changes[index % changes.length];
    const lead = expression.split(' ')[1] === '*' ? 2 * HOUR : DAY / (1 + (index % 7));
    // The plugin looks once a minute, so it usually asks some seconds after a run.
    const lag = Math.floor(index / changes.length) % 2 === 0 ? 0 : 20 * SECOND;
    return { kind: 'unix', expression, zone, after: change - Math.round(lead), count: 8, lag, change };
  });
}
