import { once } from 'node:events';
import { createServer } from 'node:net';
import fc from 'fast-check';
import pLimit from 'p-limit';
import { describe, expect, it, onTestFinished } from 'vitest';
import { addIndex, DAY } from '../support/cluster/index.js';
import { FAULTS, inflict, SLOW_FAULTS } from '../support/faults.js';
import { API_KEY, deployWatchdog, ENCODED_KEY, securedCluster } from '../support/watchdog.js';

const SESSION_TOKEN = 'FwoGZXIvYXdzEXAMPLETOKEN';
const CREDENTIALS = new RegExp([ENCODED_KEY.slice(0, 12), API_KEY.key, SESSION_TOKEN].join('|'));
const VARIABLES = { STATE_TABLE: 'state', AWS_SESSION_TOKEN: SESSION_TOKEN };
const FUNCTION_MEMORY = 256 * 1024 * 1024;

/** Stalls mostly wait, so several functions sit them out side by side. */
const FUNCTIONS_AT_ONCE = 6;

/** Runs every case on one of a few warm functions, in a seeded order. */
async function forEach(cases, deploy, test) {
  const idle = await Promise.all(Array.from({ length: FUNCTIONS_AT_ONCE }, deploy));
  const [order] = fc.sample(fc.shuffledSubarray(cases, { minLength: cases.length }), { seed: 9, numRuns: 1 });
  await pLimit(FUNCTIONS_AT_ONCE).map(order, async (given) => {
    const watchdog = idle.pop();
    watchdog.aws.items.clear();
    await test(watchdog, given);
    idle.push(watchdog);
  });
}

function expectAlways(result, label: string) {
  expect(result.leftMs, label).toBeGreaterThan(0);
  expect(JSON.stringify(result), label).not.toMatch(CREDENTIALS);
  expect(result.log, label).toContain('"label"');
  expect(result.log, label).not.toContain('internal_error');
  expect(result.usage.peakRssBytes, label).toBeLessThan(FUNCTION_MEMORY);
}

describe('each fault on each request to the cluster', () => {
  /** The request is only a hint, or serves a further check that the role may not support or that may be too slow. */
  const isDispensable = (url: string, fault: string) =>
    url === '/' ||
    url.startsWith('/_security') ||
    (fault === '403' && /_resolve|_settings|index_details|_status/.test(url)) ||
    (/no answer|stalled|dripping/.test(fault) && /index_details|_status/.test(url));

  // Weekly and four days old: a run that loses sight of the schedule must not call that CRITICAL.
  it.each(['elasticsearch', 'opensearch'])('gives a true report from %s', { timeout: 240_000 }, async (product) => {
    const now = Date.now();
    const deploy = () => {
      const state = securedCluster({ now, product, policy: { every: 7 * DAY, lastRunAgo: 4 * DAY } });
      addIndex(state, { name: 'new', createdAt: now });
      return deployWatchdog(state, { ...VARIABLES, ES_TIMEOUT: '1' });
    };
    const probe = await deploy();
    expect((await probe.run({ environment: { ES_TIMEOUT: '30' } })).report.label).toBe('OK');
    const urls = probe.cluster.requests.map(({ url }) => url);
    expect(urls.length).toBeGreaterThanOrEqual(10);

    await forEach(
      urls.flatMap((url) => Object.keys(FAULTS).map((fault) => [url, fault])),
      deploy,
      async ({ run, cluster }, [url, fault]) => {
        const label = `${fault} on ${url}`;
        cluster.intercept = (request, response) => request.url === url && inflict(fault, response, request.headers);
        const result = await run();
        expectAlways(result, label);
        expect(isDispensable(url, fault) ? ['OK', 'UNKNOWN'] : ['UNKNOWN'], label).toContain(result.report.label);
        expect([result.error, result.metrics.Status, result.alerts.length], label).toEqual([
          undefined,
          result.report.status,
          result.report.status ? 1 : 0,
        ]);
      },
    );
  });
});

describe('each fault on each call to AWS', () => {
  it('leaves the report and every other delivery intact', { timeout: 240_000 }, async () => {
    const deploy = () => deployWatchdog(securedCluster({ policy: { lastRunAgo: 3 * DAY } }), VARIABLES);
    const actions = [
      'secretsmanager:GetSecretValue',
      'cloudwatch:PutMetricData',
      'sns:Publish',
      'dynamodb:GetItem',
      'dynamodb:PutItem',
    ];
    await forEach(
      actions.flatMap((action) => Object.keys(FAULTS).map((fault) => [action, fault])),
      deploy,
      async ({ run, aws }, [action, fault]) => {
        const label = `${fault} on ${action}`;
        const isSecret = action.startsWith('secretsmanager');
        aws.intercept = (call, response) =>
          call.action === action && inflict(fault, response, isSecret ? ENCODED_KEY : call.headers);
        const result = await run({ remainingMs: fault in SLOW_FAULTS ? 10_000 : 30_000 });
        expectAlways(result, label);
        const status = isSecret ? 3 : 2;
        expect(result.log, label).toContain(`{"status":${status},`);
        if (action !== 'cloudwatch:PutMetricData') expect(result.metrics.Status, label).toBe(status);
        if (action === 'sns:Publish') expect(result.error, label).toContain('not published');
        else expect(result.alerts, label).toHaveLength(1);
        if (!/^(sns|cloudwatch)/.test(action)) expect(result.error, label).toBeUndefined();
      },
    );
  });
});

it('reports in time when a TLS handshake stalls, and leaves no socket behind', async () => {
  const sockets = new Set();
  const silent = createServer((socket) =>
    sockets.add(
      socket
        .resume()
        .on('error', () => {})
        .on('close', () => sockets.delete(socket)),
    ),
  );
  await once(silent.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void silent.close());
  const url = `https://127.0.0.1:${silent.address().port}`;
  const targets = [
    'ES_HOST',
    ...['SECRETS_MANAGER', 'CLOUDWATCH', 'SNS', 'DYNAMODB'].map((service) => `AWS_ENDPOINT_URL_${service}`),
  ];
  await Promise.all(
    targets.map(async (variable) => {
      const { run } = await deployWatchdog(securedCluster({ policy: { lastRunAgo: 3 * DAY } }), {
        ...VARIABLES,
        [variable]: url,
      });
      const result = await run({ remainingMs: 10_000 });
      expectAlways(result, variable);
      expect(['Status' in result.metrics, result.alerts.length === 1], variable).toEqual([
        !variable.endsWith('CLOUDWATCH'),
        !variable.endsWith('SNS'),
      ]);
    }),
  );
  await expect.poll(() => sockets.size, { timeout: 5000 }).toBe(0);
});
