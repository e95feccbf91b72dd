import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { appFor, cluster, functionOf, synthesize } from '../infra/support/templates.js';
import { refuse, startAws } from '../support/aws/index.js';
import { failing, ROUTING_KEY, startChannels, TOKEN } from '../support/channels.js';
import { serve } from '../support/check.js';
import { HOUR, healthyCluster, MINUTE } from '../support/cluster/index.js';
import { startInProcess } from '../support/in-process.js';
import { startFunction } from '../support/invoke.js';

const RUNBOOK = 'https://wiki.example.com/backups?a=1&b=2';
const stack = synthesize(
  appFor({ notifySecret: 'es/notify', clusters: [cluster('Zürich <prod>', { runbookUrl: RUNBOOK })] }),
);

/** As CloudWatch publishes it. */
function alarm(id: string, state: string, at = Date.now(), before = state === 'OK' ? 'ALARM' : 'OK') {
  const { AlarmName, AlarmDescription } = stack
    .ofType('CloudWatch::Alarm')
    .find(({ Properties }) => Properties.AlarmName.split('/').at(-3) === id).Properties;
  const StateChangeTime = new Date(at).toISOString().replace('Z', '+0000');
  return {
    AlarmName,
    AlarmDescription,
    NewStateValue: state,
    OldStateValue: before,
    NewStateReason: 'Threshold Crossed',
    StateChangeTime,
  };
}

/** The check and notifier, each in its template's environment. */
async function deployment(startIn = startInProcess) {
  const [aws, channels, server] = await Promise.all([startAws(), startChannels(), serve(healthyCluster())]);
  onTestFinished(aws.stop);
  aws.secrets.set('es/notify', JSON.stringify(channels.secret)).set('es/reader', 'key');
  async function start(job: string) {
    const running = await startIn({
      job,
      environment: { ...aws.environment, ...functionOf(stack, job).environment, ES_HOST: server.url },
    });
    onTestFinished(running.stop);
    return running;
  }
  const [check, notifier] = await Promise.all([start('check'), start('notifier')]);
  async function deliver(message: object | string, instance = notifier) {
    const Message = typeof message === 'string' ? message : JSON.stringify(message);
    const result = await instance.invoke({ event: { Records: [{ EventSource: 'aws:sns', Sns: { Message } }] } });
    expect(JSON.stringify([result, [...aws.items]])).not.toMatch(new RegExp(`${ROUTING_KEY}|${TOKEN}`));
    expect(channels.faults).toEqual([]);
    return result.error;
  }
  /** Gives the alert. */
  async function runCheck(storage: string, now?: number) {
    server.state.repositories[0].storage = storage;
    server.intercept = () => storage === 'unreachable' && { status: 504, body: '' };
    await check.invoke({ now });
    return aws.alerts.splice(0)[0]?.json;
  }
  const denyTable = () => {
    aws.intercept = (call, response) =>
      call.action.startsWith('dynamodb') && refuse(call, response, 403, 'AccessDenied', 'No');
  };
  return { aws, channels, deliver, runCheck, start, denyTable };
}

describe('a page', () => {
  it('has the cause, the last good backup, the next step and links, and its OK resolves it', async () => {
    const { channels, deliver, runCheck } = await deployment(startFunction);
    await runCheck('unwritable');

    expect(await deliver(alarm('critical', 'ALARM'))).toBeUndefined();

    const [{ payload, links }] = channels.pagerDuty;
    expect(payload.summary).toMatch(
      /^Zürich <prod>: verify failed: backups \(CRITICAL\)\. The cluster cannot use the storage/,
    );
    expect(payload.custom_details).toMatchObject({
      next_step: expect.stringContaining('_verify'),
      last_good_backup: expect.stringMatching(/nightly-.* \(3 h ago\)/),
    });
    expect(links.map(({ text }) => text)).toEqual(['Alarm', 'Dashboard', 'Runbook']);
    const [body, linkLine] = channels.slack[0].attachments.map(({ text }) => text);
    expect(body).toMatch(/cannot use the storage.*\nNext step: .*\nLast good backup: nightly-/);
    expect(linkLine).toContain(`<${RUNBOOK.replace('&', '&amp;')}|Runbook>`);

    await deliver(alarm('critical', 'OK'));
    expect([channels.take(), channels.open.size]).toEqual([['trigger', 'resolve', 'slack CRITICAL', 'slack OK'], 0]);
  });

  it('still names the last good backup when the cluster is out of reach', async () => {
    const { channels, deliver, runCheck } = await deployment();
    for (const storage of ['healthy', 'unreachable', 'unreachable']) await runCheck(storage);
    await deliver(alarm('blind', 'ALARM'));

    expect(channels.slack[0].text).toMatch(/^Page: Zürich .*: cannot see the backups, request failed/);
    expect(channels.pagerDuty[0].payload.custom_details).toMatchObject({
      cause: expect.stringContaining('504'),
      last_good_backup: expect.stringContaining('nightly-'),
    });
  });

  it.each([
    ['there is no report', 'critical', () => {}, 'broken or too old'],
    [
      'the table is denied',
      'critical',
      ({ runCheck, denyTable }) => runCheck('unwritable').then(denyTable),
      'broken or too old',
    ],
    [
      'the report is from before the fault',
      'critical',
      ({ runCheck }) => runCheck('unwritable', Date.now() - HOUR),
      'broken or too old',
    ],
    ['the latest run could not look', 'critical', ({ runCheck }) => runCheck('unreachable'), 'broken or too old'],
    [
      'the alarm is about the watchdog',
      'not-running',
      ({ runCheck }) => runCheck('unwritable'),
      'has stopped reporting',
    ],
    ['the alarm belongs to no cluster', 'test-page', () => {}, 'A test of the way'],
  ])("has the alarm's own text if %s", async (_, id, arrange, words) => {
    const deployed = await deployment();
    await arrange(deployed);

    expect(await deployed.deliver(alarm(id, 'ALARM'))).toBeUndefined();
    expect(deployed.channels.pagerDuty).toMatchObject([{ payload: { summary: expect.stringContaining(words) } }]);
    expect(deployed.channels.slack[0].attachments[0].text).toContain(words);
  });

  it("is not sent for a new alarm's first OK, or for anything but an alarm", async () => {
    const { channels, deliver } = await deployment();
    for (const message of [
      alarm('blind', 'OK', Date.now(), 'INSUFFICIENT_DATA'),
      alarm('blind', 'INSUFFICIENT_DATA'),
      'hello',
      { a: 1 },
    ]) {
      expect(await deliver(message)).toBeUndefined();
    }
    expect(channels.take()).toEqual([]);
  });
});

