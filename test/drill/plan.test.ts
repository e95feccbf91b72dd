import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { isInternal } from '../../lambda/cluster/restore/contents.js';
import { planDrill } from '../../lambda/drill/assess/choose-copies.js';
import { drawSample } from '../../lambda/drill/assess/sample.js';
import { resolveDrillSettings } from '../../lambda/drill/options.js';
import { sumUp } from '../../lambda/drill/rules/copies.js';
import { judgeRoom } from '../../lambda/drill/rules/target.js';
import { fromObject } from '../../lambda/settings/resolve.js';
import { DAY } from '../../lambda/util/duration.js';
import { totalBytes } from '../../lambda/util/sum.js';

const MB = 1024 ** 2;
const newest = { name: 'first', uuid: 'u', startedAt: 0 };
const stored = (name: string, bytes = MB, more = {}) => ({
  name,
  bytes,
  shards: 1,
  snapshot: newest,
  isCurrent: true,
  ...more,
});

function plan(indices, options = {}, now = 0) {
  const settings = resolveDrillSettings(fromObject({ target: 'http://127.0.0.1:9', repo: 'backups', ...options }));
  const backup = { newest, indices, internal: ['.kibana'], older: [], unsized: [], departed: [], unreadSnapshots: 0 };
  const { copies, findings } = planDrill(backup, settings, {
    now,
    lease: { run: '0123456789ab', expiresAt: 1 },
    rotation: { suspects: [] },
  });
  return {
    chosen: copies.map(({ index }) => index).sort(),
    findings: findings.map(({ id, subject }) => `${id}:${subject}`),
  };
}

describe('the sample', () => {
  it('keeps to its limits, and reaches every index within the cap in as many drills as there are indices', () => {
    const property = fc.property(
      fc.array(fc.integer({ min: 1, max: 130 }), { maxLength: 25 }),
      fc.integer({ min: 1, max: 6 }),
      (sizes, maxIndices) => {
        const indices = sizes.map((bytes, n) => stored(`index-${n}`, bytes));
        const seen = new Set();
        let cursor = '8';
        for (const _ of indices) {
          const sample = drawSample(indices, cursor, { maxSize: 100, maxIndices });
          expect(totalBytes(sample.indices)).toBeLessThanOrEqual(100);
          expect(sample.indices.length).toBeLessThanOrEqual(maxIndices);
          for (const index of sample.indices) seen.add(index);
          cursor = sample.nextCursor;
        }
        expect(seen.size).toBe(sizes.filter((bytes) => bytes <= 100).length);
      },
    );
    fc.assert(property, { seed: 7, numRuns: 100 });
  });

  it('moves from day to day with no stored state', () => {
    const indices = Array.from({ length: 10 }, (_, n) => stored(`index-${n}`));
    const weekly = Array.from({ length: 20 }, (_, week) => plan(indices, { maxIndices: 3 }, week * 7 * DAY).chosen);
    expect(new Set(weekly.flat()).size).toBeGreaterThanOrEqual(9);
  });

  it('takes an empty index only where no other has data', () => {
    expect(plan([stored('empty', 249), stored('full')]).chosen).toEqual(['full']);
    expect(plan([stored('of-unknown-size', 0)]).chosen).toEqual([]);
    expect(plan([stored('empty', 249)]).chosen).toEqual(['empty']);
    expect(plan([stored('empty', 249), stored('full')], { maxSize: '2kb' }).findings).toEqual([
      'nothing_to_restore:backups',
    ]);
  });
});

describe('named indices', () => {
  const indices = [stored('orders', 9000 * MB), stored('users'), stored('.ds-logs-000001', MB, { dataStream: 'logs' })];
  it.each([
    [{ index: 'orders' }, ['orders'], []],
    [{ index: ['logs', 'us*'] }, ['.ds-logs-000001', 'users'], []],
    [{ index: '*' }, ['.ds-logs-000001', 'orders', 'users'], []],
    [{ query: { index: 'orders' } }, ['.ds-logs-000001', 'orders', 'users'], []],
    [{ index: ['users', 'ordres'] }, ['users'], ['index_not_in_snapshot:ordres']],
    [{ index: 'users', query: { index: 'gone' } }, ['users'], ['index_not_in_snapshot:gone']],
    [{ index: '.kibana' }, [], ['nothing_to_restore:.kibana']],
  ])('%j chooses %j', (options, chosen, findings) => {
    expect(plan(indices, options)).toEqual({ chosen, findings });
  });

  it('refuses more than one drill can remember', () => {
    const many = Array.from({ length: 201 }, (_, n) => stored(`index-${n}`));
    expect(plan(many, { index: '*' })).toEqual({ chosen: [], findings: ['nothing_to_restore:backups'] });
  });
});

it.each([
  ['orders', false],
  ['.ds-logs-app-2026.01.02-000003', false],
  ['shrink-ab12-.ds-logs-000003', false],
  ['.opendistro_security', true],
  ['.ds-.fleet-actions-results-2026.01.02-000001', true],
  ['partial-.ds-.monitoring-es-8-2026.01.02-000001', true],
  ['es-snapshot-drill-0123456789ab-1', true],
  ['of-a-feature', true],
])('%s is internal: %s', (index, expected) => {
  expect(isInternal(index, { featureIndices: ['of-a-feature'] })).toBe(expected);
});

it('needs room for the whole, and for a shard on one node', () => {
  const lacks = (shards: number, rooms: number[]) =>
    judgeRoom([{ index: 'a', bytes: 100, shards }], rooms, { repo: 'r', optionName: String }).length > 0;
  expect([lacks(2, [50, 50]), lacks(2, [50, 49]), lacks(1, [60, 60]), lacks(1, [])]).toEqual([false, true, true, true]);
});

it('times a restore by the spans in which shards were restoring', () => {
  const span = (startedAt: number, durationMs: number) => ({ copy: 'c', startedAt, durationMs, bytes: 5 });
  expect(sumUp([span(5000, 100), span(1000, 300), span(1100, 100), span(1200, 300)])).toEqual({
    bytes: 20,
    durationMs: 600,
  });
});
