import { describe, expect, it } from 'vitest';
import { addIndex, addRepository, addSnapshot, DAY, HOUR } from '../support/cluster/index.js';
import { apiError } from '../support/cluster/reply.js';
import { drill } from './support/run.js';
import { LOST_FILE, startScratchCluster } from './support/scratch-cluster.js';
import { newTable } from './support/table.js';

const BROKEN = apiError(500, { type: 'exception', reason: 'broken' }).reply;
const copiesOf = ({ details }) =>
  details.drill.indices.map(({ index, snapshot }) => `${index} from ${snapshot}`).sort();

/** `first` is three hours old and holds `orders` and `logs`. */
async function sharedRepository(product = {}) {
  const target = await startScratchCluster(['orders', 'logs'], product);
  for (const name of ['gone', 'archive']) addIndex(target.state, { name });
  addSnapshot(target.state, { name: 'ancient', indices: ['gone', 'orders'], ago: 90 * DAY });
  addSnapshot(target.state, { name: 'monthly', indices: ['archive'], ago: 20 * DAY, metadata: { policy: 'monthly' } });
  addSnapshot(target.state, { name: 'later', indices: ['logs'], ago: HOUR });
  return target;
}

describe.each([{}, { version: '7.10.2' }, { product: 'opensearch' }])('the indices of a drill on %o', (product) => {
  it.each([
    [{}, ['archive from monthly', 'logs from later', 'orders from first']],
    [{ all: true }, ['archive from monthly', 'gone from ancient', 'logs from later', 'orders from first']],
    [{ index: 'gone' }, ['gone from ancient']],
    [{ slmPolicy: 'monthly' }, ['archive from monthly']],
    [{ snapshot: 'ancient' }, ['gone from ancient', 'orders from ancient']],
  ])('with %j come from their recovery points', async (options, copies) => {
    const target = await sharedRepository(product);

    const report = await drill(target, options);

    expect([report.status, copiesOf(report)]).toEqual(['OK', copies]);
    const sent = target.requests.filter(({ path }) => path.endsWith('_restore'));
    expect(sent.map(({ path, body }) => `${body.indices} from ${path.split('/')[3]}`).sort()).toEqual(copies);
  });
});

it('the sample takes every index in turn, and each drill lists what it left', async () => {
  const [target, store] = [await sharedRepository(), newTable()];
  const reports = [];
  for (let drills = 0; drills < 3; drills++) reports.push(await drill(target, { maxIndices: 1 }, { store }));

  expect(reports.flatMap(copiesOf).sort()).toEqual(['archive from monthly', 'logs from later', 'orders from first']);
  expect(reports[0].headline).toMatch(/^Restored a sample of 1 of 3 indices/);
  const listed = reports[0].notChecked.flatMap(({ subject }) => subject?.split(', ') ?? []);
  expect([...listed, reports[0].details.drill.indices[0].index].sort()).toEqual(['archive', 'gone', 'logs', 'orders']);
});

it('with more snapshots than it reads, it still finds a rare job, and says what it did not read', async () => {
  const target = await startScratchCluster(['logs'], { product: 'opensearch' });
  addIndex(target.state, { name: 'archive' });
  const stamp = (ago: number) => new Date(target.state.now - ago).toISOString().slice(0, 13).toLowerCase();
  for (let hours = 4; hours < 1100; hours++)
    addSnapshot(target.state, { name: `hourly-${stamp(hours * HOUR)}`, indices: ['logs'], ago: hours * HOUR });
  for (const ago of [60 * DAY, 120 * DAY])
    addSnapshot(target.state, {
      name: `rare-${stamp(ago)}`,
      indices: ['archive'],
      ago,
      metadata: { sm_policy: 'rare' },
    });

  const report = await drill(target);

  expect(copiesOf(report)).toEqual([`archive from rare-${stamp(60 * DAY)}`, 'logs from first']);
  expect(report.notChecked).toContainEqual(expect.objectContaining({ subject: '99 older snapshots' }));
  expect((await drill(target, { index: 'other' })).status).toBe('UNKNOWN');
});