describe('messages that come twice or out of order', () => {
  it("leave the incident in the alarm's true state, and none is told twice", async () => {
    const { aws, channels, deliver } = await deployment();
    const property = fc.asyncProperty(fc.array(fc.nat(3), { minLength: 1, maxLength: 6 }), async (order) => {
      aws.items.clear();
      channels.open.clear();
      for (const n of order) await deliver(alarm('critical', n % 2 === 0 ? 'ALARM' : 'OK', 1e12 + n * MINUTE));

      expect(channels.open.size).toBe(1 - (Math.max(...order) % 2));
      expect(channels.take()).toHaveLength(
        2 * order.filter((n, position) => n > Math.max(-1, ...order.slice(0, position))).length,
      );
    });
    await fc.assert(property, { seed: 15, numRuns: 20 });
  });

  it('do so even when a slow trigger lands after the resolve', async () => {
    // The invocations overlap, so each needs a process.
    const { channels, deliver, start } = await deployment(startFunction);
    const other = await start('notifier');
    channels.intercept = async (service, _, body) => {
      if (service === 'pagerDuty' && body.event_action === 'trigger')
        await deliver(alarm('critical', 'OK', 1e12 + MINUTE), other);
    };

    await deliver(alarm('critical', 'ALARM', 1e12));

    expect([channels.pagerDuty.map(({ event_action }) => event_action), channels.open.size]).toEqual([
      ['resolve', 'trigger', 'resolve'],
      0,
    ]);
  });

  it('are alerts once each, and never after a newer one', async () => {
    const { channels, deliver, runCheck } = await deployment(startFunction);
    const [problem, recovery] = [await runCheck('unwritable'), await runCheck('healthy', Date.now() + 15 * MINUTE)];
    for (const alert of [problem, problem, recovery, problem]) await deliver(alert);

    expect(channels.webhook).toEqual([problem, recovery]);
    expect(channels.take()).toEqual(['slack CRITICAL', 'slack OK', 'webhook problem', 'webhook recovery']);
  });
});

describe('a failure', () => {
  it.each([
    ['pagerDuty', 'slack ALARM', 'trigger'],
    ['slack', 'trigger', 'slack ALARM'],
  ])('of %s stops no other channel, and makes Lambda try that one again', async (service, first, second) => {
    const { channels, deliver } = await deployment();
    const page = alarm('critical', 'ALARM');
    channels.intercept = failing(service, service === 'slack' ? 503 : 400);

    expect([await deliver(page), channels.take()]).toEqual([
      expect.stringContaining('did not take the message: HTTP'),
      [first],
    ]);
    channels.intercept = undefined;
    expect([await deliver(page), channels.take()]).toEqual([undefined, [second]]);
  });

  it.each([
    ['is missing', () => undefined, 'cannot be read', []],
    ['is a bare key', () => ROUTING_KEY, 'is not JSON with', []],
    ['has no channel', () => '{}', 'names no channel', []],
    [
      'has a wrong address',
      (secret) => JSON.stringify({ ...secret, slackWebhook: TOKEN }),
      'slackWebhook must be an http',
      ['trigger'],
    ],
    [
      'has a mistyped key',
      ({ slackWebhook, ...rest }) => JSON.stringify({ ...rest, slackWebhok: slackWebhook }),
      'Did you mean slackWebhook?',
      ['trigger'],
    ],
    [
      'has a key and its value swapped',
      (secret) => JSON.stringify({ ...secret, [TOKEN]: 'webhook' }),
      'not known',
      ['trigger', 'slack ALARM'],
    ],
  ])('of a secret that %s is thrown, after sending what can be', async (_, secretOf, words, sent) => {
    const { aws, channels, deliver } = await deployment();
    aws.secrets.set('es/notify', secretOf(channels.secret));

    expect([await deliver(alarm('critical', 'ALARM')), channels.take()]).toEqual([
      expect.stringContaining(words),
      sent,
    ]);
  });
});

it('reads a secret as people save it', async () => {
  const { aws, channels, deliver } = await deployment();
  const { pagerDutyKey, pagerDutyEventsUrl, slackWebhook } = channels.secret;
  const text = JSON.stringify(
    {
      PAGERDUTY_KEY: ` ${pagerDutyKey}\n`,
      pagerdutyEventsUrl: pagerDutyEventsUrl,
      'slack-webhook': slackWebhook,
      webhook: '',
    },
    null,
    2,
  );

  for (const [n, saved] of [`\ufeff${text}\r\n`, Buffer.from(`\ufeff${text}`, 'utf16le')].entries()) {
    aws.secrets.set('es/notify', saved);
    expect([await deliver(alarm('critical', 'ALARM', 1e12 + n)), channels.take()]).toEqual([
      undefined,
      ['trigger', 'slack ALARM'],
    ]);
  }
});
