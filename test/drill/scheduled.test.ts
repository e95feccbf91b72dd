import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { resolveDrillSettings } from '../../lambda/drill/options.js';
import { runScheduledDrill } from '../../lambda/drill/scheduled.js';
import { fromObject } from '../../lambda/settings/resolve.js';
import { MAX_STATE_BYTES } from '../../lambda/state/store.js';
import { DAY, HOUR, MINUTE } from '../support/cluster/index.js';
import { apiError } from '../support/cluster/reply.js';
import { LOST_FILE, restoresOn, type ScratchCluster, startScratchCluster } from './support/scratch-cluster.js';
import { newTable } from './support/table.js';

const BROKEN = apiError(500, { type: 'exception', reason: 'broken' }).reply;
const realNow = Date.now;
let skipped = 0;
const skip = (ms: number) => {
  skipped += ms;
};
beforeEach(() => {
  skipped = 0;
  vi.spyOn(Date, 'now').mockImplementation(() => realNow() + skipped);
});
afterEach(() => void vi.restoreAllMocks());

async function invoke({ url }: ScratchCluster, store, options = {}, secret?: object) {
  const settings = resolveDrillSettings(fromObject({ target: url, repo: 'backups', ...options }));
  const report = await runScheduledDrill(settings, { deadline: Date.now() + 15 * MINUTE, store }, secret);
  const age = report.measurements.find(({ gauge }) => gauge.cloudWatch === 'DrillLastPassAgeSeconds')?.value;
  return { ...report, ids: report.findings.map(({ id }) => id), hoursSincePass: Math.round(age / 3600) };
}

/** Each look at the shards uses up the invocation's time. */
function makeSlow(target: ScratchCluster): void {
  target.fates.orders = 'restoring';
  target.intercept = ({ path }) => void (path.includes('routing_table') && skip(13 * MINUTE));
}

