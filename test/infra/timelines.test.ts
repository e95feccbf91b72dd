import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { refuse } from '../support/aws/index.js';
import { addSnapshot, HOUR, healthyCluster, MINUTE, startCluster } from '../support/cluster/index.js';
import { startFunction } from '../support/invoke.js';
import { appFor, cluster, functionOf, synthesize } from './support/templates.js';
import { messagesOf, onSchedule, pagesOf, type Run, startJob } from './support/timeline.js';

const stackWith = (settings = {}) =>
  synthesize(appFor({ email: 'ops@example.com', clusters: [cluster('Zürich prod', settings)] }));
const stack = stackWith();

const GATEWAY_ERROR = { status: 504, body: '<html>Gateway Time-out</html>' };
const endOf = (runs: unknown[]) => runs.length * 15 + 14;

/**
 * The check, to be run once for each letter: `.` healthy, `w` WARNING, `u` only _verify unanswered, `C` CRITICAL,
 * `b` no usable answer, `f` WARNING while SNS refuses, `m` CloudWatch refuses, `T` CRITICAL while the table refuses.
 * `-` is a run that is dropped or dies.
 */
async function startRecorder(start?: typeof startFunction) {
  const healthy = healthyCluster();
  const server = await startCluster(healthy);
  onTestFinished(server.stop);
  const { aws, run } = await startJob(stack, 'check', { ES_HOST: server.url }, start);

  return async (timeline: string, { twice = false, environment = {} } = {}) => {
    aws.items.clear();
    const [runs, copies]: (Run | undefined)[][] = [[], []];
    for (const [position, letter] of [...timeline].entries()) {
      server.state = structuredClone(healthy);
      if ('CT'.includes(letter)) server.state.repositories[0].storage = 'unwritable';
      if ('wf'.includes(letter)) addSnapshot(server.state, { policy: 'nightly', state: 'FAILED', ago: HOUR });
      server.intercept = ({ path }) =>
        (letter === 'b' || (letter === 'u' && path.endsWith('/_verify'))) && GATEWAY_ERROR;
      const refused = { f: 'sns:', m: 'cloudwatch:', T: 'dynamodb:' }[letter];
      aws.intercept = (call, response) =>
        call.action.startsWith(refused) && refuse(call, response, 403, 'AccessDenied', 'No.');
      const event = { time: new Date(healthy.now + position * 15 * MINUTE).toISOString() };
      for (const list of twice ? [runs, copies] : [runs])
        list.push(letter === '-' ? undefined : await run({ event, environment }));
    }
    const statuses = runs.map((each) => each?.metrics.find(({ name }) => name === 'Status')?.value);
    expect(statuses).toEqual([...timeline].map((letter) => ({ '.': 0, w: 1, f: 1, C: 2, T: 2, u: 3, b: 3 })[letter]));
    return { runs, copies };
  };
}

