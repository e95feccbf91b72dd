import { describe, expect, it } from 'vitest';
import { IndexLists, newNameBudget } from '../../lambda/recovery-points/index-lists.js';
import { SnapshotReader } from '../../lambda/recovery-points/reader.js';
import { describeUnreadable } from '../../lambda/recovery-points/unreadable.js';
import { NOW } from '../support/check.js';
import { DAY, HOUR } from '../support/cluster/index.js';

const ok = (value) => ({ ok: true, value });
const failed = (type: string) => ({ ok: false, failure: { cause: type, errors: [{ type, reason: '' }] } });
const [DAMAGED, OVERLOADED] = [failed('snapshot_missing_exception'), failed('rejected_execution_exception')];

/** Snapshots by name, with their ages. One whose age is null is damaged. */
function readerOf(ages: Record<string, number | null>, overrides = {}, indices = ['orders']) {
  const catalogue = Object.keys(ages).map((snapshot) => ({ snapshot, uuid: snapshot }));
  const snapshot = (name) => ({ name, state: 'SUCCESS', startedAt: NOW - ages[name], indices, failedIndices: [] });
  const requests = {
    product: { filtersListings: false },
    catalogue: async () => ok(catalogue),
    read: async (names) => (names.some((name) => ages[name] === null) ? DAMAGED : ok(names.map(snapshot))),
    indicesOf: async (names) => ok(new Map(names.map((name) => [name, indices]))),
    ...overrides,
  };
  return new SnapshotReader(requests, catalogue, { policies: [], now: NOW });
}

async function afterReading(...args: Parameters<typeof readerOf>) {
  const reader = readerOf(...args);
  await reader.readEach(reader.entries);
  return reader;
}

describe('the reader', () => {
  it('does not blame storage for a snapshot that retention deleted meanwhile', async () => {
    const reader = await afterReading({ a: null, b: 0 }, { catalogue: async () => ok([{ uuid: 'b' }]) });
    expect([reader.exclusionOf(reader.named('a')), reader.unreadable.size]).toEqual(['deleted', 0]);
  });

  it.each([
    ['the read', { read: async () => OVERLOADED }],
    ['the second look at the catalogue', { catalogue: async () => OVERLOADED }],
  ])('convicts no snapshot when %s fails for another reason', async (_, overrides) => {
    const reader = await afterReading({ a: null }, overrides);
    expect([reader.failure, reader.unreadable.size]).toEqual([OVERLOADED.failure, 0]);
  });

  it('gives up on a reply that holds another snapshot than was asked for', async () => {
    const reader = await afterReading({ a: 0 }, { read: async () => ok([{ name: 'other', indices: [] }]) });
    expect(reader.read.size).toBe(0);
    expect(reader.failure).toEqual({
      id: 'unexpected_reply',
      request: 'Reading snapshot a',
      cause: expect.stringContaining('left it out'),
      nextStep: expect.stringContaining('proxy'),
      errors: [],
    });
  });

  it.each([
    [DAMAGED, false],
    [OVERLOADED, true],
  ])('after %j from the time filter has given up: %s', async (reply, expected) => {
    const reader = readerOf({ a: 0 }, { read: async () => reply });
    expect([await reader.readAllSince(NOW), reader.hasGivenUp]).toEqual([false, expected]);
  });

  it('asks for fewer snapshots at once when they hold many indices', async () => {
    const wide = Array(10_000).fill('index');
    const listed = readerOf({ a: 0 }, {}, wide);
    await listed.listIndices(['a']);
    expect([listed.snapshotsPerReply, (await afterReading({ a: 0 }, {}, wide)).snapshotsPerReply]).toEqual([10, 10]);
  });
});

describe('index lists', () => {
  const many = Object.fromEntries(Array.from({ length: 60 }, (_, nth) => [`n${nth}`, 0]));

  it.each([
    [newNameBudget(), 60],
    [{ left: 16 }, 16],
    [{ left: 0 }, 16],
  ])('with the budget %j are fetched for %i snapshots', async (budget, expected) => {
    const reader = readerOf(many);
    const lists = new IndexLists(reader, budget);
    await lists.fetchAll(reader.entries);
    expect(lists.holders(reader.entries, ['orders']).get('orders')).toEqual(reader.entries.slice(0, expected));
  });

  it('are counted only as far as needed', async () => {
    const reader = readerOf(many);
    expect(await new IndexLists(reader, newNameBudget()).countHolders(reader.entries, ['orders'], 16)).toBe(16);
  });

  it('include the indices that failed', async () => {
    const read = async () => ok([{ name: 'a', indices: ['orders'], failedIndices: ['users'] }]);
    const reader = await afterReading({ a: 0 }, { read });
    expect(new IndexLists(reader, newNameBudget()).of(reader.entries[0])).toEqual(['orders', 'users']);
  });
});

describe('an unreadable snapshot', () => {
  async function described(reader, certainty = 'exact') {
    const snapshot = [...reader.read.values()].sort((a, b) => b.startedAt - a.startedAt)[0];
    const [{ recent, wouldBeNewest }] = await describeUnreadable(reader, { snapshot, certainty }, () => NOW - 2 * DAY);
    return [recent ? 'recent' : 'old', wouldBeNewest ? 'newest' : 'earlier'].join(' ');
  }

  it.each([
    [{ x: null, y: HOUR, z: HOUR }, 'recent earlier'],
    [{ x: null, y: HOUR, z: 9 * DAY }, 'old earlier'],
    [{ zz: null, y: 9 * DAY }, 'old earlier'],
    [{ 'n-2': null, 'n-1': 9 * DAY }, 'recent newest'],
    [{ 'n-2026.06.10': null, 'n-2026.06.12': HOUR }, 'recent earlier'],
    [{ 'n-2026.06.05': null, 'n-2026.06.01': 11 * DAY }, 'old newest'],
  ])('among %j is taken for %s', async (ages, expected) => {
    expect(await described(await afterReading(ages))).toBe(expected);
  });

  it('may be the newest where the search was left open', async () => {
    expect(await described(await afterReading({ x: null, y: 9 * DAY }), 'unknown')).toBe('recent newest');
  });

  it.each([
    [DAMAGED, 9 * DAY, 'recent earlier'],
    [ok([]), HOUR, 'old earlier'],
    [OVERLOADED, 9 * DAY, 'old earlier'],
    [OVERLOADED, HOUR, 'recent earlier'],
  ])('when the time filter answers %j, beside one of age %i, is %s', async (reply, age, expected) => {
    const reader = await afterReading({ x: null, y: age });
    Object.assign(reader.requests, { product: { filtersListings: true }, read: async () => reply });
    expect(await described(reader)).toBe(expected);
  });
});
