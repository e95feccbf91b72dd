import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { startAws } from '../support/aws/index.js';
import { runBinary, scratchFolder } from '../support/binary.js';
import { verdicts } from '../support/check.js';
import { invokeOnce } from '../support/invoke.js';
import { type SecuredOpenSearch, startSecuredOpenSearch } from './support/opensearch-secured.js';
import { loginByReadme } from './support/readme-login.js';

const PASSWORD = 'Plum-tiger-81#harbour';

async function printed(job: string) {
  const [line, ...body] = (await runBinary(['role', job, '--product', 'opensearch'])).stdout.split('\n');
  return { request: line.split(' '), role: JSON.parse(body.join('\n')) };
}

describe("with OpenSearch's security plugin", () => {
  let server: SecuredOpenSearch;
  let folder: string;

  beforeAll(async () => {
    server = await startSecuredOpenSearch();
    const settings = { number_of_replicas: 0 };
    await server.must('PUT', '/orders', { settings });
    await server.must('POST', '/orders/_doc?refresh=true', { text: 'x'.repeat(2000) });
    await server.must('PUT', '/_index_template/logs', {
      index_patterns: ['logs'],
      data_stream: {},
      template: { settings },
    });
    await server.must('PUT', '/_data_stream/logs');
    folder = await server.createRepository('backups');
    await sleep(250);
    await server.must('PUT', '/_snapshot/backups/first?wait_for_completion=true');
  });
  afterAll(() => server?.stop());

  async function userWith(name: string, role: object) {
    await server.must('PUT', `/_plugins/_security/api/roles/${name}`, role);
    await server.must('PUT', `/_plugins/_security/api/internalusers/${name}`, {
      password: PASSWORD,
      opendistro_security_roles: [name],
    });
    return `${name}:${PASSWORD}`;
  }

  async function check(user: string, ...args: string[]) {
    const env = { ES_HOST: server.url, ES_CA_CERT: server.certificates.ca, ES_USER: user };
    const stateFile = join(scratchFolder(), 'state.json');
    const { stdout, stderr } = await runBinary(['--format', 'json', '--verbose', '--state-file', stateFile, ...args], {
      env,
    });
    return { ...JSON.parse(stdout), stderr };
  }

  it("the README's commands make a secret that the function can use", async () => {
    const admin = { password: PASSWORD, opendistro_security_roles: ['all_access'] };
    await server.must('PUT', '/_plugins/_security/api/internalusers/boss', admin);
    const aws = await startAws();
    onTestFinished(aws.stop);
    const cluster = { url: server.url, admin: `boss:${PASSWORD}`, ca: server.certificates.ca };
    aws.secrets.set('prod', await loginByReadme('_plugins/_security', cluster));
    const { report } = await invokeOnce({
      environment: { ...aws.environment, ES_HOST: server.url, ES_SECRET_ID: 'prod' },
    });
    expect(report.label, report.messages[0]).toBe('OK');
  });

  it('the printed role is enough for every check, and allows no harm', async () => {
    const { request, role } = await printed('check');
    await server.must(request[0], request[1], role);
    const user = await userWith('watchdog', role);
    const report = await check(user, '--require-index', 'orders,logs');
    expect(report.stderr).not.toMatch(/ 403 /);
    expect(report.stderr).toContain('/first/_status');
    expect([verdicts(report), report.recoveryPoints.protected]).toEqual([[], 2]);
    for (const [method, path] of [
      ['GET', '/orders/_search'],
      ['DELETE', '/orders'],
      ['DELETE', '/_snapshot/backups/first'],
      ['PUT', '/_snapshot/backups/mine'],
    ]) {
      expect((await server.requestAs(user)(method, path)).status, path).toBe(403);
    }
  });

  it.each(['cluster:admin/repository/get', 'cluster:admin/snapshot/get', 'cluster:admin/repository/verify'])(
    'names %s when it is missing',
    async (action) => {
      const { role } = await printed('check');
      const cluster_permissions = role.cluster_permissions.filter((granted) => granted !== action);
      const report = await check(await userWith(action.replace(/\W/g, '-'), { ...role, cluster_permissions }));
      expect(report.findings[0]).toMatchObject({
        severity: 'UNKNOWN',
        id: 'privilege_missing',
        message: expect.stringContaining(action),
      });
    },
  );

  it('leaves coverage unchecked without the index permissions, and refuses a wrong password', async () => {
    const { role } = await printed('check');
    const report = await check(await userWith('no-indices', { ...role, index_permissions: [] }));
    expect(report).toMatchObject({ label: 'OK', checks: { coverage: 'NOT_CHECKED' } });
    expect(verdicts(await check('no-indices:wrong-one'))).toEqual(['UNKNOWN credentials_refused']);
  });

  it("the drill's printed role is enough to restore and clean up", async () => {
    await server.must('DELETE', '/_snapshot/backups');
    await server.createRepository('backups', { location: folder, readonly: true });
    const user = await userWith('driller', (await printed('drill')).role);
    const env = { ES_TARGET: server.url, ES_TARGET_CA_CERT: server.certificates.ca, ES_TARGET_USER: user };
    const { stdout, stderr } = await runBinary(['drill', '--repo', 'backups', '--index', 'orders', '--verbose'], {
      env,
    });
    expect(stdout, stderr).toMatch(/^OK: Restored a sample of 1 /);
    expect(stderr).not.toMatch(/ 403 /);
  });
});
