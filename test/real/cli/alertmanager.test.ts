import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { stringify } from 'yaml';
import { runBinary } from '../../support/binary.js';
import { ROUTING_KEY, startChannels } from '../../support/channels.js';
import { serve } from '../../support/check.js';
import { clusterAt } from '../../support/verdict-clusters.js';
import { inWorkspace } from '../support/workspace.js';

const PATIENTLY = { timeout: 30_000, interval: 50 };

/** Gives a function that posts one alert to it. */
async function startAlertmanager({ pagerDutyEventsUrl: url, slackWebhook }) {
  const links = [{ href: 'https://wiki.example.com', text: 'Runbook' }];
  const receiver = {
    name: 'both',
    pagerduty_configs: [{ url, routing_key: ROUTING_KEY, severity: 'critical', links }],
    slack_configs: [{ api_url: slackWebhook, send_resolved: true, text: 'Broken', fallback: 'Broken' }],
  };
  const config = { route: { receiver: 'both', group_wait: '0s', group_interval: '1s' }, receivers: [receiver] };
  return inWorkspace('alertmanager', async (workspace) => {
    onTestFinished(workspace.remove);
    writeFileSync(join(workspace.folder, 'config.yml'), stringify(config));
    const flags = [
      '--config.file=config.yml',
      '--storage.path=data',
      '--cluster.listen-address=',
      '--web.listen-address=127.0.0.1:0',
    ];
    workspace.start('prometheus-alertmanager', flags, { cwd: workspace.folder, env: { PATH: process.env.PATH } });
    const address = await workspace.waitFor((output) => /Listening on.*?(127\.0\.0\.1:[1-9]\d*)/.exec(output)?.[1]);
    return (more = {}) =>
      fetch(`http://${address}/api/v2/alerts`, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify([{ labels: { alertname: 'Broken' }, ...more }]),
      });
  });
}

/** Every field as `path: type`. What is in `custom_details` is the sender's own. */
function fieldsOf(value: unknown, path = ''): string[] {
  if (typeof value !== 'object' || path.endsWith('custom_details')) return [`${path}: ${typeof value}`];
  if (Array.isArray(value)) return [`${path}: array`, ...value.flatMap((item) => fieldsOf(item, `${path}[]`))];
  return Object.entries(value).flatMap(([key, inner]) => fieldsOf(inner, `${path}.${key}`));
}

test('the stand-ins take what a real Alertmanager sends, and our bodies have its fields', async () => {
  const [theirs, ours] = await Promise.all([startChannels(), startChannels()]);
  const post = await startAlertmanager(theirs.secret);
  await post();
  await vi.waitUntil(() => theirs.open.size === 1 && theirs.slack.length === 1, PATIENTLY);
  await post({ endsAt: new Date().toISOString() });
  await vi.waitUntil(() => theirs.open.size === 0 && theirs.slack.length === 2, PATIENTLY);
  const cluster = await serve(clusterAt('CRITICAL'));
  await runBinary(['--host', cluster.url], { env: ours.environment });
  cluster.state = clusterAt('OK');
  await runBinary(['--host', cluster.url], { env: ours.environment });

  expect([...theirs.faults, ...ours.faults]).toEqual([]);
  expect(ours.pagerDuty.map((event) => event.event_action)).toEqual(['trigger', 'resolve']);
  const onlyOurs = (service: string, position: number) =>
    fieldsOf(ours[service][position]).filter((field) => !fieldsOf(theirs[service][position]).includes(field));
  expect([onlyOurs('pagerDuty', 0), onlyOurs('pagerDuty', 1)]).toEqual([[], []]);
  // Alertmanager sends attachments alone. These two are the plainest form of a message in Slack's reference.
  expect(onlyOurs('slack', 0)).toEqual(['.text: string', '.mrkdwn: boolean']);
  expect(ours.slack[0].attachments[0].color).toBe(theirs.slack[0].attachments[0].color);
});
