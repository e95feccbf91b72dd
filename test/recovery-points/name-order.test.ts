import { describe, expect, it } from 'vitest';
import { inReadingOrder, NameOrder, toEntries } from '../../lambda/recovery-points/entries.js';
import { packTimes } from '../../lambda/recovery-points/start-times.js';
import { NOW } from '../support/check.js';
import { DAY, HOUR } from '../support/cluster/index.js';
import { TIER_SNAPSHOTS } from '../support/namings.js';

const entriesOf = (names: string[], stored?) =>
  toEntries(
    names.map((snapshot) => ({ snapshot, uuid: snapshot })),
    { policies: [], stored, now: NOW },
  );
const namesOf = (entries) => entries.map(({ name }) => name);
const remembered = (starts, tiers = []) => ({ starts: packTimes(starts), bounds: '', tiers: packTimes(tiers) });

describe('the order of reading', () => {
  it('puts tier snapshots last, and takes a snapshot without a state for a success', () => {
    const tier = TIER_SNAPSHOTS.ilm('logs-1', NOW - HOUR).name;
    const entries = entriesOf([tier, 'a-2020.01.01']);
    expect(entries).toMatchObject([{ name: 'a-2020.01.01', state: 'SUCCESS' }, { name: tier }]);
  });

  it.each([
    [true, ['n-3', 'a-2020.01.02', 'n-2', 'n-1', 'a-2020.01.01']],
    [false, ['n-3', 'a-2020.01.02', 'a-2020.01.01', 'n-1', 'n-2']],
  ])('takes the likeliest of each job first, and the rest by name if names are a guide (%s)', (areAGuide, expected) => {
    const entries = entriesOf(['n-1', 'n-2', 'n-3', 'a-2020.01.01', 'a-2020.01.02']);
    expect(namesOf(inReadingOrder(entries, areAGuide))).toEqual(expected);
  });

  it('puts first what an earlier run did not see', () => {
    const entries = entriesOf(
      ['seen', 'a-2020.01.01', 'a-2020.01.02', 'tier'],
      remembered([['seen', NOW - HOUR]], [['tier', 0]]),
    );
    expect(namesOf(entries).slice(0, 3)).toEqual(['a-2020.01.02', 'a-2020.01.01', 'seen']);
    expect(namesOf(entries.filter(({ isNew }) => isNew))).toEqual(['a-2020.01.02', 'a-2020.01.01']);
  });

  it.each([
    [100, 100],
    [101, 0],
  ])('of %i that are not remembered, calls %i new', (unseen, expected) => {
    const names = Array.from({ length: unseen }, (_, nth) => `n${nth}`);
    const entries = entriesOf([...names, 'seen'], remembered([['seen', NOW]]));
    expect(entries.filter(({ isNew }) => isNew)).toHaveLength(expected);
  });
});

describe('names agree with the times read', () => {
  const orderOf = (times: Record<string, number>) =>
    new NameOrder(entriesOf(Object.keys(times)).map((entry) => [entry, { startedAt: times[entry.name] }]));

  it.each([
    ['in order', { 'n-1': NOW - DAY, 'n-2': NOW }, true],
    ['out of order', { 'n-1': NOW, 'n-2': NOW - DAY }, false],
    ['started together', { 'n-1': NOW, 'n-2': NOW - 1000 }, true],
    ['one never began', { 'n-1': NOW, 'n-2': 0 }, true],
    ['rightly dated', { 'n-2026.06.12': NOW }, true],
    ['wrongly dated', { 'n-2026.01.12': NOW }, false],
  ])('%s, %j: %s', (_, times, expected) => {
    expect(orderOf(times).agreesWithTimes).toBe(expected);
  });
});
