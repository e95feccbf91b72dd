import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { drillPrivileges } from '../../lambda/cluster/restore/privileges.js';
import { ROOT, runBinary } from '../support/binary.js';
import { requestsIn } from '../support/console.js';
import {
  accessTo,
  addDocuments,
  becomeTarget,
  drill,
  prefixedIndices,
  seedSource,
  takeSnapshot,
} from './drill/backup.js';
import { followPlan, send } from './plan/follow.js';
import { type SecuredServer, startSecuredServer } from './support/secured.js';

let server: SecuredServer;
beforeAll(async () => {
  server = await startSecuredServer();
});
afterEach(() => server.reset());
afterAll(() => server?.stop());

describe("the drill's role", () => {
  const role = drillPrivileges.elasticsearch;
  const drillAs = async (granted: object, flags: string[] = []) => {
    const { encoded } = await server.createApiKey(granted);
    return drill(server, flags, { ES_TARGET_API_KEY: encoded, ES_TARGET_CA_CERT: server.certificates.ca });
  };

  async function readyTarget(): Promise<void> {
    await server.createApiKey(role);
    const location = await seedSource(server);
    await takeSnapshot(server);
    await becomeTarget(server, location);
  }

  it('is enough, restores no security index, and reaches no other index', async () => {
    await readyTarget();
    const report = await drillAs(role, ['--index', '*', '--query', '{"index":"orders","minHits":40}']);
    expect(report).toMatchObject({ code: 0, findings: [], drill: { indices: [{ index: 'orders', documents: 40 }] } });
    expect(report.drill.restoreSeconds).toBeGreaterThan(0);
    expect(await prefixedIndices(server)).toEqual([]);

    const asDrill = server.requestAs(`ApiKey ${(await server.createApiKey(role)).encoded}`);
    expect((await asDrill('GET', '/orders/_count')).status).toBe(403);
    expect((await asDrill('DELETE', '/orders')).status).toBe(403);
  });

  it('has nothing to spare, and a missing privilege is named and never CRITICAL', async () => {
    await readyTarget();
    const [indices] = role.indices;
    const without = (list: readonly string[], privilege: string) => list.filter((other) => other !== privilege);
    const lesserRoles = [
      ...role.cluster.map((privilege) => ({ ...role, cluster: without(role.cluster, privilege) })),
      ...indices.privileges.map((privilege) => ({
        ...role,
        indices: [{ ...indices, privileges: without(indices.privileges, privilege) }],
      })),
    ];
    for (const lesser of lesserRoles) {
      const report = await drillAs(lesser);
      expect(report.label, JSON.stringify(lesser)).toMatch(/UNKNOWN|WARNING/);
      expect(report.messages[0], JSON.stringify(lesser)).toContain('lack the privilege');
    }
  });
});

it.each([['--yes'], ['--integrity']])('analyze %s says that a build without the call lacks it', async (flag) => {
  await server.createRepository('backups');
  const env = { ES_HOST: server.url, ...accessTo(server, 'ES_') };
  const { code, stdout } = await runBinary(['analyze', '--repo', 'backups', flag], { env });
  expect([code, stdout]).toEqual([3, expect.stringContaining('analysis_unavailable')]);
  expect((await server.must('GET', '/_snapshot/backups/_all')).snapshots).toEqual([]);
});

describe('the runbook', () => {
  const page = readFileSync(join(ROOT, 'docs/restore.md'), 'utf8');
  const sections = new Map(page.split(/^## /m).map((text) => [text.split('\n')[0], text]));
  const blocksIn = (text: string) =>
    [...text.matchAll(/```console\n(.*?)```/gs)]
      .flatMap(([, block]) => requestsIn(block))
      .filter(({ path }) => !path.includes('/_slm/'));

  it('brings back an index, the users and a whole cluster', async () => {
    const location = await seedSource(server);
    let sent = 0;
    async function follow(heading: string): Promise<void> {
      const requests = blocksIn(sections.get(heading).replaceAll('/mnt/backups', location));
      await send(server, requests);
      sent += requests.length;
    }
    const documents = async (index: string) => (await server.must('GET', `/${index}/_count`)).count;
    const clerk = server.requestAs((await server.createUser('clerk', { cluster: ['monitor'] })).authorization);
    const clerkStatus = async () => (await clerk('GET', '/_cluster/health')).status;
    await server.must('PUT', '/_template/shop', { index_patterns: ['shop-*'] });
    await takeSnapshot(server, 'nightly-1');

    await addDocuments(server, 'orders', 5);
    await follow('One index');
    expect(await documents('orders')).toBe(40);

    await server.must('DELETE', '/_security/user/clerk');
    expect(await clerkStatus()).toBe(401);
    await follow('Users, roles and API keys');
    await expect.poll(clerkStatus, { timeout: 30_000 }).toBe(200);

    for (const path of ['/recovered-orders', '/_template/shop', '/_security/user/clerk', '/_snapshot/backups']) {
      await server.must('DELETE', path);
    }
    await followPlan(server, location);
    expect(await documents('live')).toBe(40);
    expect(await server.must('GET', '/_template/shop')).toHaveProperty('shop');
    await expect.poll(clerkStatus, { timeout: 30_000 }).toBe(200);

    await follow('Start the backups again');
    expect(await takeSnapshot(server, 'nightly-2')).toMatchObject({ snapshot: { state: 'SUCCESS' } });
    expect(sent).toBe(blocksIn(page).length);
  });
});
