import { describe, expect, it } from 'vitest';
import { ageLimits, isScheduled, isStuck, isWithinSchedule } from '../../lambda/check/assess/timing.js';
import { DAY, HOUR, MINUTE } from '../support/cluster/index.js';

const SUNDAY = Date.UTC(2026, 5, 7);
const good = { startedAt: SUNDAY, endedAt: SUNDAY + HOUR };
const policy = (text: string, rest = {}) => ({
  enabled: true,
  editedAt: 0,
  schedule: { dialect: 'slm', expression: text, editedAt: 0 },
  ...rest,
});
const weekly = policy('0 0 0 ? * SUN');
const limits = (policies, rest = {}) =>
  ageLimits(good, { policies, settings: { slmGrace: 2 }, now: SUNDAY + DAY, ...rest });

describe('limits by a sparse schedule', () => {
  it('are the first two runs missed, of whichever policy comes first', () => {
    expect(limits([weekly, policy('0 0 0 1 * ?')])).toEqual({
      warnAge: 7 * DAY + 5 * MINUTE,
      critAge: 14 * DAY + 5 * MINUTE,
      bySchedule: true,
    });
  });

  it('ignore a disabled daily policy, and do not hold beside one that cannot be read', () => {
    expect(limits([weekly, policy('0 0 0 * * ?', { enabled: false })]).bySchedule).toBe(true);
    expect(limits([weekly, policy('nonsense')]).bySchedule).toBe(false);
    expect(limits([weekly, policy('', { schedule: undefined })]).bySchedule).toBe(false);
  });

  it.each([
    [5, undefined],
    [6, 14 * DAY + 5 * MINUTE],
  ])('with a snapshot running since %i minutes after the second run give the critical age %s', (minutes, critAge) => {
    expect(limits([weekly], { runningSince: SUNDAY + 14 * DAY + minutes * MINUTE })).toEqual({
      critAge,
      bySchedule: true,
    });
  });
});

it('a parked or disabled policy excuses no age', () => {
  for (const parked of [policy('0 0 0 1 1 ? 2099'), { ...weekly, enabled: false }]) {
    expect([isScheduled(parked, SUNDAY), isWithinSchedule(parked, good, 1, SUNDAY + DAY)]).toEqual([false, false]);
  }
});

it('a snapshot is stuck only after four hours', () => {
  expect([0, 1].map((ms) => isStuck({ startedAt: 0 }, undefined, 4 * HOUR + ms))).toEqual([false, true]);
});
