import { expect, it, onTestFinished } from 'vitest';
import { healthyCluster, MINUTE, startCluster } from '../support/cluster/index.js';
import { appFor, cluster, synthesize } from './support/templates.js';
import { pagesOf, startJob, type Timed } from './support/timeline.js';

const stackWith = (minutes: number) =>
  synthesize(appFor({ email: 'ops@example.com', clusters: [cluster('prod', { interval: `${minutes}m` })] }));

/** What the check puts under the rules of its template, from minute 0. Runs that `crash` put nothing. */
async function record(interval: number, until: number, crashes = (_minute: number) => false): Promise<Timed[]> {
  const stack = stackWith(interval);
  const server = await startCluster(healthyCluster({ now: Date.now() - until * MINUTE }));
  onTestFinished(server.stop);
  const { run } = await startJob(stack, 'check', { ES_HOST: server.url });
  const [schedule, heartbeat] = stack.ofType('Events::Rule').map(({ Properties }) => Properties);
  const minuteOf = ({ ScheduleExpression }) => Number.parseInt(ScheduleExpression.slice('cron('.length), 10);
  const isHeartbeatDue = (minute: number) => heartbeat && (minuteOf(schedule) + minute) % 60 === minuteOf(heartbeat);
  const runs = [];
  for (let minute = 0; minute <= until; minute++) {
    const now = server.state.now + minute * MINUTE;
    if (minute % interval === 0 && !crashes(minute)) runs.push({ ...(await run({ now })), minute });
    if (isHeartbeatDue(minute)) {
      server.clearObservations();
      runs.push({ ...(await run({ now, event: JSON.parse(heartbeat.Targets[0].Input) })), minute });
      expect(server.requests).toEqual([]);
    }
  }
  return runs;
}

const silences = (interval: number, runs: Timed[], until: number) =>
  pagesOf(stackWith(interval), 'check', runs, until).filter(({ message }) => message.startsWith('not-running'));

it('a function that never ran pages once the warm-up is over', () => {
  expect(silences(15, [], 300)).toEqual([{ minute: 45, message: 'not-running ALARM' }]);
});

it.each([15, 60, 120, 360, 1440])('shortening the interval from %d minutes pages nobody', async (before) => {
  // The worst moment is just before the old schedule's next run, with the new one's first a whole interval away.
  const deployedAt = 2 * before - 1;
  const runs = await record(before, deployedAt);

  for (const after of [5, 15, 30, 60, 120, 720].filter((interval) => interval < before)) {
    const later = [1, 2, 3].map((nth) => ({ ...runs[0], minute: deployedAt + nth * after }));
    expect([after, silences(after, [...runs, ...later], later.at(-1).minute)]).toEqual([after, []]);
  }
});

it('the heartbeat hides no check that crashes, and one dropped run is still no silence', async () => {
  const crashing = await record(360, 1300, (minute) => minute > 360);
  const dropping = await record(360, 1100, (minute) => minute === 360);

  expect(silences(360, crashing, 1300)).toEqual([{ minute: 360 + 14.5 * 60, message: 'not-running ALARM' }]);
  expect(silences(360, dropping, 1100)).toEqual([]);
});

it('a long interval that had no heartbeat before an upgrade pages nobody', async () => {
  const [run] = await record(1440, 0);
  const daily = [0, 1440, 2880].map((minute) => ({ ...run, minute }));

  expect(silences(1440, daily, 4319)).toEqual([]);
});