it.each([
  ['monthly', []],
  ['ancient', []],
  ['first', ['restore_failed']],
])('the lost record of %s gives %j', async (name, ids) => {
  const target = await sharedRepository();
  const snapshots = target.state.repositories[0].snapshots;
  Object.assign(
    snapshots.find((snapshot) => snapshot.name === 'first'),
    { startedAt: target.state.now - 3 * DAY },
  );
  snapshots.find((snapshot) => snapshot.name === name).blob = 'missing';

  expect((await drill(target)).ids).toEqual(ids);
});

describe('a failure', () => {
  async function afterFailure() {
    const [target, store] = [await sharedRepository(), newTable()];
    target.fates.orders = LOST_FILE;
    await drill(target, { index: 'orders' }, { store });
    const next = async (options = {}) => (await drill(target, { maxIndices: 1, ...options }, { store })).status;
    return { target, next, snapshots: target.state.repositories[0].snapshots };
  }

  it('stays while the drill cannot look, or proves something else', async () => {
    const { target, next } = await afterFailure();
    target.intercept = () => BROKEN;
    expect(await next()).toBe('CRITICAL');
    Object.assign(target, { intercept: undefined, fates: {} });
    expect(await next({ snapshot: 'ancient' })).toBe('OK');
    target.fates.orders = 'restoring';
    expect(await next({ giveUpAfter: '0.1s' })).toBe('CRITICAL');
    target.fates = {};
    expect([await next({ index: 'logs' }), await next()]).toEqual(['OK', 'OK']);
  });

  it('stays until the index is in no snapshot, however old or partial', async () => {
    const { target, next, snapshots } = await afterFailure();
    const named = (name: string) => snapshots.find((snapshot) => snapshot.name === name);
    snapshots.splice(snapshots.indexOf(named('first')), 1);
    expect(await next()).toBe('CRITICAL');
    named('ancient').state = 'PARTIAL';
    expect(await next()).toBe('CRITICAL');
    snapshots.splice(snapshots.indexOf(named('ancient')), 1);
    expect(await next()).toBe('OK');
    target.intercept = () => BROKEN;
    expect(await next()).toBe('UNKNOWN');
  });

  it('is let go of when it is muted', async () => {
    const { next } = await afterFailure();
    expect([await next({ mute: 'restore_failed:orders' }), await next({ index: 'logs' })]).toEqual(['OK', 'OK']);
  });
});

it.each([
  ['backups', undefined, 'UNKNOWN'],
  ['other', undefined, 'OK'],
  ['./backups/', ['/mnt'], 'UNKNOWN'],
  ['backups', ['/var/own'], 'OK'],
])('a writable repository at %s, with the roots %j, is %s', async (location, roots, status) => {
  const target = await startScratchCluster();
  addRepository(target.state, { name: 'own', settings: { location } });
  target.intercept = ({ path }) =>
    path === '/_cluster/settings' ? { status: 200, body: { defaults: { 'path.repo': roots } } } : undefined;

  expect((await drill(target)).status).toBe(status);
});

it('says that a copy may stay if its request got no answer and it has not appeared', async () => {
  const target = await startScratchCluster();
  target.intercept = ({ path }) => (path.endsWith('_restore') ? 'drop' : undefined);

  expect((await drill(target, {}, { deadline: Date.now() + 6000 })).ids).toEqual([
    'cluster_unreachable',
    'cleanup_failed',
  ]);
});

it.each([
  [1_000_000, '5s', [], false],
  [1_000_000, '3s', ['restore_too_slow'], false],
  [36e9, '1h', [], true],
  [36e9, '1s', ['restore_too_slow'], false],
])('with a sample of 1 MB in 2 s and %d bytes more, --rto %s gives %j', async (rest, rto, ids, isUntold) => {
  const target = await startScratchCluster(['orders', 'rest']);
  target.state.repositories[0].snapshots[0].sizes = { orders: 1_000_000, rest };

  const report = await drill(target, { index: 'orders', rto });

  expect([report.ids, report.notChecked.some(({ subject }) => subject === 'recovery time')]).toEqual([ids, isUntold]);
  expect(report.details.drill.passed).toBe(true);
});
