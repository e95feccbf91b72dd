import { describe, expect, it } from 'vitest';
import { NOW, PRODUCTS } from '../support/check.js';
import { addIndex, addPolicy, addRepository, addSnapshot, DAY, HOUR, MINUTE, named } from '../support/cluster/index.js';
import { dayOf, ORDERED_NAMES, randomWord, TIER_SNAPSHOTS } from '../support/namings.js';
import { run } from './field-runs.js';
import { addDailyIndices, addJob, cronCluster, mountFrom, TODAY } from './jobs.js';

describe.each(['Elasticsearch 8.19', 'OpenSearch 2.19'])(
  'several jobs, and data that a fresh snapshot does not hold, on %s',
  (name) => {
    const cluster = (...indices: string[]) => cronCluster(PRODUCTS[name], ...indices);
    const TOO_OLD = 'CRITICAL snapshot_too_old backups';

    it.each(['ism', 'dlm'])(
      'a tier snapshot of %s makes no repository fresh, and no other one a leftover',
      async (tool) => {
        const state = cluster();
        addJob(state, { lastRunAgo: 6 * DAY });
        addSnapshot(state, TIER_SNAPSHOTS[tool]('logs-1', NOW - HOUR));
        expect((await run(state)).verdicts).toEqual([TOO_OLD]);
        addRepository(state, { name: 'archive', snapshots: [state.repositories[0].snapshots.pop()] });
        expect(await run(state)).toMatchObject({
          verdicts: [TOO_OLD],
          repositories: [{ setAside: 'only tier snapshots' }, {}],
        });
      },
    );

    it.each(['a job for .kibana_1', 'a policy for the state'])(
      '%s does not hide that the job for orders stopped',
      async (other) => {
        const state = cluster('.kibana_1');
        addJob(state, { lastRunAgo: 10 * DAY });
        if (other.includes('job')) addJob(state, { prefix: 'kibana', indices: ['.kibana_1'] });
        else addPolicy(state, { config: { indices: '-*' } });
        const result = await run(state);
        expect(result.verdicts[0]).toBe(TOO_OLD);
        expect(result.headline).toMatch(/active index \(orders\).* started 10 days ago/);
        expect(result.lastGoodBackup.snapshot).toMatch(/^cron-/);
      },
    );

    it('one of three hourly jobs has stopped, and its index is required', async () => {
      const state = cluster('users', 'notes');
      for (const [index, hours] of Object.entries({ orders: 12, users: 0.5, notes: 0.5 })) {
        const naming = (time) => `hourly-${new Date(time).toISOString().slice(0, 16).toLowerCase()}-${index}`;
        addJob(state, { naming, indices: [index], every: HOUR, runs: 48, lastRunAgo: hours * HOUR });
      }
      const result = await run(state, ['--crit-age', '3h', '--require-index', 'orders']);
      expect(result.verdicts).toEqual(['CRITICAL required_index_not_covered orders']);
      expect(result.headline).toContain('last saved 12 h ago');
    });

    it('a backup in six parts is OK, also while part 3 is running', async () => {
      const state = cluster('p2', 'p3', 'p4', 'p5', 'p6');
      const take = (counter: number, part: number, options) =>
        addSnapshot(state, {
          name: `app_${counter}_part_${part}_of_6`,
          indices: [state.indices[part - 1].name],
          ...options,
        });
      for (let counter = 1; counter <= 12; counter++)
        for (let part = 1; part <= 6; part++)
          take(counter, part, { ago: (13 - counter) * DAY + (4 - part) * 10 * MINUTE });
      const required = ['--require-index', '*'];
      expect((await run(state, required)).verdicts).toEqual([]);
      for (const part of [1, 2, 3])
        take(13, part, { ago: (4 - part) * 10 * MINUTE, state: part === 3 ? 'IN_PROGRESS' : 'SUCCESS' });
      const result = await run(state, required);
      expect(result.verdicts).toEqual([]);
      expect(result.server.snapshotReads.backups).toBeLessThanOrEqual(16);
    });

    it('a PARTIAL snapshot of orders is a WARNING, although another job succeeded after it', async () => {
      const state = cluster('notes');
      addJob(state, { lastRunAgo: 20 * HOUR });
      addSnapshot(state, { name: 'tonight', indices: ['orders'], ago: 2 * HOUR, state: 'PARTIAL' });
      addJob(state, { prefix: 'notes', indices: ['notes'], lastRunAgo: HOUR });
      const result = await run(state);
      expect(result.verdicts).toEqual(['WARNING snapshot_incomplete backups']);
      expect(result.headline).toContain('The newest snapshot of orders, tonight, is PARTIAL');
    });

    it("a job that saves only yesterday's index is OK, and a skipped night names that day alone", async () => {
      const state = Object.assign(cluster(), { indices: [] });
      for (const { name, createdAt } of addDailyIndices(state, 10).slice(0, -1))
        addSnapshot(state, { name: `snap-${name}`, indices: [name], startedAt: createdAt + DAY + HOUR });
      expect((await run(state)).verdicts).toEqual([]);
      const [{ indices }] = state.repositories[0].snapshots.splice(3, 1);
      expect(await run(state)).toMatchObject({
        verdicts: ['WARNING index_not_covered'],
        headline: `Found in no snapshot: ${indices}.`,
      });
    });

    it("a policy's dead pattern is CRITICAL, and is shown", async () => {
      const state = Object.assign(cluster(), { indices: [] });
      for (const index of ['orders_2', '.kibana_1']) addIndex(state, { name: index });
      addPolicy(state, { config: { indices: 'orders_1,.kibana*' } });
      const result = await run(state);
      expect(result.verdicts).toEqual(['CRITICAL index_not_covered']);
      expect(result.headline).toContain('orders_2. The pattern "orders_1" of policy nightly matches nothing');
    });

    it("another cluster's fresh repository is CRITICAL", async () => {
      const state = cluster();
      addJob(state, { indices: ['theirs'] });
      const result = await run(state);
      expect(result.verdicts).toEqual(['CRITICAL index_not_covered']);
      expect(result.findings[0].nextStep).toContain("this cluster's own");
    });

    it('a closed index in no snapshot is a notice, and CRITICAL if required', async () => {
      const state = cluster();
      addIndex(state, { name: 'ledger-2025', closed: true });
      addJob(state);
      expect((await run(state)).verdicts).toEqual(['NOTICE closed_index_not_covered']);
      expect((await run(state, ['--require-index', 'ledger-*'])).verdicts).toEqual([
        'CRITICAL required_index_not_covered ledger-*',
      ]);
    });

    it('muting a broken repository does not pass a required index', async () => {
      const state = cluster('ledger');
      addJob(state);
      addRepository(state, { name: 'second', storage: 'unlistable' });
      const mutes = 'repository_unreadable,verify_failed,required_index_not_covered:ledger';
      const result = await run(state, ['--require-index', 'ledger', '--mute', mutes]);
      expect(result).toMatchObject({ label: 'UNKNOWN', messages: [expect.stringContaining('"ledger" requires')] });
    });

    it.each([
      ['was deleted', (frozen) => frozen.snapshots.shift()],
      ['was emptied', (frozen) => Object.assign(frozen, { storage: 'emptied' })],
      ['was repointed', (frozen) => Object.assign(frozen.snapshots[0], { uuid: 'another' })],
      ['was unregistered', (frozen) => Object.assign(frozen, { name: 'renamed' })],
    ])('a mounted index is CRITICAL when its snapshot or repository %s', async (_, loseIt) => {
      const state = cluster();
      addRepository(state, { name: 'frozen', settings: { readonly: 'true' } });
      mountFrom(state, 'frozen', 'logs-1');
      addJob(state, { indices: ['orders', 'partial-logs-1'] });
      expect((await run(state)).verdicts).toEqual([]);
      loseIt(named(state.repositories, 'frozen'));
      const result = await run(state);
      expect(result.verdicts).toEqual(['CRITICAL mounted_snapshot_lost frozen']);
      expect(result.headline).toContain('Index partial-logs-1 is mounted');
    });

    it('a clone is no fresh backup, but a job that always sends empty metadata is', async () => {
      const state = cluster();
      addJob(state, { lastRunAgo: 5 * DAY });
      addSnapshot(state, {
        name: ORDERED_NAMES['ISO time'](NOW - HOUR, 0).replace('backup', 'cron'),
        ago: HOUR,
        isClone: true,
      });
      expect((await run(state)).verdicts).toEqual([TOO_OLD]);
      addJob(state, { prefix: 'client', metadata: {} });
      expect((await run(state)).verdicts).toEqual([]);
    });

    it('a snapshot from next year counts for nothing, and points at the clock', async () => {
      const state = cluster();
      addJob(state, { lastRunAgo: 30 * DAY });
      addSnapshot(state, { ago: -365 * DAY });
      const result = await run(state);
      expect(result.verdicts).toEqual([TOO_OLD, 'WARNING snapshot_in_future backups']);
      expect(result.messages[1]).toContain('a clock');
    });

    it('names that carry the date of five days ago are OK', async () => {
      const state = cluster();
      addJob(state, { naming: (time) => `logs-${dayOf(time - 5 * DAY)}`, runs: 30 });
      addSnapshot(state, { name: `logs-${dayOf(NOW - 3 * DAY)}`, ago: 3 * DAY });
      expect((await run(state)).verdicts).toEqual([]);
    });

    it.each([
      [
        'snap-<ddMMyyyyHH>',
        (time) => `snap-${dayOf(time).split('.').reverse().join('')}${new Date(time).toISOString().slice(11, 13)}`,
      ],
      ['<date>-orders-prod-eu', (time) => `${dayOf(time)}-orders-prod-eu`],
    ])('names like %s are OK', async (_, naming) => {
      const state = cluster();
      addJob(state, { naming, runs: 40 });
      expect((await run(state)).verdicts).toEqual([]);
    });

    it('the newest of two PARTIAL snapshots of one day is found', async () => {
      const state = cluster();
      const naming = (time) => `snap-${dayOf(time)}-${randomWord(time)}`;
      addJob(state, { naming, every: 2 * HOUR, runs: 40 });
      for (const ago of [HOUR, 6 * HOUR]) addSnapshot(state, { name: naming(NOW - ago), ago, state: 'PARTIAL' });
      const result = await run(state);
      expect(result.verdicts).toEqual(['WARNING snapshot_incomplete backups']);
      expect(result.headline).toContain(naming(NOW - HOUR));
    });

    it('a new repository each week is OK with leftovers muted, until the job stops', async () => {
      const state = Object.assign(cluster(), { repositories: [] });
      for (const [week, lastRunAgo, runs] of [
        [1, 8 * DAY + 3 * HOUR, 7],
        [2, 27 * HOUR, 7],
        [3, 3 * HOUR, 1],
      ])
        addJob(state, { repository: addRepository(state, { name: `week-${week}` }).name, lastRunAgo, runs });
      const muted = ['--mute', 'repository_leftover'];
      expect((await run(state, muted)).label).toBe('OK');
      state.now += 3 * DAY;
      expect((await run(state, muted)).messages).toEqual([expect.stringMatching(/in week-3, .* started 3.1 days ago/)]);
    });

    describe('what stays OK', () => {
      const everything = (state) => state.indices.map((index) => index.name);

      it('an alias that rolled over to a dated index four days ago', async () => {
        const state = Object.assign(cluster(), { indices: [] });
        addIndex(state, { name: `logs-${dayOf(NOW - 30 * DAY)}-000001`, createdAt: NOW - 30 * DAY });
        addJob(state, { indices: everything(state), lastRunAgo: 4 * DAY + 3 * HOUR });
        addIndex(state, { name: `logs-${dayOf(NOW - 4 * DAY)}-000002`, createdAt: NOW - 4 * DAY, aliases: ['logs'] });
        addJob(state, { indices: everything(state).slice(1), runs: 4 });
        expect(await run(state)).toMatchObject({ verdicts: [], recoveryPoints: { protected: 2 } });
      });

      it('daily indices with no ingest for three days', async () => {
        const state = Object.assign(cluster(), { indices: [] });
        addDailyIndices(state, 10, TODAY - 3 * DAY);
        addJob(state, { indices: everything(state) });
        expect((await run(state)).verdicts).toEqual([]);
      });

      it("a nightly full job beside an hourly one, with today's index not yet saved", async () => {
        const state = cluster();
        addDailyIndices(state, 5);
        addJob(state, { indices: everything(state).slice(0, -1), lastRunAgo: NOW - TODAY + HOUR });
        addJob(state, { prefix: 'hourly', every: HOUR, runs: 100, lastRunAgo: 10 * MINUTE });
        expect(await run(state)).toMatchObject({ verdicts: [], recoveryPoints: { protected: 5, pending: 1 } });
      });

      it('a required index that is newer than the last snapshot, or saved by a weekly policy', async () => {
        const state = cluster('archive');
        addPolicy(state, { config: { indices: 'orders*' }, every: HOUR });
        addPolicy(state, { name: 'weekly', config: { indices: 'archive' }, every: 7 * DAY, lastRunAgo: 5 * DAY });
        addIndex(state, { name: 'orders-2', createdAt: NOW - MINUTE });
        expect(
          (await run(state, ['--require-index', 'archive,orders*', '--warn-age', '2', '--crit-age', '4'])).verdicts,
        ).toEqual([]);
      });
    });
  },
);
