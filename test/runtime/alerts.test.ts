import { describe, expect, it } from 'vitest';
import { refuse } from '../support/aws/index.js';
import { apiError, forbidden, NOW } from '../support/check.js';
import { addPolicy, addSnapshot, DAY, HOUR, MINUTE } from '../support/cluster/index.js';
import { startInProcess } from '../support/in-process.js';
import { startFunction } from '../support/invoke.js';
import { deployWatchdog, securedCluster } from '../support/watchdog.js';

/** A cluster with hourly snapshots by cron, whose storage a test can break, and a function with the state table. */
async function watchdog(start = startInProcess) {
  const state = securedCluster({ now: NOW, policies: [] });
  const deployed = await deployWatchdog(state, { STATE_TABLE: 'state', ES_SKIP: 'size' }, { start });
  addSnapshot(state, { ago: HOUR });
  return {
    ...deployed,
    storage(storage) {
      state.repositories[0].storage = storage;
    },
    /** Lets time pass, runs, and gives the kind and verdict of each alert. */
    async after(ms = 15 * MINUTE) {
      state.now += ms;
      addSnapshot(state, { ago: HOUR });
      const result = await deployed.run();
      return { ...result, sent: result.alerts.map(({ json }) => `${json.alert} ${json.label}`) };
    },
  };
}

