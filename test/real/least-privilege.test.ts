import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { startAws } from '../support/aws/index.js';
import { runBinary, scratchFolder } from '../support/binary.js';
import { verdicts } from '../support/check.js';
import { invokeOnce } from '../support/invoke.js';
import { type Front, startFront } from './support/front.js';
import { loginByReadme } from './support/readme-login.js';
import { type SecuredServer, startSecuredServer } from './support/secured.js';

const printed = async (...args: string[]) =>
  JSON.parse((await runBinary(['role', '--format', 'json', ...args])).stdout);
const role = await printed('--kind', 'role');

describe('on a secured server', () => {
  let server: SecuredServer;
  let front: Front;

  beforeAll(async () => {
    server = await startSecuredServer({ clientCertificates: 'required' });
    front = await startFront(server, { tls: server.certificates.server });
    await server.createApiKey(role);
    await server.must('PUT', '/orders', { settings: { number_of_replicas: 0 } });
    await server.createRepository('backups');
    await front.execute(front.addPolicy().name);
    await server.must('PUT', '/newcomer', { settings: { number_of_replicas: 0 } });
  });
  afterAll(() => Promise.all([front?.stop(), server?.stop()]));

  async function check(credentials: Record<string, string>, ...args: string[]) {
    const { ca, client } = server.certificates;
    const env = {
      ES_HOST: front.url,
      ES_CA_CERT: ca,
      ES_CLIENT_CERT: client.cert,
      ES_CLIENT_KEY: client.key,
      ...credentials,
    };
    const { stdout, stderr } = await runBinary(['--format', 'json', '--verbose', ...args], { env });
    return { ...JSON.parse(stdout), stdout, stderr };
  }
  const withKey = async (granted, options?) => ({ ES_API_KEY: (await server.createApiKey(granted, options)).encoded });

  it("the README's commands make a secret that the function can use", async () => {
    const { ca, client } = server.certificates;
    const aws = await startAws();
    onTestFinished(aws.stop);
    const admin = `${server.admin.username}:${server.admin.password}`;
    aws.secrets.set('prod', await loginByReadme('_security/api_key', { url: server.url, admin, ca, client }));
    const own = { ES_HOST: front.url, ES_SECRET_ID: 'prod', ES_CLIENT_CERT: client.cert, ES_CLIENT_KEY: client.key };
    const { report } = await invokeOnce({ environment: { ...aws.environment, ...own } });
    expect(report.label, report.messages[0]).toBe('OK');
  });

  it('the printed API key request is enough for every check', async () => {
    const reply = await server.must('POST', '/_security/api_key', await printed());
    const report = await check(
      { ES_API_KEY: JSON.stringify(reply) },
      '--state-file',
      join(scratchFolder(), 'state.json'),
    );
    expect(verdicts(report)).toEqual([]);
    expect(report.notChecked).toMatchObject([{ check: 'size', reason: expect.stringContaining('history') }]);
    expect(report.stderr).toContain('_settings');
    expect(report.stderr).not.toMatch(/\b403\b/);
  });

  it('the printed role is enough for a user, and allows no harm', async () => {
    const user = await server.createUser('watchdog', role, 'a%8#b@c:d');
    expect(verdicts(await check({ ES_USER: 'watchdog:a%8#b@c:d' }))).toEqual([]);
    const asUser = server.requestAs(user.authorization);
    for (const [method, path] of [
      ['GET', '/orders/_search'],
      ['DELETE', '/orders'],
      ['DELETE', '/_snapshot/backups/*'],
      ['PUT', '/_snapshot/backups/mine'],
    ]) {
      expect((await asUser(method, path)).status, path).toBe(403);
    }
  });

  it.each(['monitor_snapshot', 'cluster:admin/repository/verify', 'read_slm'])(
    'names %s when it is missing',
    async (named) => {
      const report = await check(await withKey({ ...role, cluster: role.cluster.filter((name) => name !== named) }));
      expect(report.label).toBe('UNKNOWN');
      expect(report.findings[0]).toMatchObject({ id: 'privilege_missing', message: expect.stringContaining(named) });
    },
  );

  it('names the status action where the policies alone may be read', async () => {
    const cluster = [...role.cluster.filter((name) => !name.includes('slm')), 'cluster:admin/slm/get'];
    expect((await check(await withKey({ ...role, cluster }))).messages).toEqual([
      expect.stringContaining('cluster:admin/slm/status'),
    ]);
  });

  it('stays OK without GET / and index metadata, and names the latter', async () => {
    const report = await check(
      await withKey({ cluster: role.cluster.filter((name) => name !== 'cluster:monitor/main') }),
    );
    expect(report.label).toBe('OK');
    expect(report.notChecked).toContainEqual({
      check: 'coverage',
      reason: expect.stringContaining('view_index_metadata'),
    });
  });

  it('warns of a key that will expire, and says so of one that has', async () => {
    expect(verdicts(await check(await withKey(role, { expiration: '7d' })))).toEqual(['WARNING api_key_expiring']);
    const expired = await withKey(role, { expiration: '1ms' });
    await sleep(50);
    expect((await check(expired)).messages[0]).toContain('the API key has expired');
  });

  it('the function connects with a key, a CA and a client certificate from its secret', async () => {
    const aws = await startAws();
    const { ca: caCert, client } = server.certificates;
    const run = async (secret) => {
      aws.secrets.set('s', JSON.stringify(secret));
      return (await invokeOnce({ environment: { ...aws.environment, ES_HOST: server.url, ES_SECRET_ID: 's' } })).report;
    };
    const { ES_API_KEY: apiKey } = await withKey(role);
    expect((await run({ apiKey, caCert, clientCert: client.cert, clientKey: client.key })).label).toBe('OK');
    expect((await run({ apiKey, caCert })).label).toBe('UNKNOWN');
    expect(verdicts(await run({ apiKey }))).toEqual(['UNKNOWN certificate_rejected']);
    await aws.stop();
  });

  it('tells snapshots without the security state, and snapshots of nothing else', async () => {
    const user = { ES_USER: `reader:${(await server.createUser('reader', role)).password}` };
    for (const [config, expected] of [
      [{ feature_states: ['none'] }, ['NOTICE security_state_not_covered']],
      [{ indices: 'ordres-*' }, ['CRITICAL no_good_snapshot backups', 'WARNING policy_last_run_failed nightly']],
    ]) {
      await server.must('DELETE', '/_snapshot/backups/*');
      front.reset();
      await front.execute(front.addPolicy({ config }).name);
      expect(verdicts(await check(user))).toEqual(expected);
    }
  });
});
