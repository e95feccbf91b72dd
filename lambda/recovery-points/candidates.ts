import type { CatalogueEntry } from '../cluster/snapshots/requests.js';
import { fitsLabel, latestStartFor, type NameReading, readNames } from './names.js';
import { highestNumberFirst } from './numbering.js';
import { type RememberedStarts, recallStart } from './remembered-starts.js';

/** A catalogue entry, and what is known of it so far. */
export interface Candidate extends NameReading {
  readonly name: string;
  readonly uuid: string;
  state: string;
  /** It started no later than this, for certain: by an earlier run's reading, or by a time filter. */
  notAfter?: number;
  /** It started no earlier than this, by a time filter. */
  notBefore?: number;
  /** Set once its metadata was read in this run. */
  startedAt?: number;
  policy?: string;
  /** Why it is out of the search without having been read. */
  ruledOut?: 'searchable' | 'empty' | 'unreadable' | 'deleted';
}

/** The likeliest to be newest first; among names that tell nothing, the highest number first. */
export function toCandidates(
  catalogue: readonly CatalogueEntry[],
  remembered: RememberedStarts,
  now: number,
): Candidate[] {
  const readings = readNames(
    catalogue.map(({ snapshot }) => snapshot),
    now,
  );
  const candidates = catalogue.map(({ snapshot: name, uuid, state = 'SUCCESS' }, position): Candidate => {
    const { series = name, prefix, suffix, label } = readings[position] ?? {};
    return { name, uuid, state, series, prefix, suffix, label, notAfter: recallStart(remembered, uuid) };
  });
  const likelyTime = ({ notAfter, label }: Candidate): number => notAfter ?? label ?? 0;
  return candidates.sort((a, b) => likelyTime(b) - likelyTime(a) || highestNumberFirst(a, b));
}

/** Shared by the snapshots that one job took, as far as their names tell. */
export function jobOf({ series, suffix = '' }: Candidate): string {
  return series + suffix;
}

export function isUnread({ startedAt, ruledOut }: Candidate): boolean {
  return startedAt === undefined && ruledOut === undefined;
}

/** The latest time at which it can have started, going by its name and by what is known for certain. */
export function latestStartOf({ startedAt, notAfter, label }: Candidate): number {
  return startedAt ?? notAfter ?? (label === undefined ? Number.POSITIVE_INFINITY : latestStartFor(label));
}

/**
 * Those unread that may have started after `time`. Within a series a lower label means an earlier start, so one
 * member that was read rules out all below it. A `wary` caller gives no credit to a series whose dates proved false.
 */
export function mayHaveStartedAfter(
  scope: readonly Candidate[],
  read: readonly Candidate[],
  time: number,
  wary: boolean,
): Candidate[] {
  const floors = new Map<string, number>();
  const highest = new Map<string, { label: number; startedAt: number }>();
  for (const { series, label, startedAt } of read) {
    if (label === undefined || !startedAt) continue;
    if (startedAt <= time) floors.set(series, Math.max(label, floors.get(series) ?? 0));
    if (label > (highest.get(series)?.label ?? 0)) highest.set(series, { label, startedAt });
  }
  const misdated = new Set(
    [...highest].filter(([, top]) => wary && !fitsLabel(top.label, top.startedAt)).map(([series]) => series),
  );
  return scope.filter((candidate) => {
    if (!isUnread(candidate)) return false;
    const { series, label, notAfter } = candidate;
    if (notAfter !== undefined) return notAfter > time;
    if (label === undefined || misdated.has(series)) return true;
    return label >= (floors.get(series) ?? 0) && latestStartFor(label) > time;
  });
}

/** The first of each series that nothing was read of. */
export function headsOfUnreadSeries(scope: readonly Candidate[], read: readonly Candidate[]): Candidate[] {
  const seen = new Set(read.filter(({ state }) => state === 'SUCCESS').map(({ series }) => series));
  return scope.filter((candidate) => isUnread(candidate) && !seen.has(candidate.series) && seen.add(candidate.series));
}