describe('with the state table', () => {
  it('alerts when the findings change, reminds daily, and sends one recovery', async () => {
    const { after, storage } = await watchdog();
    expect((await after()).sent).toEqual([]);
    storage('unwritable');
    expect((await after()).sent).toEqual(['problem CRITICAL']);
    expect((await after(23 * HOUR)).sent).toEqual([]);
    expect((await after(HOUR)).sent).toEqual(['reminder CRITICAL']);
    expect((await after()).sent).toEqual([]);
    storage('disabled');
    expect((await after()).sent).toEqual(['problem CRITICAL']);
    storage('healthy');
    const recovery = await after();
    expect(recovery.sent).toEqual(['recovery OK']);
    expect(recovery.alerts[0].subject).toBe('prod: Recovered (OK)');
    expect((await after(2 * DAY)).sent).toEqual([]);
  });

  it('sends one alert for overlapping runs, even when all read the item before any writes it', async () => {
    const { aws, storage, startInstance } = await watchdog(startFunction);
    storage('unwritable');
    const instances = await Promise.all([startInstance(), startInstance(), startInstance()]);
    const waiting = [];
    aws.intercept = async ({ action }) => {
      if (action !== 'dynamodb:PutItem' || waiting.length === instances.length) return;
      await new Promise(
        (release) => waiting.push(release) === instances.length && waiting.forEach((each) => void each()),
      );
    };
    const results = await Promise.all(instances.map((instance) => instance.invoke({ now: NOW })));
    expect(results.map(({ error }) => error)).toEqual([undefined, undefined, undefined]);
    expect(aws.alerts).toHaveLength(1);
  });

  it('sends a failed alert or recovery again on the next run', async () => {
    const { after, storage, aws } = await watchdog();
    for (const [condition, expected] of [
      ['unwritable', 'problem CRITICAL'],
      ['healthy', 'recovery OK'],
    ]) {
      storage(condition);
      aws.intercept = (call, response) =>
        call.action === 'sns:Publish' && refuse(call, response, 403, 'AuthorizationError', 'No');
      expect((await after()).error).toContain('The alert was not published');
      aws.intercept = undefined;
      expect((await after(1000)).sent).toEqual([expected]);
    }
  });

  it.each([
    ['a recovery', ['unwritable', 'healthy', 'unwritable'], 'problem CRITICAL'],
    ['an alert', ['healthy', 'unwritable', 'healthy'], 'recovery OK'],
  ])('tells of the next change although the write after %s failed', async (_, [first, second, third], expected) => {
    const { after, storage, aws } = await watchdog();
    storage(first);
    await after();
    storage(second);
    aws.intercept = (call, response) =>
      aws.alerts.length > 0 && call.action === 'dynamodb:PutItem' && refuse(call, response, 403, 'AccessDenied', 'No');
    expect((await after()).sent).toHaveLength(1);
    aws.intercept = undefined;
    storage(third);
    expect([(await after()).sent, (await after()).sent]).toEqual([[expected], []]);
  });

  it("publishes again when the topic's key is throttled", async () => {
    const { after, storage, aws } = await watchdog();
    storage('unwritable');
    let refusals = 2;
    aws.intercept = (call, response) =>
      call.action === 'sns:Publish' && refusals-- > 0 && refuse(call, response, 400, 'KMSThrottling', 'Slow down');
    expect((await after()).sent).toEqual(['problem CRITICAL']);
  });

  it('alerts anyway, and does not throw, while the table is down', async () => {
    const { after, storage, aws } = await watchdog();
    storage('unwritable');
    await after();
    aws.intercept = (call, response) =>
      call.action.startsWith('dynamodb') && refuse(call, response, 400, 'ResourceNotFoundException', 'No table');
    const { sent, error, metrics, log } = await after();
    expect([sent, error, metrics.Critical]).toEqual([['problem CRITICAL'], undefined, 1]);
    expect(log).toContain('The state table cannot be used');
  });

  it('does not follow newer news with that of a late run', async () => {
    const { after, storage } = await watchdog();
    storage('unwritable');
    await after();
    storage('healthy');
    expect((await after(-MINUTE)).sent).toEqual([]);
  });

  it('keeps an incident open until a run has seen its cause fixed', async () => {
    const { after, storage, cluster } = await watchdog();
    const critical = async (ending?: string, reply?) => {
      cluster.intercept = ({ path }) => (ending !== undefined && path.endsWith(ending) ? reply : undefined);
      return (await after()).metrics.Critical;
    };
    storage('unwritable');
    expect(await critical()).toBe(1);
    expect(await critical('', { status: 504, body: '' })).toBeUndefined();
    expect(await critical('_verify', apiError(500, ['node_closed_exception', 'closing']))).toBeUndefined();
    storage('healthy');
    expect(await critical('_slm/policy', forbidden('cluster:admin/slm/get'))).toBe(0);
  });

  it('keeps open what only the policies could show, while they cannot be read', async () => {
    const { after, cluster } = await watchdog();
    addPolicy(cluster.state, { repository: 'gone', runs: 0 });
    expect((await after()).metrics.Critical).toBe(1);
    cluster.intercept = ({ path }) => path === '/_slm/policy' && apiError(500, ['exception', 'oops']);
    expect((await after()).metrics).not.toHaveProperty('Critical');
  });

  it('sends no recovery while _verify is only held up by a snapshot', async () => {
    const { after, storage, cluster } = await watchdog();
    storage('unwritable');
    await after();
    addSnapshot(cluster.state, { state: 'IN_PROGRESS', ago: MINUTE });
    cluster.intercept = ({ path }) => path.endsWith('_verify') && { status: 504, body: '' };
    expect(await after()).toMatchObject({ report: { label: 'OK' }, sent: [] });
    cluster.intercept = undefined;
    expect((await after()).sent).toEqual([]);
  });

  it('quotes the last storage audit when the cluster cannot be reached', async () => {
    const { after, aws, cluster } = await watchdog();
    const audit = {
      version: 1,
      auditedAt: NOW - HOUR,
      restorePoint: { repository: 's3://bucket/prod', snapshot: 'nightly-7', startedAt: NOW - 9 * HOUR },
    };
    aws.items.set('last-audit#prod', {
      id: { S: 'last-audit#prod' },
      revision: { N: '1' },
      value: { S: JSON.stringify(audit) },
    });
    await cluster.stop();
    expect((await after()).alerts[0].text).toContain(
      'audit of 2026-06-12 14:20 UTC saw a whole snapshot in s3://bucket/prod: nightly-7, started 2026-06-12 06:20 UTC',
    );
  });

  // These are the items of format version 1, which every later release must open.
  it('reads the items that it has stored', async () => {
    const { run, aws, cluster } = await watchdog();
    const put = (id: string, value: object) =>
      aws.items.set(id, { id: { S: id }, revision: { N: '7' }, value: { S: JSON.stringify(value) } });
    put('check-alerts#prod', {
      version: 1,
      sent: { fingerprint: 'abc', at: NOW - HOUR },
      open: [{ check: 'verify', subject: 'backups' }],
    });
    const location = '["fs","default",true,["mnt","snapshots","backups"]]';
    const size = {
      uuid: 'u',
      largest: [['orders', 9e6]],
      samples: [3, 2, 1].map((days) => [NOW - days * DAY, 9e6]),
      steps: [],
    };
    put('check#prod', {
      version: 1,
      verified: [['backups', { at: NOW - HOUR, location }]],
      starts: [],
      sizes: [['backups/', size]],
    });
    const { report } = await run({ environment: { ES_VERIFY_EVERY: '6h', ES_SKIP: '' } });
    expect(cluster.requests.filter(({ method }) => method === 'POST')).toEqual([]);
    expect(report.findings[0].message).toContain('orders shrank');
    expect(JSON.parse(aws.items.get('check-alerts#prod').value.S)).toMatchObject({ version: 1, open: [] });
  });
});
