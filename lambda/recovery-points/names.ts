import { DAY, HOUR } from '../util/duration.js';
import { addTo } from '../util/group-by.js';
import { namesIn } from '../util/phrases.js';

/** What a snapshot's name suggests about when it was taken. */
export interface NameHints {
  /** Shared by names that one job made: the same text before the date, or the same text but for its numbers. */
  readonly pattern: string;
  /** The date and time in the name, as if in UTC. */
  readonly timeInName?: number;
}

/** So many snapshots that are alike are a job's habit, and no one-off. */
export const RUNS_OF_A_JOB = 3;

const TIME = String.raw`(?:[t_.-]{0,2}([01]\d|2[0-3])(?:[:._h-]?([0-5]\d)(?:[:._m-]?([0-5]\d)(?:\d{3})?)?)?(?=z|[^a-z\d]|$))?`;
const YEAR_FIRST = new RegExp(
  String.raw`(?<!\d)(20\d\d)([-._]?)(0[1-9]|1[0-2])\2(0[1-9]|[12]\d|3[01])${TIME}(?!\d)`,
  'i',
);
const YEAR_LAST = new RegExp(String.raw`(?<!\d)([0-3]\d)([-._]?)([0-3]\d)\2(20\d\d)${TIME}(?!\d)`, 'i');
const EPOCH = /(?<![a-z\d])(1[4-9]\d{8}|2\d{9})(\d{3})?(?![a-z\d])/i;

/** No time zone is further from UTC. */
const ZONE_SLACK = 14 * HOUR;

/** The latest start that a time in a name allows, whatever its zone and precision. */
export function latestStartFor(timeInName: number): number {
  return timeInName - (timeInName % DAY) + DAY + ZONE_SLACK;
}

export function earliestStartFor(timeInName: number): number {
  return timeInName - DAY - ZONE_SLACK;
}

export function fitsName(timeInName: number, startedAt: number): boolean {
  return startedAt <= latestStartFor(timeInName) && startedAt >= earliestStartFor(timeInName);
}

export function readNames(names: readonly string[], now: number): NameHints[] {
  const yearLast = new Map<string, { position: number; match: RegExpExecArray }[]>();
  const readings = names.map((name, position) => {
    const reading = yearFirst(name) ?? epoch(name);
    const match = reading ? null : YEAR_LAST.exec(name);
    if (match) addTo(yearLast, name.slice(0, match.index), { position, match });
    return reading ?? undated(name);
  });
  for (const members of yearLast.values()) {
    // 03-04-2026 could be either month, so only a set of names that rules one out counts as dated.
    const [dayFirst, monthFirst] = [1, 3].map((group) => members.some(({ match }) => Number(match[group]) > 12));
    if (dayFirst === monthFirst) continue;
    for (const { position, match } of members) {
      readings[position] = dayFirst
        ? dated(match, match[4], match[3], match[1])
        : dated(match, match[4], match[1], match[3]);
    }
  }
  // A date in the future is a keep-until date or the like.
  return readings.map((reading, position) =>
    (reading.timeInName ?? 0) > now + ZONE_SLACK ? undated(names[position] ?? '') : reading,
  );
}

function yearFirst(name: string): NameHints | undefined {
  const match = YEAR_FIRST.exec(name);
  return match ? dated(match, match[1], match[3], match[4]) : undefined;
}

function dated(match: RegExpExecArray, year = '', month = '', day = ''): NameHints {
  const prefix = match.input.slice(0, match.index);
  const [hour, minute, second] = [Number(match[5] ?? 0), Number(match[6] ?? 0), Number(match[7] ?? 0)];
  const timeInName = Date.UTC(Number(year), Number(month) - 1, Number(day), hour, minute, second);
  // Times of different precision do not order each other.
  return { pattern: `${prefix}<${match[0].length}>`, timeInName };
}

function epoch(name: string): NameHints | undefined {
  const match = EPOCH.exec(name);
  if (!match) return undefined;
  const prefix = name.slice(0, match.index);
  return { pattern: `${prefix}<epoch>`, timeInName: Number(match[1]) * 1000 + Number(match[2] ?? 0) };
}

function undated(name: string): NameHints {
  return { pattern: name.replace(/\d+/g, '#') };
}

interface JobTraits {
  readonly name: string;
  readonly policy?: string;
}

/** Tells the snapshots of one job by their policy, or else by the pattern of their names. */
export function jobsOf(snapshots: readonly JobTraits[]): (snapshot: JobTraits) => string {
  const names = namesIn(snapshots);
  const patterns = new Map(readNames(names, Infinity).map(({ pattern }, position) => [names[position], pattern]));
  return ({ name, policy }) => (policy === undefined ? `named ${patterns.get(name)}` : `policy ${policy}`);
}
