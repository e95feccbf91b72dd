import { describe, expect, it, onTestFinished } from 'vitest';
import { resolveAnalysisSettings } from '../../lambda/analyze/options.js';
import { runAnalysis } from '../../lambda/analyze/run.js';
import { fromObject } from '../../lambda/settings/resolve.js';
import { runBinary } from '../support/binary.js';
import { healthyCluster, type Reply, startCluster } from '../support/cluster/index.js';
import { serveOnLoopback } from '../support/cluster/loopback.js';
import { apiError } from '../support/cluster/reply.js';
import { runInProcess } from '../support/in-process.js';

// No server at hand has these calls. The replies follow the API's specification and the server's source.
const SOUND = {
  issues_detected: [],
  summary: { write: { count: 100, total_size_bytes: 2 ** 27 }, read: { count: 110, max_wait_nanos: 5e6 } },
};
const MISSING_BLOB = { anomaly: 'missing blob', snapshot: { snapshot: 'nightly-1' }, index: { name: 'orders' } };

const ok = (body: unknown): Reply => ({ status: 200, body });
const refusal = (status: number, type: string, reason: string) => apiError(status, { type, reason }).reply;
const analysisFailed = (type: string, reason: string) =>
  apiError(500, {
    type: 'repository_verification_exception',
    reason: '[backups] analysis failed, you may need to manually remove [temp-analysis-x]',
    caused_by: { type, reason },
  }).reply;
const results = (result: string, finalGeneration = 4) => ({
  result,
  final_repository_generation: finalGeneration,
  status: { repository: { generation: 4 }, snapshots: { verified: 7, total: 7 }, blobs: { verified: 90 } },
});

async function clusterAnswering(reply: Reply) {
  const cluster = await startCluster(healthyCluster(), { intercept: () => reply });
  onTestFinished(cluster.stop);
  return cluster;
}

async function analyze(reply: Reply, options: object, confirm = async (_: string) => false) {
  const { url, requests } = await clusterAnswering(reply);
  const settings = resolveAnalysisSettings(fromObject({ host: url, repo: 'backups', ...options }));
  const report = await runAnalysis(settings, { deadline: Date.now() + 60_000, confirm });
  return { ...report, requests, ids: report.findings.map(({ id }) => id) };
}

describe('storage analysis', () => {
  it('sends nothing from a script without --yes, and a small workload with it', async () => {
    const { url, requests } = await clusterAnswering(ok(SOUND));
    const flags = ['analyze', '--host', url, '--repo', 'backups'];
    expect(await runBinary(flags, { input: 'y\n' })).toMatchObject({
      code: 3,
      stdout: expect.stringContaining('--yes'),
    });
    expect(requests).toEqual([]);
    expect(await runBinary([...flags, '--yes'])).toMatchObject({
      code: 0,
      stdout: 'OK: The storage of backups showed no fault while 100 test files (128 MiB) were written and read.\n',
    });
    expect(requests.map(({ method, url }) => `${method} ${url}`)).toEqual([
      'POST /_snapshot/backups/_analyze?blob_count=100&max_blob_size=10485760b&max_total_data_size=268435456b&concurrency=4&timeout=3600000ms',
    ]);
  });

  it('says what it will write when it asks', async () => {
    const report = await analyze(ok(SOUND), {}, async (question) =>
      question.includes('100 test files (at most 256 MiB) to backups'),
    );
    expect(report.status).toBe('OK');
  });

  it.each([
    ['CRITICAL', 'storage_misbehaves', ok({ issues_detected: ['stale read'] })],
    ['CRITICAL', 'storage_misbehaves', analysisFailed('repository_verification_exception', 'blob not found')],
    ['CRITICAL', 'repository_missing', refusal(404, 'repository_missing_exception', '[backups] missing')],
    [
      'UNKNOWN',
      'analysis_timed_out',
      analysisFailed('repository_verification_exception', 'analysis timed out after [1h]'),
    ],
    ['UNKNOWN', 'analysis_timed_out', analysisFailed('receive_timeout_transport_exception', 'timed out')],
    ['UNKNOWN', 'request_failed', analysisFailed('node_disconnected_exception', 'disconnected')],
    ['UNKNOWN', 'request_failed', { status: 503, body: 'Service Unavailable' }],
    [
      'UNKNOWN',
      'analysis_unavailable',
      refusal(400, 'illegal_argument_exception', 'repository [backups] is read-only'),
    ],
    [
      'UNKNOWN',
      'analysis_unavailable',
      refusal(400, 'illegal_argument_exception', 'contains unrecognized parameter: [blob_count]'),
    ],
    [
      'UNKNOWN',
      'privilege_missing',
      refusal(403, 'security_exception', 'action [cluster:admin/repository/analyze] is unauthorized'),
    ],
    [
      'UNKNOWN',
      'analysis_unavailable',
      refusal(403, 'security_exception', 'action [cluster:admin/repository/analyze] requires operator privileges'),
    ],
    ['UNKNOWN', 'unexpected_reply', ok({ accepted: true })],
  ])('is %s with %s after one request (%#)', async (status, id, reply) => {
    expect(await analyze(reply, { yes: true })).toMatchObject({ status, ids: [id], requests: [expect.anything()] });
  });
});

