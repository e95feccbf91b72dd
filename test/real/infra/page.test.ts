import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CreateSecretCommand, SecretsManagerClient } from '@aws-sdk/client-secrets-manager';
import { expect, it, onTestFinished, vi } from 'vitest';
import { cdkIn, checkout } from '../../infra/support/checkout.js';
import { startChannels } from '../../support/channels.js';
import { seedSource } from '../drill/backup.js';
import { startMinistack } from '../support/ministack.js';
import { runTool } from '../support/run-tool.js';
import { startServer } from '../support/servers.js';
import { askAws } from './deploy.js';

const [DRY_RUN] = /echo '\{"dryRun".*/.exec(readFileSync('README.md', 'utf8'));
const PATIENTLY = { timeout: 120_000, interval: 200 };

it('a broken cluster pages with its cause, and its repair resolves, after a cdk deploy to ministack', async () => {
  const [aws, server, channels] = await Promise.all([startMinistack(), startServer('os-2.19'), startChannels()]);
  onTestFinished(aws.stop);
  onTestFinished(server.stop);
  const location = await seedSource(server);
  await server.must('PUT', '/_snapshot/backups/nightly?wait_for_completion=true');
  const secret = { Name: 'es/notify', SecretString: JSON.stringify(channels.secret) };
  await new SecretsManagerClient({ endpoint: aws.url }).send(new CreateSecretCommand(secret));
  const clusters = [{ name: 'prod', host: server.url, anonymous: true, interval: '24h' }];
  const folder = checkout({ 'watchdog.config.json': JSON.stringify({ notifySecret: 'es/notify', clusters }) });
  await cdkIn(folder, ['bootstrap'], { AWS_ENDPOINT_URL: aws.url });
  await cdkIn(folder, ['deploy', '--require-approval=never', '--outputs-file=out.json'], { AWS_ENDPOINT_URL: aws.url });

  const outputs = JSON.parse(readFileSync(join(folder, 'out.json'), 'utf8'))['es-snapshot-check'];
  expect(outputs.prodCheckRoleArn).toMatch(/^arn:aws:iam::\d+:role\//);
  const FunctionName = outputs.prodCheckFunctionName;
  // Older releases of the CLI ignore AWS_ENDPOINT_URL.
  const dryRun = DRY_RUN.replace('FUNCTION', `${FunctionName} --endpoint-url ${aws.url} --region us-east-1`);
  const runCheck = async () =>
    (await (await askAws(aws.url, 'lambda', `/2015-03-31/functions/${FunctionName}/invocations`, '{}')).json()).label;

  expect(await runCheck()).toBe('OK');
  chmodSync(location, 0o555);
  for (const _ of ['once', 'twice']) {
    expect(await runTool('sh', ['-c', dryRun], 'This test needs a shell.', folder)).toMatch(/^\{"status": ?2,/m);
  }
  expect(channels.take()).toEqual([]);
  expect([await runCheck(), await runCheck()]).toEqual(['CRITICAL', 'CRITICAL']);
  await vi.waitUntil(() => channels.pagerDuty.length > 0 && channels.slack.length > 1, PATIENTLY);
  // Under load a message can be sent twice, which PagerDuty takes as one.
  expect(channels.pagerDuty.slice(0, 1)).toMatchObject([
    {
      event_action: 'trigger',
      dedup_key: expect.stringMatching(/^es-snapshot-check\/prod\/critical\//),
      payload: {
        summary: expect.stringContaining('cannot use the storage of backups'),
        custom_details: {
          next_step: expect.stringContaining('_verify'),
          last_good_backup: expect.stringContaining('nightly'),
        },
      },
    },
  ]);

  chmodSync(location, 0o755);
  // Its alarm sees the repair only once the broken run's value is a minute old.
  await vi.waitUntil(async () => (await runCheck()) === 'OK' && channels.open.size === 0, {
    ...PATIENTLY,
    interval: 5000,
  });
  const recoveries = () => channels.slack.filter(({ text }) => text.endsWith('(OK)'));
  await vi.waitUntil(() => recoveries().length > 1 && channels.webhook.at(-1).alert === 'recovery', PATIENTLY);
  expect(channels.faults).toEqual([]);
  expect(new Set(channels.take())).toEqual(
    new Set(['trigger', 'resolve', 'slack CRITICAL', 'slack OK', 'webhook problem', 'webhook recovery']),
  );
}, 400_000);
