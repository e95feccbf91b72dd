import { describe, expect, it } from 'vitest';
import { describeLives, earliestSnapshotOf } from '../../lambda/recovery-points/index-life.js';
import { NOW } from '../support/check.js';
import { DAY } from '../support/cluster/index.js';

const day = (time: number | undefined) => time && new Date(time).toISOString().slice(0, 10);
const lives = (...indices) =>
  describeLives(
    indices.map((index) => ({
      aliases: [],
      createdAt: NOW,
      isClosed: false,
      isWriteBlocked: false,
      ...(index.name ? index : { name: index }),
    })),
    NOW,
  );
const finishDays = (...indices) =>
  lives(...indices).map(({ isFinished, finishedAt }) => (isFinished ? day(finishedAt) : 'active'));

describe('on 12 June 2026, an index is finished', () => {
  it.each([{ isClosed: true }, { isWriteBlocked: true }, { mountedFrom: {} }])('at an unknown time, if %j', (why) => {
    expect(finishDays({ name: 'a', ...why }, 'b')).toEqual([undefined, 'active']);
  });

  it.each([
    [['orders'], [], 'active'],
    [['orders'], ['orders'], '2026-01-11'],
    [['last-week'], [], '2026-01-11'],
  ])('by its date, with the aliases %j and its successor with %j: %s', (aliases, ofNext, expected) => {
    const versions = [
      { name: 'orders-2026.01.10', aliases },
      { name: 'orders-2026.03.01', aliases: ofNext },
    ];
    expect(finishDays(...versions)).toEqual([expected, 'active']);
  });

  it.each([
    [
      ['l-2026.06.10', 'l-2026.06.11', 'l-2026.06.12', 'l-2026.06.13'],
      ['2026-06-11', '2026-06-12', 'active', 'active'],
    ],
    [
      ['l-20251231-eu', 'l-20251029-eu', 'l-20260101-us'],
      ['active', '2025-10-30', 'active'],
    ],
    [
      ['l-2025.12', 'l-2026.05', 'l-2026.06', 'l-2026.07'],
      ['2026-01-01', '2026-06-01', 'active', 'active'],
    ],
    [
      ['l_202604', 'l_202605', 'm_202606'],
      ['2026-05-01', 'active', 'active'],
    ],
    [
      ['l-2026.w02', 'l-2026.w03'],
      ['2026-01-12', 'active'],
    ],
    [
      ['l-2026.02', 'l-2026.23', 'l-2026.24', 'l-2026.25'],
      ['2026-01-12', '2026-06-08', 'active', 'active'],
    ],
    [
      ['l-2026.08', 'l-2026.09'],
      ['2026-02-23', 'active'],
    ],
    [
      ['l-2025.12', 'l-2025.13'],
      ['2025-03-24', 'active'],
    ],
    [['l-2024', 'l-2025', 'x12026.01', 'x12026.02', 'y2026.011', 'y2026.021'], Array(6).fill('active')],
    [['x12026.01.01', 'x12026.01.02'], Array(2).fill('active')],
  ])('when its period is over and a later one exists: %j', (names, expected) => {
    expect(finishDays(...names)).toEqual(expected);
  });

  it('when its successor began, if that was before its day ended in UTC', () => {
    const createdAt = Date.parse('2026-06-10T15:00Z');
    expect(lives('l-2026.06.10', { name: 'l-2026.06.11', createdAt })[0].finishedAt).toBe(createdAt);
  });

  it('when it was rolled over, whatever day its name gives', () => {
    const next = (name: string, days: number, aliases = []) => ({ name, createdAt: NOW - days * DAY, aliases });
    expect(
      finishDays('l-2026.01.01-1', next('l-2026.06.08-000010', 4, ['l']), next('l-2026.06.02-000009', 10)),
    ).toEqual(['2026-06-02', 'active', '2026-06-08']);
    expect(finishDays({ name: '.ds-l-000001', dataStream: 'l', rolledOverAt: NOW - DAY })).toEqual(['2026-06-11']);
  });

  it.each([
    [['t-000001', 't-000002']],
    [['t-1', { name: 't-2', aliases: ['t'] }]],
    [['t-000001', { name: 'u-000002', aliases: ['t'] }]],
    [['t-000001-x', { name: 't-000002-x', aliases: ['t'] }]],
    [
      [
        { name: '.ds-l-2026.01.01', dataStream: 'l' },
        { name: '.ds-l-2026.01.02', dataStream: 'l' },
      ],
    ],
  ])('but not for being numbered: %j', (indices) => {
    expect(finishDays(...indices)).toEqual(['active', 'active']);
  });
});

it("an index's age counts from its creation, or from the end of its day", () => {
  const indices = [
    'a',
    'l-2026.06.12',
    'l-2026.06.19',
    'l-2026.06.20',
    'l-2026.01.01',
    { name: '.ds-l-2026.06.12-000001', dataStream: 'l' },
  ];
  expect(lives(...indices).map(({ countsFrom }) => day(countsFrom).slice(5))).toEqual([
    '06-12',
    '06-13',
    '06-20',
    '06-12',
    '06-12',
    '06-12',
  ]);
});

it("a snapshot may seem to start a tick of the server's clock before its index", () => {
  expect(earliestSnapshotOf({ createdAt: 1000 })).toBe(800);
});
