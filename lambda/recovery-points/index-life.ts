import type { LiveIndex } from '../cluster/indices.js';
import { DAY } from '../util/duration.js';

export interface IndexLife {
  /** It takes no more writes, so one snapshot of it is enough for ever. */
  readonly isFinished: boolean;
  /** Known where it was rolled over, or its day, week or month ended. */
  readonly finishedAt?: number;
  /** Its age counts from here: its creation, or for a daily index the end of its day. */
  readonly countsFrom: number;
  /** What it has in common with the indices before and after it, if it is a dated one or backs a data stream. */
  readonly series?: string;
}

/** An index whose name places it in a series, such as `logs-2026.01.31` or `logs-000007`. */
interface Member {
  readonly index: LiveIndex;
  readonly series: string;
  readonly position: number;
  readonly periodEnd?: number;
}

const ROLLOVER = /^(.*)-(\d+)$/s;
const DAILY = /(?<!\d)(20\d\d)([-._]?)(0[1-9]|1[0-2])\2(0[1-9]|[12]\d|3[01])(?!\d)/;
const MONTHLY_OR_WEEKLY = /(?<!\d)(20\d\d)[-._]?(w?)([0-5]\d)(?!\d)/;
/** A date further ahead of the index's creation is an expiry date or the like. */
const MAX_CREATED_AHEAD = 8 * DAY;
const CLOCK_TICK = 200;

/** Tells for each index whether it still takes writes. */
export function describeLives(indices: readonly LiveIndex[], now: number): (LiveIndex & IndexLife)[] {
  const plain = indices.filter(({ dataStream }) => dataStream === undefined);
  const finishTimes = new Map<LiveIndex, number>();
  const dated = datedMembers(plain, now);
  for (const [{ index, periodEnd = Infinity }, next] of withSuccessors(dated)) {
    if (periodEnd <= now && !isVersionInUse(index, next)) finishTimes.set(index, Math.min(periodEnd, next.createdAt));
  }
  // Six digits and an alias on the last one are what rollover leaves; tenants may be numbered too.
  const numbered = plain.flatMap(rolloverMember);
  const rolling = new Set(
    numbered.filter(({ index }) => /-0\d{5}$/.test(index.name) && index.aliases.length > 0).map(({ series }) => series),
  );
  for (const [{ index, series }, next] of withSuccessors(numbered))
    if (rolling.has(series)) finishTimes.set(index, next.createdAt);

  const seriesOf = new Map(dated.map(({ index, series }) => [index, series]));
  return indices.map((index) => {
    const finishedAt = index.rolledOverAt ?? finishTimes.get(index);
    const isFinished =
      finishedAt !== undefined || index.isClosed || index.isWriteBlocked || index.mountedFrom !== undefined;
    const dayEnd = index.dataStream === undefined ? (dailyMember(index)?.periodEnd ?? 0) : 0;
    const countsFrom =
      dayEnd - index.createdAt <= MAX_CREATED_AHEAD ? Math.max(index.createdAt, dayEnd) : index.createdAt;
    return { ...index, isFinished, finishedAt, countsFrom, series: index.dataStream ?? seriesOf.get(index) };
  });
}

/** The date in `orders-2026.01.10` is a version, if the alias `orders` has stayed with it. */
function isVersionInUse({ name, aliases }: LiveIndex, next: LiveIndex): boolean {
  const stem = name.replace(/[-_.][\d._-]+$/, '');
  return aliases.includes(stem) && !next.aliases.includes(stem);
}

/** Each member that is not the last of its series, with the next one. */
function withSuccessors(members: readonly Member[]): [Member, LiveIndex][] {
  const next = new Map<string, LiveIndex>();
  return members
    .toSorted((a, b) => b.position - a.position)
    .flatMap((member): [Member, LiveIndex][] => {
      const successor = next.get(member.series);
      next.set(member.series, member.index);
      return successor ? [[member, successor]] : [];
    });
}

function rolloverMember(index: LiveIndex): Member[] {
  const [, stem, number] = ROLLOVER.exec(index.name) ?? [];
  return stem === undefined ? [] : [{ index, series: stem.replace(DAILY, '*'), position: Number(number) }];
}

function dailyMember(index: LiveIndex): Member | undefined {
  const [, year, , month, day] = DAILY.exec(index.name) ?? [];
  if (day === undefined) return undefined;
  const periodEnd = Date.UTC(Number(year), Number(month) - 1, Number(day)) + DAY;
  return { index, series: index.name.replace(DAILY, '<day>'), position: periodEnd, periodEnd };
}

/** `2026.07` is a month, unless its series has a number that cannot be one or that would lie months ahead. */
function datedMembers(indices: readonly LiveIndex[], now: number): Member[] {
  const daily = indices.flatMap((index) => dailyMember(index) ?? []);
  const others = indices.flatMap((index) => {
    const [, year, letter, number] = (DAILY.test(index.name) ? undefined : MONTHLY_OR_WEEKLY.exec(index.name)) ?? [];
    if (number === undefined) return [];
    const monthEnd = Date.UTC(Number(year), Number(number));
    // Week 1 is the one that holds 4 January, and weeks start on Monday.
    const fourth = new Date(Date.UTC(Number(year), 0, 4));
    const weekEnd = fourth.getTime() + (7 * Number(number) - ((fourth.getUTCDay() + 6) % 7)) * DAY;
    const isWeek = letter === 'w' || Number(number) > 12 || monthEnd > now + 62 * DAY;
    return [{ index, series: index.name.replace(MONTHLY_OR_WEEKLY, '<period>'), monthEnd, weekEnd, isWeek }];
  });
  const weekly = new Set(others.filter(({ isWeek }) => isWeek).map(({ series }) => series));
  const longer = others.map(({ index, series, monthEnd, weekEnd }) => {
    const periodEnd = weekly.has(series) ? weekEnd : monthEnd;
    return { index, series, position: periodEnd, periodEnd };
  });
  return [...daily, ...longer];
}

/**
 * A snapshot that started before an index was created holds another index of that name. Its start comes from a clock
 * that ticks every 200 ms, and the index's creation from an exact one.
 */
export function earliestSnapshotOf({ createdAt }: Pick<LiveIndex, 'createdAt'>): number {
  return createdAt - CLOCK_TICK;
}