describe('the scheduled drill', () => {
  it('drills when due, and between drills reports the last one without calling the target', async () => {
    const [target, table] = [await startScratchCluster(), newTable()];
    expect(await invoke(target, table)).toMatchObject({ status: 'OK', hoursSincePass: 0 });
    target.requests = [];
    skip(7 * DAY - HOUR);
    expect(await invoke(target, table)).toMatchObject({
      status: 'OK',
      hoursSincePass: 167,
      headline: expect.stringContaining('That drill ended at'),
    });
    expect(target.requests).toEqual([]);
    skip(HOUR - MINUTE);
    expect(await invoke(target, table)).toMatchObject({ hoursSincePass: 0 });
    expect(await invoke(target, table, { index: 'missing' })).toMatchObject({ ids: ['index_not_in_snapshot'] });
  });

  it('stays CRITICAL between drills and while it cannot look, until the index restores', async () => {
    const [target, table] = [await startScratchCluster(), newTable()];
    target.fates.orders = LOST_FILE;
    await invoke(target, table);
    skip(HOUR);
    expect(await invoke(target, table)).toMatchObject({ status: 'CRITICAL', hoursSincePass: 1 });
    expect(restoresOn(target)).toHaveLength(1);
    target.intercept = () => BROKEN;
    skip(DAY);
    expect(await invoke(target, table)).toMatchObject({
      status: 'CRITICAL',
      ids: ['restore_failed', 'request_failed'],
      hoursSincePass: 25,
    });
    Object.assign(target, { intercept: undefined, fates: {} });
    skip(DAY);
    expect(await invoke(target, table)).toMatchObject({ status: 'OK', hoursSincePass: 0 });
  });

  it('tries again within the hour when the target was away', async () => {
    const [target, table] = [await startScratchCluster(), newTable()];
    target.intercept = () => BROKEN;
    expect(await invoke(target, table)).toMatchObject({ status: 'UNKNOWN' });
    target.intercept = undefined;
    skip(HOUR);
    expect(await invoke(target, table)).toMatchObject({ status: 'OK' });
  });

  it('carries a long restore over to the next invocation', async () => {
    const [target, table] = [await startScratchCluster(), newTable()];
    makeSlow(target);
    expect(await invoke(target, table)).toMatchObject({
      headline: expect.stringContaining('under way'),
      checks: { restore: 'NOT_CHECKED' },
    });
    expect(target.indices.size).toBe(1);
    Object.assign(target, { intercept: undefined, fates: {} });
    skip(HOUR);
    expect(await invoke(target, table)).toMatchObject({ status: 'OK', details: { drill: { passed: true } } });
    expect([restoresOn(target), target.indices.size]).toEqual([['orders'], 0]);
  });

  it('deletes a failed copy at once, and remembers why while the others are still restoring', async () => {
    const [target, table] = [await startScratchCluster(['orders', 'users']), newTable()];
    makeSlow(target);
    target.fates.users = LOST_FILE;
    await invoke(target, table);
    expect([...target.indices.values()].map(({ source }) => source)).toEqual(['orders']);
    skip(6 * HOUR);
    expect((await invoke(target, table)).ids).toEqual(['restore_failed', 'restore_timed_out']);
    expect(restoresOn(target)).toHaveLength(2);
  });

  it('gives up at its time limit, and without a table at the end of the invocation', async () => {
    const [target, table] = [await startScratchCluster(), newTable()];
    makeSlow(target);
    await invoke(target, table);
    skip(6 * HOUR);
    expect((await invoke(target, table)).ids).toEqual(['restore_timed_out']);
    expect((await invoke(target, { ...newTable(), durable: false })).ids).toEqual(['restore_timed_out']);
    expect(target.indices.size).toBe(0);
  });

  it("neither restores over nor deletes someone's index that took a copy's name in the meantime", async () => {
    const [target, table] = [await startScratchCluster(), newTable()];
    makeSlow(target);
    await invoke(target, table);
    const [name] = target.indices.keys();
    Object.assign(target, { intercept: undefined, indices: new Map([[name, { settings: {} }]]) });
    skip(HOUR);
    expect((await invoke(target, table)).ids).toEqual(['target_cannot_restore']);
    expect([restoresOn(target).length, [...target.indices.keys()]]).toEqual([1, [name]]);
  });

  it('keeps trying to delete a copy without drilling again', async () => {
    const [target, table] = [await startScratchCluster(), newTable()];
    target.intercept = ({ method }) => (method === 'DELETE' ? BROKEN : undefined);
    expect((await invoke(target, table)).ids).toEqual(['cleanup_failed']);
    target.intercept = undefined;
    skip(HOUR);
    expect((await invoke(target, table)).ids).toEqual([]);
    expect([restoresOn(target).length, target.indices.size]).toEqual([1, 0]);
  });

  it('drills once when invoked twice at once', async () => {
    const [target, table] = [await startScratchCluster(), newTable()];
    await Promise.all([invoke(target, table), invoke(target, table)]);
    expect(restoresOn(target)).toEqual(['orders']);
  });

  it.each(['read', 'write'])('is UNKNOWN and restores nothing when it cannot %s its state', async (call) => {
    const target = await startScratchCluster();
    const table = { ...newTable(), [call]: () => Promise.reject(new Error('denied')) };
    expect(await invoke(target, table)).toMatchObject({ status: 'UNKNOWN', ids: ['drill_state_unavailable'] });
    expect(target.requests).toEqual([]);
  });

  it('fits the largest plan and the largest result in one item', async () => {
    const names = Array.from({ length: 200 }, (_, n) => `.ds-${String(n).padEnd(230, 'x')}-000001`);
    const [target, table] = [await startScratchCluster(names), newTable()];
    target.fates = Object.fromEntries(names.map((name) => [name, LOST_FILE]));
    const sizes: number[] = [];
    const write = (key, value, expected) => {
      sizes.push(JSON.stringify(value).length);
      return table.write(key, value, expected);
    };
    await invoke(target, { ...table, write }, { index: '*' });
    skip(DAY);
    await invoke(target, { ...table, write }, { index: '*' });
    expect(restoresOn(target)).toHaveLength(400);
    expect(Math.max(...sizes)).toBeLessThan(MAX_STATE_BYTES);
  });

  it('passes and leaves nothing behind, whichever step the invocation before was killed at', async () => {
    const target = await startScratchCluster(['orders', 'users']);
    let killedAfter = 0;
    for (let wasKilled = true; wasKilled; killedAfter++) {
      const table = newTable();
      wasKilled = await invokeAndKill(target, table, killedAfter);
      skip(HOUR);
      expect(await invoke(target, table), `after step ${killedAfter}`).toMatchObject({
        status: 'OK',
        details: { drill: { passed: true } },
      });
      expect(target.indices.size, `after step ${killedAfter}`).toBe(0);
    }
    expect(killedAfter).toBeGreaterThan(20);
  });
});

/** After that many requests and writes, nothing that the invocation does has any effect. Tells whether it came to that. */
function invokeAndKill(target: ScratchCluster, table, steps: number): Promise<boolean> {
  const token = `doomed-${steps}`;
  return new Promise((resolve) => {
    let left = steps;
    const isDead = () => {
      if (--left < 0) resolve(true);
      return left < 0;
    };
    target.intercept = ({ headers: { authorization } }) => {
      if (authorization === undefined) return undefined;
      return authorization !== `Bearer ${token}` || isDead() ? BROKEN : undefined;
    };
    const write = (...args) => (isDead() ? new Promise(() => {}) : table.write(...args));
    void invoke(target, { ...table, write }, {}, { bearerToken: token }).then(() => resolve(false));
  });
}
