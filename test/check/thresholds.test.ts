import { describe, expect, it } from 'vitest';
import { checkRetention } from '../../lambda/check/rules/retention.js';
import { checkSize } from '../../lambda/check/rules/size.js';
import { NOW } from '../support/check.js';
import { DAY } from '../support/cluster/index.js';

describe('retention', () => {
  const daysOld = (...ages) => ages.map((days) => days && NOW - days * DAY);
  function messages(overrides, times, restorePoints = times.length) {
    const policy = { name: 'nightly', enabled: true, editedAt: 0, requests: {}, ...overrides };
    const contents = { restorePoints, timesByPolicy: new Map([['nightly', times]]) };
    const repositories = [{ name: 'backups', repository: {}, contents, policies: [policy] }];
    return checkRetention({ facts: {}, repositories, settings: {}, now: NOW }).map(({ message }) => message);
  }

  it.each([
    [{}, 24, 0],
    [{}, 25, 1],
    [{ enabled: false }, 25, 0],
    [{ editedAt: NOW - 3 * DAY }, 25, 0],
  ])('with max_count 20, %j and %i snapshots gives %i findings', (policy, held, expected) => {
    expect(messages({ retention: { maxCount: 20 }, ...policy }, Array(held).fill(NOW))).toHaveLength(expected);
  });

  it('counts those past their age and grace, less the newest that min_count keeps', () => {
    const retention = { expireAfterMs: 10 * DAY, minCount: 2 };
    expect(messages({ retention }, daysOld(50, 20, undefined, 40, 30, 60))).toEqual([
      expect.stringContaining('3 snapshots outlived the limit of 10 days, the oldest taken 60 days ago'),
    ]);
    expect(messages({ retention }, daysOld(1, 2, 3, 4, 13))).toEqual([]);
    expect(messages({ retention }, daysOld(20, 30, 40, 50, undefined))).toEqual([]);
  });

  it.each([
    [2000, 2000, 0],
    [3000, 300, 1],
    [3000, 299, 0],
  ])('that is missing, with %i snapshots of which %i are its own, gives %i findings', (held, own, expected) => {
    expect(messages({}, Array(own).fill(NOW), held)).toHaveLength(expected);
  });
});

describe('the size, after three of 1,000 bytes', () => {
  const results = (size) =>
    checkSize({ facts: { sizes: [{ subject: 's', ...size }] }, settings: { sizeDeviation: 50, optionName: String } });
  const history = (newest: number, steps: number[], usual = 1000) => ({
    samples: [usual, usual, usual, newest].map((bytes) => [0, bytes]),
    steps: steps.map((bytes) => ({ bytes, indices: [] })),
  });

  it.each([
    [1500, [500], false],
    [1600, [600], true],
    [1600, [250], false],
    [1600, [600, -600], true],
    [1600, [-600], false],
  ])('is %i after the steps %j, and deviates: %s', (newest, steps, expected) => {
    const messages = results({ history: history(newest, steps) }).map(({ message }) => message);
    expect(messages).toEqual(expected ? [expect.stringMatching(/60% above .*\)\.$/)] : []);
  });

  it('is not judged against nothing', () => {
    expect(results({ history: history(500, [500], 0) })).toEqual([]);
    expect(results({})).toMatchObject([{ reason: 'not measured' }]);
  });
});
