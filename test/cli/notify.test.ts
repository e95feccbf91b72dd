import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { LOST_FILE, startScratchCluster } from '../drill/support/scratch-cluster.js';
import { runBinary, scratchFolder } from '../support/binary.js';
import { failing, ROUTING_KEY, startChannels, TOKEN } from '../support/channels.js';
import { serve } from '../support/check.js';
import { addRepository, addSnapshot, HOUR, healthyCluster } from '../support/cluster/index.js';
import { runInProcess } from '../support/in-process.js';

const SECRETS = new RegExp(`${ROUTING_KEY}|${TOKEN}`);

/** `run` takes `.` healthy, `w` WARNING, `C` CRITICAL or `b` blind. */
async function watchdog({ remembers = true, shell = runInProcess } = {}) {
  const healthy = healthyCluster();
  const [cluster, channels] = await Promise.all([serve(healthy), startChannels()]);
  const stateFile = join(scratchFolder(), 'state.json');
  const env = { ...channels.environment, ES_HOST: cluster.url, ...(remembers && { ES_STATE_FILE: stateFile }) };
  async function run(letter: string, args: string[] = [], more = {}) {
    cluster.state = structuredClone(healthy);
    if (letter === 'C') cluster.state.repositories[0].storage = 'unwritable';
    if (letter === 'w') addSnapshot(cluster.state, { policy: 'nightly', state: 'FAILED', ago: HOUR });
    cluster.intercept = () => letter === 'b' && { status: 504, body: '' };
    const exit = await shell(args, { env: { ...env, ...more } });
    expect(exit.stdout + exit.stderr).not.toMatch(SECRETS);
    return exit;
  }
  async function sentBy(timeline: string, args: string[] = []) {
    const sent = [];
    for (const letter of timeline) sent.push(await run(letter, args).then(() => channels.take().join(', ')));
    expect(channels.faults).toEqual([]);
    return sent;
  }
  return { channels, run, sentBy, stateFile };
}

const alerts = (verdict: string, kind = 'problem') => `slack ${verdict}, webhook ${kind}`;
const RECOVERY = alerts('OK', 'recovery');