// Each message comes with the minutes from the first run that is not healthy, which is run 5, at minute 75.
it.each([
  ['a first deployment, warnings, a lesser UNKNOWN and a restart', '....wwwwuuuu.bb.C.Cb.', {}],
  ['an outage', '....CCCCCC..', { 'critical ALARM': 15, 'critical OK': 90 }],
  ['a cluster out of reach', '....bbbbb..', { 'blind ALARM': 30, 'blind OK': 75 }],
  [
    'an outage that goes dark, and is still there afterwards',
    '....CCbbbbbCC..',
    { 'critical ALARM': 15, 'blind ALARM': 60, 'blind OK': 105, 'critical OK': 135 },
  ],
  ['an outage whose cause cannot be looked at', '....Cuuuuuu..', { 'critical ALARM': 15, 'critical OK': 105 }],
  ['flapping between CRITICAL and out of reach', '....CbCbCbC..', { 'critical ALARM': 30, 'critical OK': 105 }],
  ['flapping between CRITICAL and healthy', '....C.C.C.C..', {}],
  ['an outage with runs dropped', '....C--C--C..', { 'critical ALARM': 45, 'critical OK': 105 }],
  ['an outage while the table is down at first', '....TCCC..', { 'critical ALARM': 0, 'critical OK': 60 }],
  ['dropped runs', '....-.--...-..', {}],
  ['a function that does not run', '....-------..', { 'not-running ALARM': 75, 'not-running OK': 105 }],
  ['no way to CloudWatch', '....mmmmmmm..', { 'not-running ALARM': 75, 'not-running OK': 105 }],
  [
    'a function that dies during an outage',
    '....CC-------..',
    { 'critical ALARM': 15, 'not-running ALARM': 105, 'critical OK': 135, 'not-running OK': 135 },
  ],
  ['alerts that cannot be published', '....ffffffww', { 'delivery-failed ALARM': 45, 'delivery-failed OK': 90 }],
  ['three alerts that had to be sent again', '....fffwww', {}],
  [
    'a function that dies while it cannot publish',
    '....ffff-------ww',
    { 'delivery-failed ALARM': 45, 'not-running ALARM': 135, 'not-running OK': 165, 'delivery-failed OK': 165 },
  ],
])('the check pages rightly for %s', async (_, timeline, expected) => {
  const record = await startRecorder();
  const { runs } = await record(timeline);
  const pages = pagesOf(stack, 'check', onSchedule(runs, 15), endOf(runs));
  expect(pages.map(({ message, minute }) => [message, minute - 75])).toEqual(Object.entries(expected));

  // The same messages, once each, when every event comes twice, runs are late, and CloudWatch lags by up to two minutes.
  const doubled = await record(timeline, { twice: true });
  const disorder = fc.array(fc.tuple(fc.nat(2), fc.nat(2), fc.nat(2)), {
    minLength: runs.length,
    maxLength: runs.length,
  });
  const property = fc.property(disorder, (delays) => {
    const later = delays.map(([late, lag, more]) => [late + more, lag]);
    const disordered = pagesOf(
      stack,
      'check',
      [...onSchedule(doubled.runs, 15, delays), ...onSchedule(doubled.copies, 15, later)],
      endOf(runs),
    );
    expect(messagesOf(disordered).sort()).toEqual(Object.keys(expected).sort());
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

describe('under any allowed setting', () => {
  const runCount = fc.integer({ min: 1, max: 6 });
  const environmentFor = (critical: number, blind: number) => ({
    PAGE_AFTER_CRITICAL_RUNS: String(critical),
    PAGE_AFTER_BLIND_RUNS: String(blind),
  });

  it('the function is told how many runs it takes', () => {
    expect(functionOf(stackWith({ criticalRuns: 3, blindRuns: 5 }), 'check').environment).toMatchObject(
      environmentFor(3, 5),
    );
  });

  it('a cluster that is never healthy pages, and one fault is one incident', async () => {
    const record = await startRecorder();
    const faults = fc.array(fc.constantFrom('C', 'b', 'b', 'C-', 'b--', 'Cu'), { minLength: 36, maxLength: 36 });
    const property = fc.asyncProperty(
      runCount,
      runCount,
      faults,
      fc.constantFrom(5, 15, 60),
      async (critical, blind, letters, interval) => {
        // Each blind spell that is too short to page ends in a CRITICAL run, so this many runs must reach one limit.
        const fault = letters.slice(0, critical * blind).join('');
        const { runs } = await record(`.${fault}..`, { environment: environmentFor(critical, blind) });
        const messages = messagesOf(pagesOf(stack, 'check', onSchedule(runs, interval), runs.length * interval));
        const of = (alarm: string) => messages.filter((message) => message.startsWith(alarm));

        expect(messages, fault).toContainEqual(expect.stringMatching(/^(critical|blind) ALARM/));
        expect([[], ['critical ALARM', 'critical OK']], fault).toContainEqual(of('critical'));
        expect(of('blind ALARM').length, fault).toBe(
          fault.replaceAll('-', '').match(new RegExp(`b{${blind},}`, 'g'))?.length ?? 0,
        );
      },
    );
    await fc.assert(property, { seed: 15, numRuns: 15, examples: [[3, 3, [...'CbCbCbCbC'], 15]] });
  });
});

it('a run of the built check by hand after a repair resolves the incident for good, whenever it comes', async () => {
  const { runs } = await (await startRecorder(startFunction))('.CC....');
  const [byHand] = runs.splice(3, 1);

  for (let minute = 46; minute < 60; minute++) {
    const pages = pagesOf(stack, 'check', [...onSchedule(runs, 15), { ...byHand, minute }], endOf(runs));
    expect(pages).toEqual([
      { message: 'critical ALARM', minute: 45 },
      { message: 'critical OK', minute },
    ]);
  }
});
