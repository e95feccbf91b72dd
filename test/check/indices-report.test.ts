import { describe, expect, it } from 'vitest';
import { keepDamagedSnapshots } from '../../lambda/audit/memory.js';
import { damagedSnapshotsItem, lastAuditItem } from '../../lambda/recovery-points/audit-records.js';
import { State } from '../../lambda/state/state.js';
import { check, durableStore, NOW, verdicts } from '../support/check.js';
import { addIndex, addPolicy, DAY, HOUR } from '../support/cluster/index.js';
import { addJob, cronCluster, notesLastSaved } from './jobs.js';

describe('the report', () => {
  it('says what is protected and what would be lost', async () => {
    const state = notesLastSaved(9 * DAY);
    addIndex(state, { name: '.ds-logs-000001', dataStream: 'logs' });
    addIndex(state, { name: 'new', createdAt: NOW - HOUR });
    addIndex(state, { name: 'shut', closed: true });
    const report = await check(state, { listIndices: true });
    expect(report.protection).toBe(
      '1 of 5 indices protected. Oldest recovery point: 9 days ago (notes). Late: notes. In no snapshot: data stream logs. Not yet due: 1. Left out: 1.',
    );
    expect(report.details.recoveryPoints).toMatchObject({
      ...{
        indices: 5,
        protected: 1,
        unprotected: 2,
        pending: 1,
        leftOut: 1,
        unknown: 0,
        late: ['notes'],
        unsaved: ['logs'],
      },
      oldest: {
        index: 'notes',
        repository: 'backups',
        snapshot: 'notes-2026-06-03t15:20:00',
        ageSeconds: expect.closeTo(9 * 86_400, -1),
      },
    });
    expect(report.measurements.slice(-2).map(({ value }) => Math.round(value / 10))).toEqual([0, 77_760]);
    expect(report.measurements.at(-2).value).toBe(2);
    expect(report.tables.at(-1).rows.map(({ status = '-', cells }) => [status, ...cells].join('|'))).toEqual([
      'WARNING|.ds-logs-000001|unsaved||',
      '-|new|pending||',
      'WARNING|notes|late|backups/notes-2026-06-03t15:20:00|9 days ago',
      'OK|orders|protected|backups/cron-2026-06-12t12:20:00|3 h ago',
      '-|shut|closed||',
    ]);
  });

  it('lists the newest snapshot of each index, not just one that is fresh enough', async () => {
    const state = cronCluster({}, 'notes');
    addPolicy(state, { lastRunAgo: 20 * HOUR });
    addJob(state, { indices: ['notes'], lastRunAgo: 5 * HOUR });
    addJob(state, { prefix: 'hourly', every: HOUR, lastRunAgo: HOUR });
    expect((await check(state, { listIndices: true })).protection).toContain('Oldest recovery point: 5 h ago (notes)');
  });

  it('never calls a snapshot that the audit found damaged the last good backup', async () => {
    const state = notesLastSaved(4 * HOUR);
    const store = durableStore();
    const uuids = state.repositories[0].snapshots.toSorted((a, b) => b.startedAt - a.startedAt).map(({ uuid }) => uuid);
    const lastGoodAfter = async (damaged: string[], whole: string[] = []) => {
      await keepDamagedSnapshots(new State(store), 'test', { damaged, whole });
      const report = await check(state, { store });
      expect(verdicts(report)).toEqual([]);
      return report.lastGoodBackup && (NOW - report.lastGoodBackup.startedAt) / HOUR;
    };
    expect([await lastGoodAfter([uuids[0]]), await lastGoodAfter([uuids[1]]), await lastGoodAfter(uuids)]).toEqual([
      4,
      27,
      undefined,
    ]);
    expect(await lastGoodAfter([], [uuids[0]])).toBe(3);
    expect(await new State(store).read(damagedSnapshotsItem('other'))).toEqual({ uuids: [] });
  });

  it("keeps the audit's records under their keys, and writes them only when they change", async () => {
    const store = durableStore();
    const restorePoint = { repository: 'r', snapshot: 's', startedAt: 1 };
    await new State(store).write(lastAuditItem('prod'), { auditedAt: 2, restorePoint });
    const damaged = Array.from({ length: 2001 }, (_, nth) => `u${nth}`);
    for (let run = 0; run < 2; run++) await keepDamagedSnapshots(new State(store), 'prod', { damaged, whole: [] });
    expect(await store.read('audit-damaged#prod')).toEqual({
      revision: 1,
      value: { version: 1, uuids: damaged.slice(0, 2000) },
    });
    expect([(await store.read('last-audit#prod')).value, await new State(store).read(lastAuditItem('other'))]).toEqual([
      { version: 1, auditedAt: 2, restorePoint },
      undefined,
    ]);
    expect(await store.read('last-audit#prod')).toBeDefined();
  });
});
