import { expect, it } from 'vitest';
import { runBinary } from '../support/binary.js';
import { check } from '../support/check.js';
import { healthyCluster } from '../support/cluster/index.js';
import { runInProcess } from '../support/in-process.js';

const printed = async (...args: string[]) => (await runInProcess(['role', ...args])).stdout;

it.each([
  [[], 'POST /_security/api_key'],
  [['drill', '--kind', 'role'], 'PUT /_security/role/es-snapshot-check-drill'],
  [['--product', 'opensearch'], 'PUT /_plugins/_security/api/roles/es-snapshot-check'],
])('role %j prints a request for the console', async (args, line) => {
  const [first, ...body] = (await printed(...args)).split('\n');
  expect(first).toBe(line);
  expect(JSON.parse(body.join('\n'))).toEqual(JSON.parse(await printed(...args, '--format', 'json')));
});

it('leaves out what skipped checks need, and what remains is enough on 7.17', async () => {
  const roleFor = async (...args: string[]) => JSON.parse(await printed('--kind', 'role', '--format', 'json', ...args));
  expect(await roleFor('--skip-verify', '--skip-slm', '--skip', 'coverage')).toEqual({
    cluster: ['cluster:monitor/main', 'monitor_snapshot'],
    indices: [],
  });
  const accounts = [{ username: 'me', password: 'secret', role: await roleFor() }];
  expect(await check(healthyCluster({ version: '7.17.29', accounts }), { user: 'me:secret' })).toMatchObject({
    status: 'OK',
    checks: { coverage: 'OK' },
  });
});

it('refuses an API key for OpenSearch, and prints nothing to paste', async () => {
  expect(await runBinary(['role', '--product', 'opensearch', '--kind', 'api-key'])).toMatchObject({
    code: 3,
    stdout: '',
    stderr: expect.stringContaining('--kind role'),
  });
});

it("limits the audit's policy to the base path, and to OpenSearch's shards beside it", async () => {
  const { Statement } = JSON.parse(await printed('audit', '--location', 's3://backups/pro*d/', '--format', 'json'));

  expect(Statement).toMatchObject([
    {
      Action: expect.arrayContaining(['s3:ListBucket', 's3:GetLifecycleConfiguration']),
      Resource: ['arn:aws:s3:::backups'],
    },
    {
      Action: ['s3:GetObject', 's3:GetObjectTagging'],
      Resource: [`arn:aws:s3:::backups/pro\${*}d/*`, `arn:aws:s3:::backups/*/pro\${*}d/indices/*`],
    },
  ]);
  expect((await runInProcess(['role', 'audit', '--location', 'gs://backups'])).stderr).toContain('storage.buckets.get');
});
