import { stripVTControlCharacters } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { BINARY, type RunOptions, run } from '../../support/binary.js';
import { serve } from '../../support/check.js';
import { serveOnLoopback } from '../../support/cluster/loopback.js';
import { clusterAt } from '../../support/verdict-clusters.js';

/** util-linux's `script` gives the binary a real terminal. */
function runInTerminal(args: string, { env, input }: RunOptions = {}) {
  const command = `stty columns 100; "$NODE" "$BINARY" ${args}`;
  const variables = { TERM: 'xterm', NODE: process.execPath, BINARY, ...env };
  return run('script', ['--quiet', '--return', '--command', command, '/dev/null'], { env: variables, input });
}

test('a terminal gets a coloured row for each repository and policy, then the next steps', async () => {
  const { url } = await serve(clusterAt('CRITICAL'));
  const { code, stdout } = await runInTerminal(`--host ${url}`);

  expect(code).toBe(2);
  expect(stdout).toContain('\x1b[31mCRITICAL:');
  expect(stripVTControlCharacters(stdout)).toMatch(
    /^CRITICAL: .*\nCRITICAL {2}backups .*NEXT RUN.*\nCRITICAL {2}nightly .*\nLast good backup: .* Next: /s,
  );
});

test.each([{ NO_COLOR: '1' }, { TERM: 'dumb' }])(
  'with %j no escape code appears, not even the cluster’s',
  async (env) => {
    const error = { type: 'repository_verification_exception', reason: 'denied \x1b]0;title\x07\x1b[2J' };
    const { url } = await serve(clusterAt('OK'), {
      intercept: ({ method }) => method === 'POST' && { status: 500, body: { error, status: 500 } },
    });
    const { stdout } = await runInTerminal(`--host ${url} --verbose`, { env });

    expect(stdout).toContain('denied');
    expect(stdout.replaceAll('\r\n', '')).not.toMatch(/\p{Cc}/u);
  },
);

test.each([
  ['y\n', true],
  ['\n', false],
])('after the answer %j to its question, analyze writes: %s', async (input, writes) => {
  const cluster = await serve(clusterAt('OK'));
  const { stdout } = await runInTerminal(`analyze --host ${cluster.url} --repo backups`, { input });

  expect(stdout).toContain('[y/N]');
  expect(cluster.requests.some(({ method }) => method === 'POST')).toBe(writes);
  // The progress line is drawn, and erased before the report.
  expect(stdout.split('\r\x1b[K')).toHaveLength(writes ? 3 : 1);
});

test.each([
  [{}, /\r\S+Waiting \d s for GET \/ at http:\/\/127\.0\.0\.1:\d+\r/],
  [{ NO_COLOR: '1' }, /^Waiting for GET \/ at http:\S+\r\n(?!Waiting for GET \/ )/],
])('with %j it says what it waits for when a server hangs', async (env, waiting) => {
  const { url, stop } = await serveOnLoopback(() => undefined);
  onTestFinished(stop);

  expect((await runInTerminal(`--host ${url} --timeout 3 --deadline 4`, { env })).stdout).toMatch(waiting);
  const audit = `audit s3://bucket/prod --s3-endpoint ${url} --timeout 3 --deadline 4`;
  expect((await runInTerminal(audit, { env })).stdout).toMatch(/Waiting .*for s3:\/\/bucket\/prod\//);
});

test('a healthy run takes a few lines, of which one says what was not checked', async () => {
  const { url } = await serve(clusterAt('OK'));
  const { stdout } = await runInTerminal(`--host ${url}`, { env: { NO_COLOR: '1' } });
  const lines = stdout.split('\r\n').filter(Boolean);

  expect(lines.length, stdout).toBeLessThanOrEqual(10);
  expect(lines.filter((line) => line.startsWith('Not checked'))).toHaveLength(1);
});
