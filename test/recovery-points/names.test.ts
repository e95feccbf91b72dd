import { describe, expect, it } from 'vitest';
import { fitsName, latestStartFor, readNames } from '../../lambda/recovery-points/names.js';
import { isTierSnapshot, TIER_NAMINGS } from '../../lambda/recovery-points/tiers.js';
import { NOW } from '../support/check.js';
import { DAY, HOUR } from '../support/cluster/index.js';

const timesIn = (...names: string[]) =>
  readNames(names, NOW).map(({ timeInName }) => timeInName && new Date(timeInName).toISOString().slice(0, 19));

describe('the time in a name', () => {
  it.each([
    ['snap-2026.05.31', '2026-05-31T00:00:00'],
    ['snap_2025_10_09x', '2025-10-09T00:00:00'],
    ['20251130', '2025-11-30T00:00:00'],
    ['a-2026-05-21t19', '2026-05-21T19:00:00'],
    ['a-2026-05-21T23:59:58Z', '2026-05-21T23:59:58'],
    ['a-2026-05-21_-04h05m06-x', '2026-05-21T04:05:06'],
    ['a-2026-05-21t04:05z', '2026-05-21T04:05:00'],
    ['curator-20260521040506', '2026-05-21T04:05:06'],
    ['curator-20260521040506789', '2026-05-21T04:05:06'],
    ['a-2026.05.21-04abc', '2026-05-21T00:00:00'],
    ['a-2026.05.21-25', '2026-05-21T00:00:00'],
    ['a-31.05.2026-04:05', '2026-05-31T04:05:00'],
    ['a-05-31-2026', '2026-05-31T00:00:00'],
    ['snap-3105202604', '2026-05-31T04:00:00'],
    ['snap_1780000000', '2026-05-28T20:26:40'],
    ['1780000001999-x', '2026-05-28T20:26:41'],
    ['a-2026.06.13-05', '2026-06-13T05:00:00'],
  ])('%s is %s', (name, time) => expect(timesIn(name)).toEqual([time]));

  it.each([
    ...['snap-7', 'a-2026.13.01', 'a-2026.05.32', 'a-2026.05-21', 'a-12026.05.21', 'a-2026.05.219', 'a-03-04-2026'],
    ...['x1780000000', '1780000000x', '11780000000', '1380000000', '17800000001', 'a-2026.06.13-06'],
  ])('%s has none', (name) => expect(timesIn(name)).toEqual([undefined]));

  it('tells day from month by the other names of the job, and not by those of another job', () => {
    expect(
      timesIn('a-03-04-2026', 'a-13-04-2026', 'b-03-04-2026', 'b-04-13-2026', 'c-12-04-2026').map((time) =>
        time?.slice(5, 10),
      ),
    ).toEqual(['04-03', '04-13', '03-04', '04-13', undefined]);
    expect(timesIn('a-13-04-2026', 'a-04-13-2026')).toEqual([undefined, undefined]);
  });

  it('leaves a pattern that the names of one job share', () => {
    const names = ['a-2026.05.21-x', 'a-2026.05.21-04', 'b_1780000000', 'app_12_part_3', 'until-2030.01.01'];
    expect(readNames(names, NOW).map(({ pattern }) => pattern)).toEqual([
      'a-<10>',
      'a-<13>',
      'b_<epoch>',
      'app_#_part_#',
      'until-#.#.#',
    ]);
    expect(readNames(['1780000001999'], NOW)[0].timeInName).toBe(1780000001999);
    expect(readNames(['2000000000'], 2e12)[0].timeInName).toBe(2e12);
  });

  it('allows for any time zone, and for a name that gives only the day', () => {
    const day = Date.UTC(2026, 4, 21);
    expect(latestStartFor(day + 5 * HOUR)).toBe(day + DAY + 14 * HOUR);
    expect([-38 * HOUR - 1, -38 * HOUR, 38 * HOUR, 38 * HOUR + 1].map((offset) => fitsName(day, day + offset))).toEqual(
      [false, true, true, false],
    );
  });
});

describe('a tier snapshot', () => {
  const ID = 'qn0sdj2-rk2dyy_tcgzqsw';
  const ILM = `2026.05.21-logs-1-keep-${ID}`;

  it.each([
    [true, { name: ILM, indices: ['logs-1'] }],
    [true, { name: ILM, indices: ['fm-clone-a-_1-logs-1'] }],
    [true, { name: 'any', indices: ['logs-1'], hasTierTag: true }],
    [false, { name: ILM, indices: ['x-fm-clone-a-_1-logs-1'] }],
    [false, { name: ILM, indices: ['log'] }],
    [false, { name: ILM, indices: [] }],
    [false, { name: ILM, indices: ['logs-1', 'logs-2'] }],
    [false, { name: ILM, indices: ['logs-1'], policy: 'nightly' }],
    [false, { name: `x${ILM}`, indices: ['logs-1'] }],
    [false, { name: `${ILM}x`, indices: ['logs-1'] }],
    [false, { name: '2026.05.21-logs-1-prod-eu', indices: ['logs-1'] }],
  ])('is %s of %j', (expected, snapshot) => expect(isTierSnapshot({ hasTierTag: false, ...snapshot })).toBe(expected));

  it.each([
    [ILM, 0],
    ['dlm-frozen-logs', 1],
    ['archive-2026.05.21-04:05:06.789', 2],
    ['my-dlm-frozen-logs', -1],
    ['archive-2026.05.21-04:05:06.789-x', -1],
  ])('%s has naming %i', (name, position) =>
    expect(TIER_NAMINGS.findIndex(({ pattern }) => pattern.test(name))).toBe(position),
  );
});
