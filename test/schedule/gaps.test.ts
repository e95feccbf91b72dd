import { describe, expect, it, vi } from 'vitest';
import { hasGapOver, scheduledTimes } from '../../lambda/schedule/gaps.js';
import { DAY, HOUR } from '../../lambda/util/duration.js';
import { at, scheduleOf, slm, unix } from './times.js';

describe('scheduledTimes', () => {
  const hourly = scheduleOf(slm('0 0 * * * ?'));

  it('leaves out the start and includes the end', () => {
    expect(scheduledTimes(hourly, HOUR, 3 * HOUR, 10)).toEqual([2 * HOUR, 3 * HOUR]);
  });

  it('stops at the limit', () => {
    expect(scheduledTimes(hourly, 0, DAY, 2)).toEqual([HOUR, 2 * HOUR]);
    expect(scheduledTimes(hourly, 0, DAY, 0)).toEqual([]);
  });
});

describe('hasGapOver 24 hours', () => {
  const everyFifthDay = Array.from({ length: 73 }, (_, index) => at('2025-01-01 07:00') + index * 5 * DAY);

  it.each([
    ['weekly', slm('0 0 4 ? * SUN'), true],
    ['weekdays', slm('0 0 4 ? * MON-FRI'), true],
    ['every 15 minutes on weekdays', unix('*/15 * * * 1-5', 'America/New_York'), true],
    ['monthly', slm('0 0 4 L * ?'), true],
    ['daily until the 27th', slm('0 0 4 1-27 * ?'), true],
    ['yearly', slm('0 0 4 1 6 ?'), true],
    ['daily in June only', slm('0 0 4 * JUN ?'), true],
    ['29 February', unix('0 4 29 2 *'), true],
    ['an interval of 25 hours', slm('25h'), true],
    ['a new interval of 90 days', slm('90d', at('2025-06-01')), true],
    ['daily', slm('0 0 4 * * ?'), false],
    ['office hours every day', slm('0 * 9-17 * * ?'), false],
    ['daily with daylight saving', unix('0 4 * * *', 'Europe/Berlin'), false],
    ['daily at a time that clocks skip', unix('30 2 * * *', 'Europe/Berlin'), false],
    ['a new interval of one day', slm('1d', at('2025-06-01')), false],
    ['daily from a later year', slm('0 0 4 * * ? 2027'), false],
    ['daily until the year ends', slm('0 0 4 * * ? 2025'), false],
    ['once', slm('0 0 4 1 6 ? 2025'), false],
    ['never', slm('0 0 4 31 2 ?'), false],
  ])('%s: the same answer all year', (_, text, expected) => {
    const schedule = scheduleOf(text);
    expect(new Set(everyFifthDay.map((around) => hasGapOver(schedule, DAY, around)))).toEqual(new Set([expected]));
  });

  it('asks a schedule that fires every second only a few times for each day', () => {
    const next = vi.fn(scheduleOf(slm('* * * * * ?')).next);
    expect(hasGapOver({ next }, DAY, at('2025-03-01'))).toBe(false);
    expect(next.mock.calls.length).toBeLessThan(200);
  });
});
