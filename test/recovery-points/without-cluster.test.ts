import { describe, expect, it } from 'vitest';
import { Holdings, misdatedAmong } from '../../lambda/recovery-points/without-cluster.js';
import { DAY } from '../../lambda/util/duration.js';

const NOW = 100 * DAY;
/** A ? marks one that looks like a clone, a ! a sure clone, and a + one from the future. */
const snapshotOf = (name: string) => ({
  name,
  isClone: { '?': 'maybe', '!': 'yes' }[name.at(-1)] ?? 'no',
  startedAt: name.endsWith('+') ? NOW + DAY : NOW,
});

it.each([
  ['a sure clone', 'a b!', 'b!'],
  ['a look-alike among ordinary ones', 'a b c?', 'c?'],
  ['look-alikes where only half of the others are', 'a b? c?', 'b? c?'],
  ['no look-alike where most of the others are', 'a b? c? d?', ''],
  ["no look-alike where it is a job's habit", 'a b c d e n1? n2? n3?', ''],
  ['no look-alike that stands alone', 'a?', ''],
  ['one from the future', 'a b+', 'b+'],
  ['none where all are from the future', 'a+ b+', ''],
])('passes over %s', (_, names, expected) => {
  const misdated = misdatedAmong(names.split(' ').map(snapshotOf), NOW);
  expect([...misdated].map(({ name }) => name).join(' ')).toBe(expected);
});

/** Newest first. Each is a good snapshot of today unless it says otherwise. */
function holdingsOf(...written) {
  const snapshots = written.map(({ name, daysOld = 0, ...rest }) => ({
    name,
    uuid: name,
    state: 'SUCCESS',
    good: true,
    startedAt: NOW - daysOld * DAY,
    ...rest,
  }));
  const uuidsByIndex = new Map();
  for (const { uuid, indices } of snapshots.toReversed())
    for (const index of indices) uuidsByIndex.set(index, [...(uuidsByIndex.get(index) ?? []), uuid]);
  return new Holdings(snapshots, uuidsByIndex);
}

describe("an index's holders, with a newer snapshot before a good one", () => {
  const partial = { good: false, state: 'PARTIAL' };
  const unread = { good: false, obstacle: {} };

  it.each([
    ['a good one comes first', {}, 'newer older'],
    ['one that could not be read may be good', unread, 'newer older'],
    ['so may one whose state is not known either', { ...unread, state: undefined }, 'newer older'],
    ['a clone is a last resort', { good: false }, 'older newer'],
    ['so is a partial one that could not be read', { ...unread, ...partial }, 'older newer'],
    ['so is a partial one that failed elsewhere', { ...partial, failedShards: [{ index: 'b' }] }, 'older newer'],
    ['a partial one that failed here is none', { ...partial, failedShards: [{ index: 'a' }, { index: 'b' }] }, 'older'],
    ['a failed one is none', { good: false, state: 'FAILED' }, 'older'],
  ])('%s', (_, newer, expected) => {
    const holdings = holdingsOf({ name: 'newer', indices: ['a'], ...newer }, { name: 'older', indices: ['a'] });
    expect(holdings.holdersOf('a').map(({ name }) => name)).toEqual(expected.split(' '));
  });
});

it('gives each index its own recovery point, and leaves out one that has none', () => {
  const holdings = holdingsOf({ name: 'newer', indices: ['a'] }, { name: 'older', indices: ['a', 'b'] });
  const points = [...holdings.recoveryPointsOf(['a', 'b', 'c'])].map(([index, { name }]) => `${index} in ${name}`);
  expect(points).toEqual(['a in newer', 'b in older']);
});

describe('the current indices', () => {
  it("are those of the last 8 days of backups, and of each policy's newest", () => {
    const holdings = holdingsOf(
      { name: 'clone', indices: ['cloned'], good: false },
      { name: 'newest', indices: ['saved'], daysOld: 20, policy: 'daily' },
      { name: 'just-in', indices: ['recent'], daysOld: 28, policy: 'daily' },
      { name: 'just-out', indices: ['deleted', 'saved'], daysOld: 29 },
      { name: 'monthly-2', indices: ['archive'], daysOld: 40, policy: 'monthly' },
      { name: 'monthly-1', indices: ['retired'], daysOld: 70, policy: 'monthly' },
    );
    expect(holdings.currentIndices).toEqual(['archive', 'recent', 'saved']);
    expect(holdings.indices).toEqual(['archive', 'cloned', 'deleted', 'recent', 'retired', 'saved']);
  });

  it('include those of a snapshot that could not be read, which displaces no readable one', () => {
    const holdings = holdingsOf(
      { name: 'unread', indices: ['a'], good: false, obstacle: {} },
      { name: 'read', indices: ['b'], daysOld: 30 },
    );
    expect(holdings.currentIndices).toEqual(['a', 'b']);
  });

  it('are none without a good snapshot', () => {
    expect(holdingsOf({ name: 'clone', indices: ['a'], good: false }).currentIndices).toEqual([]);
  });
});

it("matches indices by any pattern, and backing indices by their data stream's name", () => {
  const backing = '.ds-logs-2026.01.01-000001';
  const holdings = holdingsOf({ name: 's', indices: [backing, '.ds-traces-2026.01.01-000001', 'orders', 'users'] });
  expect(holdings.indicesMatching(['logs', 'ord*'])).toEqual([backing, 'orders']);
});