describe('with a state file', () => {
  it.each([
    [
      '.wwCC..',
      ['', alerts('WARNING'), '', `trigger, ${alerts('CRITICAL')}`, '', `resolve, ${RECOVERY}`, ''],
      runBinary,
    ],
    [
      'bb.bbbbw',
      [alerts('UNKNOWN'), '', RECOVERY, alerts('UNKNOWN'), '', 'trigger', '', `resolve, ${alerts('WARNING')}`],
    ],
    ['bbbCb', [alerts('UNKNOWN'), '', 'trigger', `trigger, ${alerts('CRITICAL')}`, alerts('UNKNOWN')]],
    ['Cbbb.', [`trigger, ${alerts('CRITICAL')}`, alerts('UNKNOWN'), '', '', `resolve, ${RECOVERY}`]],
  ])('the runs %s send one message for each change', async (timeline, expected, shell = runInProcess) => {
    const { sentBy, channels, stateFile } = await watchdog({ shell });

    expect(await sentBy(timeline)).toEqual(expected);
    expect(channels.open.size).toBe(timeline.endsWith('Cb') ? 1 : 0);
    expect(channels.ping.map(({ path }) => path.endsWith(`${TOKEN}/fail`))).toEqual(
      [...timeline].map((letter) => 'Cb'.includes(letter)),
    );
    expect(readFileSync(stateFile, 'utf8')).not.toMatch(SECRETS);
  });

  it.each([
    ['pagerDuty', 'trigger', 'resolve'],
    ['slack', 'slack CRITICAL', 'slack OK'],
  ])('a failure of %s is reported, stops no other, and alone is sent again', async (service, problem, recovery) => {
    const { run, sentBy, channels } = await watchdog();
    for (const [letter, code, again] of [
      ['C', 2, problem],
      ['.', 1, recovery],
    ]) {
      channels.intercept = failing(service);
      expect(await run(letter, ['--verbose'])).toMatchObject({
        code,
        stdout: expect.stringMatching(/did not take the message: HTTP 400\..*notification_failed/),
      });
      expect(channels.take()).toHaveLength(2);
      channels.intercept = undefined;
      expect(await sentBy(letter + letter)).toEqual([again, '']);
    }
  });

  it('a trigger that failed is sent by a blind run too', async () => {
    const { run, sentBy, channels } = await watchdog();
    channels.intercept = failing('pagerDuty');
    await run('C');
    channels.intercept = undefined;
    channels.take();

    expect(await sentBy('b')).toEqual([`trigger, ${alerts('UNKNOWN')}`]);
  });

  it('wrong settings page like a blind run, and the run that follows the repair resolves that', async () => {
    const { sentBy, channels } = await watchdog();

    expect(await sentBy('...', ['--warn-age', 'x'])).toEqual([alerts('UNKNOWN'), '', 'trigger']);
    expect([await sentBy('.'), channels.open.size]).toEqual([[`resolve, ${RECOVERY}`], 0]);
  });

  it("a run that looks at something else does not resolve another's incident", async () => {
    const { sentBy, channels } = await watchdog();
    await sentBy('C', ['--cluster-name', 'prod']);

    expect([
      await sentBy('.', ['--cluster-name', 'prod', '--repo', 'backups']),
      await sentBy('C', ['--cluster-name', 'prod', '--skip-verify']),
      await sentBy('.', ['--cluster-name', 'test']),
    ]).toEqual([[''], [''], ['']]);
    expect([...channels.open]).toEqual([expect.stringMatching(/^es-snapshot-check\/prod\/check\//)]);
  });

  it('a lasting fault is triggered again after a day, and at once for a new recipient', async () => {
    const { sentBy, run, channels, stateFile } = await watchdog();
    await sentBy('C');
    const dayEarlier = (text: string) => text.replace(/(?<="at": ?)\d{13}/g, (at) => String(at - 24 * HOUR));
    writeFileSync(stateFile, dayEarlier(readFileSync(stateFile, 'utf8')));

    expect(await sentBy('CC')).toEqual([`trigger, ${alerts('still CRITICAL', 'reminder')}`, '']);
    await run('C', [], { ES_WEBHOOK: `${channels.environment.ES_WEBHOOK}/new` });
    expect(channels.take()).toEqual(['webhook problem']);
  });

  it('a resolve that arrives after a later trigger is made good by the next run', async () => {
    // The runs overlap, so each needs a process.
    const { sentBy, run, channels } = await watchdog({ shell: runBinary });
    await sentBy('C');
    channels.intercept = async (_, __, body) => {
      if (body.event_action === 'resolve') await run('C');
    };
    await run('.');
    channels.intercept = undefined;
    expect(channels.open.size).toBe(0);

    await run('C');
    expect(channels.open.size).toBe(1);
  });

  it('that was damaged, the incident is still resolved', async () => {
    const { sentBy, stateFile } = await watchdog();
    await sentBy('C');
    writeFileSync(stateFile, readFileSync(stateFile).subarray(0, 40));

    expect(await sentBy('..')).toEqual(['resolve', '']);
  });

  it('that cannot be used, a blind run pages at once', async () => {
    const { sentBy, stateFile } = await watchdog();
    mkdirSync(stateFile);

    expect(await sentBy('b')).toEqual([`trigger, ${alerts('UNKNOWN')}`]);
  });
});

it('without a state file, each degraded run sends, and each run that can look resolves', async () => {
  const { sentBy, run } = await watchdog({ remembers: false });
  const critical = `trigger, ${alerts('CRITICAL')}`;

  expect(await sentBy('CCbw.')).toEqual([
    critical,
    critical,
    alerts('UNKNOWN'),
    `resolve, ${alerts('WARNING')}`,
    'resolve',
  ]);
  expect((await run('b')).stdout).toContain('blind_runs_not_counted');
});

it('tries again after a reset or a busy service, and follows no redirect', async () => {
  const { run, channels } = await watchdog();
  const tries = { pagerDuty: 0, slack: 0, webhook: 0 };
  channels.intercept = (service, response) => {
    if (service === 'ping' || tries[service]++ > 0) return false;
    if (service === 'slack') return response.destroy();
    return response.writeHead(service === 'webhook' ? 307 : 429, { location: '/webhook/elsewhere' }).end();
  };

  expect((await run('C')).stdout).toContain('The webhook did not take the message: HTTP 307.');
  expect([channels.take(), tries]).toEqual([['trigger', 'slack CRITICAL'], { pagerDuty: 2, slack: 2, webhook: 1 }]);
});

it('a channel that is set wrongly stops neither the check nor the page, and the others hear of it', async () => {
  const { run, channels } = await watchdog();
  const wrong = { ES_SLACK_WEBHOOK: `hooks.example.com/${TOKEN}` };
  const stdout = expect.stringContaining('ES_SLACK_WEBHOOK must be an http');

  expect([await run('.', [], wrong), channels.take()]).toMatchObject([{ code: 1, stdout }, ['webhook problem']]);
  expect([await run('C', [], wrong), channels.take()]).toMatchObject([
    { code: 2, stdout },
    ['trigger', 'webhook problem'],
  ]);
});

it('a key that is typed without a space is not repeated', async () => {
  const { run } = await watchdog();

  expect(await run('.', [`--pagerduty-key${ROUTING_KEY}`])).toMatchObject({
    code: 3,
    stdout: expect.stringContaining('unknown option --pagerduty-key…'),
  });
});

it("sends a webhook's login as a header, and keeps a ping's query", async () => {
  const { run, channels } = await watchdog();
  const { ES_WEBHOOK, ES_PING } = channels.environment;
  await run('C', [], { ES_WEBHOOK: ES_WEBHOOK.replace('//', '//ops:p%40ss@'), ES_PING: `${ES_PING}/?create=1` });

  expect(channels.webhook).toMatchObject([{ status: 2, job: 'check', authorization: `Basic ${btoa('ops:p@ss')}` }]);
  expect(channels.ping).toEqual([{ path: `/ping/${TOKEN}/fail?create=1`, body: expect.stringMatching(/^CRITICAL: /) }]);
});

it("a cluster's text stays text, and fits each service", async () => {
  const state = healthyCluster();
  for (let n = 0; n < 30; n++) addRepository(state, { name: `${n}<!channel>&<http:x|y>${'東<'.repeat(100)}` });
  const [cluster, channels] = await Promise.all([serve(state), startChannels()]);

  await runInProcess(['--host', cluster.url, '--cluster-name', `<@U1>${'京'.repeat(400)}`, '--crit-age', '1s'], {
    env: channels.environment,
  });

  expect(JSON.stringify(channels.slack)).toContain('&lt;!channel&gt;');
  expect([channels.faults, channels.take()]).toEqual([[], ['trigger', 'slack CRITICAL', 'webhook problem']]);
});

it('every job tells, but not a dry run or a plan', async () => {
  const [channels, target] = await Promise.all([startChannels(), startScratchCluster()]);
  target.fates.orders = LOST_FILE;
  const drill = ['drill', '--target', target.url, '--repo', 'backups'];
  const sentBy = async (...args: string[]) =>
    runInProcess(args, { env: channels.environment }).then(() => channels.take());

  expect(await sentBy(...drill)).toEqual(['trigger', 'slack drill CRITICAL', 'webhook problem']);
  expect(await sentBy('audit', scratchFolder())).toEqual(['trigger', 'slack audit CRITICAL', 'webhook problem']);
  expect(await sentBy('analyze', '--repo', 'backups')).toEqual(['slack analyze UNKNOWN', 'webhook problem']);
  expect([await sentBy(...drill, '--dry-run'), await sentBy('plan', scratchFolder()), channels.ping.length]).toEqual([
    [],
    [],
    3,
  ]);
});
