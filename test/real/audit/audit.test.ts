import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { audit, auditInShell, snapshotsThatAre } from '../../audit/support/run.js';
import { inCiOnly, type RealServer, SERVERS, startServer } from '../support/servers.js';
import { drawCatalogueDamages, drawDamages, whileDamaged } from './damage.js';
import {
  addDocuments,
  buildScenario,
  buildSharedRepository,
  restorePointsOnServer,
  restores,
  type Scenario,
} from './scenario.js';

const DAMAGES = Number(process.env.AUDIT_DAMAGES ?? 8);
const SEED = Number(process.env.AUDIT_SEED ?? 8);

describe.each(inCiOnly('os-3.6'))('the audit of what $id wrote', ({ id }) => {
  const index = SERVERS.findIndex((other) => other.id === id);
  let server: RealServer;
  let scenario: Scenario;

  beforeAll(async () => {
    server = await startServer(id);
    scenario = await buildScenario(server);
  });
  afterAll(() => server?.stop());

  it('lists what the server lists, and accounts for every byte', async () => {
    const { code, report } = await auditInShell(scenario.home, '--all', '--read-data', '100');

    expect(report).toMatchObject({ findings: [], unreferencedBytes: 0, lastGoodBackup: { snapshot: 'hourly-1' } });
    expect(report.restorePoints).toMatchObject(await restorePointsOnServer(server));
    expect(code).toBe(0);
  });

  it('calls a snapshot damaged exactly when its restore fails', { timeout: DAMAGES * 15_000 }, async () => {
    expect(await restores(server, 'nightly-2', true)).toBe(true);
    let failures = 0;

    for (const damage of drawDamages(scenario.root, SEED + index, DAMAGES)) {
      await whileDamaged(scenario.root, damage, async () => {
        const damaged = snapshotsThatAre('damaged', await audit(scenario.home, { all: true, readData: 100 }));
        for (const name of ['nightly-2', 'hourly-1']) {
          const restored = await restores(server, name, name === 'nightly-2');
          expect.soft(damaged.includes(name), `${name} after ${JSON.stringify(damage)}`).toBe(!restored);
          if (!restored) failures++;
        }
      });
    }

    console.info(`${id}: ${failures} of ${2 * DAMAGES} restores failed`);
    expect(failures).toBeGreaterThan(0);
    expect((await audit(scenario.home, { all: true, readData: 100 })).findings).toEqual([]);
  });

  it('stays OK while snapshots are taken and deleted', async () => {
    const folder = await server.createRepository('live');
    const snapshot = (n: number) =>
      server.must('PUT', `/_snapshot/live/s${n}?wait_for_completion=true`, { indices: 'orders' });
    await snapshot(0);
    let busy = true;
    const churn = (async () => {
      for (let n = 1; n <= 6; n++) {
        await addDocuments(server, 'orders', 5);
        // Merging makes each deletion remove data files too.
        await server.must('POST', '/orders/_forcemerge?max_num_segments=1');
        await snapshot(n);
        await server.must('DELETE', `/_snapshot/live/s${n - 1}`);
      }
    })().finally(() => {
      busy = false;
    });

    const reports = [];
    while (busy) reports.push(await audit(folder, { all: reports.length % 2 === 0, readData: 100, concurrency: 1 }));
    await churn;

    expect(reports.flatMap(({ findings }) => findings.filter(({ severity }) => severity !== 'INFO'))).toEqual([]);
    expect(new Set(reports.map(({ generation }) => generation)).size).toBeGreaterThan(2);
  });

  describe('in a repository that several jobs share', () => {
    let shared: Awaited<ReturnType<typeof buildSharedRepository>>;
    beforeAll(async () => {
      await server.reset();
      shared = await buildSharedRepository(server);
    });

    /** The server keeps the catalogue in memory until the repository is registered again. */
    async function indicesThatFail(): Promise<string[]> {
      await server.request('DELETE', '/_snapshot/backups');
      await server.request('PUT', '/_snapshot/backups', {
        type: 'fs',
        settings: { location: shared.root, readonly: true },
      });
      const failing = [];
      for (const [index, point] of Object.entries(shared.points))
        if (!(await restores(server, point, false, index))) failing.push(index);
      return failing.sort();
    }

    it('calls an index damaged exactly when its recovery point fails to restore', {
      timeout: DAMAGES * 15_000,
    }, async () => {
      let failures = 0;
      for (const damage of drawDamages(shared.root, SEED + index, DAMAGES)) {
        await whileDamaged(shared.root, damage, async () => {
          const report = await audit(shared.root, { readData: 100 });
          const failing = await indicesThatFail();
          failures += failing.length;
          // Where the catalogue has no times, nothing tells whose recovery point a snapshot with a lost record was.
          const isUndated = report.restorePoints.some(({ startedAt }) => startedAt === null);
          if (!isUndated) expect.soft(report.indices.damaged, JSON.stringify(damage)).toEqual(failing);
          if (failing.length > 0) expect.soft(report.label, JSON.stringify(damage)).toBe('CRITICAL');
        });
      }
      console.info(`${id}: ${failures} of ${4 * DAMAGES} recovery points failed`);
    });

    it('never passes a changed catalogue that fails a restore', { timeout: DAMAGES * 15_000 }, async () => {
      const outcomes = [];
      for (const damage of drawCatalogueDamages(shared.root, SEED + index, DAMAGES)) {
        await whileDamaged(shared.root, damage, async () => {
          const { label } = await audit(shared.root);
          const fails = (await indicesThatFail()).length > 0;
          const text = readFileSync(join(shared.root, damage.path), 'latin1');
          const around = text.slice(Math.max(0, (text.length * damage.where) / 1000 - 30)).slice(0, 45);
          if (fails) expect.soft(label, `${JSON.stringify(damage)} near ${around}`).toMatch(/CRITICAL|UNKNOWN/);
          outcomes.push(`${fails ? 'failed' : 'restored'} and ${label}`);
        });
      }
      console.info(
        id,
        Object.fromEntries(outcomes.map((outcome) => [outcome, outcomes.filter((other) => other === outcome).length])),
      );
      expect(outcomes).toContain('failed and CRITICAL');
    });
  });
});