describe('the integrity check', () => {
  it('passes without asking, and says that contents were not read', async () => {
    expect(await analyze(ok({ results: results('pass') }), { integrity: true })).toMatchObject({
      headline: 'Repository backups has no anomaly in its 7 snapshots.',
      notChecked: [{ reason: expect.stringContaining('--read-contents') }],
      requests: [{ path: '/_snapshot/backups/_verify_integrity', query: { verify_blob_contents: 'false' } }],
    });
  });

  it('names the damage, although the reply is a 200', async () => {
    const reply = ok({ log: [{ snapshot: { snapshot: 'sound' } }, MISSING_BLOB], results: results('fail') });
    expect(await analyze(reply, { integrity: true, readContents: true })).toMatchObject({
      status: 'CRITICAL',
      headline: 'Repository backups is damaged: 1 anomaly (missing blob; snapshots: nightly-1; indices: orders).',
    });
  });

  it.each([
    ['streams 250,000 anomalies', 250_000, '],"results":{"result":"fail"}}', /damaged: \d{6} anomalies .* larger than/],
    [
      'times out after three',
      3,
      ',{"anomaly":"missing blob","snapshot":{"snapshot":"a}"}',
      /damaged: 3 anomalies .*timed out/,
    ],
  ])('is CRITICAL with what arrived when it %s', async (_, amount, rest, headline) => {
    const entry = JSON.stringify({ ...MISSING_BLOB, index: { name: 'x'.repeat(80) } });
    const { url, stop } = await serveOnLoopback(async (_, response) => {
      response.write(`{"log":[${Array(amount).fill(entry)}${rest}`);
    });
    onTestFinished(stop);

    const { code, stdout } = await runInProcess([
      'analyze',
      '--host',
      url,
      '--repo',
      'backups',
      '--integrity',
      '--give-up-after',
      amount > 3 ? '1m' : '1s',
    ]);

    expect([code, stdout]).toEqual([2, expect.stringMatching(headline)]);
  });

  it.each([
    ['writes that may have hidden anomalies', { results: results('inconclusive due to concurrent writes', 5) }],
    ['writes that may have caused them', { log: [MISSING_BLOB], results: results('fail', 5) }],
    [
      'an exception midway',
      { exception: { error: { type: 'task_cancelled_exception', reason: 'cancelled' }, status: 400 } },
    ],
    ['no result', {}],
  ])('is UNKNOWN after %s', async (_, body) => {
    expect(await analyze(ok(body), { integrity: true })).toMatchObject({
      status: 'UNKNOWN',
      ids: ['integrity_inconclusive'],
    });
  });
});

it.each([
  [{ repo: '' }, '--repo is required'],
  [{ readContents: true }, 'needs --integrity'],
  [{ maxBlobSize: '1gb' }, '--max-total-size must hold'],
])('refuses %j', (options, message) => {
  expect(() => resolveAnalysisSettings(fromObject({ repo: 'backups', ...options }))).toThrow(message);
});
