import { EVERY_SNAPSHOT, type Selector } from '../cluster/snapshots/requests.js';
import { type Candidate, isUnread, latestStartOf } from './candidates.js';
import type { SnapshotReader } from './reader.js';

const SNAPSHOTS_PER_STEP = 3;
/** Each step is at least this share of the window so far, which bounds the number of requests. */
const MIN_GROWTH = 0.04;
const SMALLEST_STEP_SHARE = 1 / 2000;

/** Lists everything among `open` that started after `time`, in one request. */
export async function readSince(
  reader: SnapshotReader,
  open: readonly Candidate[],
  time: number,
  policy?: string,
): Promise<boolean> {
  const listed = await reader.readMatching(selectorFor(open), { startedSince: time + 1, policy });
  if (listed && policy === undefined) markNotAfter(open, time);
  return listed;
}

/**
 * Finds the newest of many snapshots whose names show no order. A window that holds nothing costs no read, so it is
 * widened a few snapshots' worth at a time, going by the spacing that the samples read so far suggest.
 */
export async function widenWindow(
  reader: SnapshotReader,
  open: readonly Candidate[],
  floor: number,
  now: number,
): Promise<void> {
  const ceiling = Math.min(
    now,
    open.reduce((latest, candidate) => Math.max(latest, latestStartOf(candidate)), 0),
  );
  const samples = reader.read.slice(-3).map(latestStartOf);
  const span = Math.min(ceiling - Math.min(...samples), 3 * (Math.max(...samples) - Math.min(...samples)));
  const step = Math.max(1, (SNAPSHOTS_PER_STEP * span) / open.length, (ceiling - floor) * SMALLEST_STEP_SHARE);
  const readBefore = reader.read.length;
  for (let width = step; reader.read.length === readBefore; width += Math.max(step, width * MIN_GROWTH)) {
    const since = Math.max(floor, Math.floor(ceiling - width));
    if (!(await readSince(reader, open, since)) || since === floor) return;
  }
}

export function markNotAfter(candidates: readonly Candidate[], time: number): void {
  for (const candidate of candidates)
    if (isUnread(candidate)) candidate.notAfter = Math.min(time, candidate.notAfter ?? time);
}

/** The names' common start, so that other series' snapshots in the window are not read. */
function selectorFor(open: readonly Candidate[]): Selector {
  let common = open[0]?.name ?? '';
  for (const { name } of open) while (!name.startsWith(common)) common = common.slice(0, -1);
  // Half a surrogate pair cannot be sent.
  common = common.replace(/[\ud800-\udbff]$/, '');
  return common === '' ? EVERY_SNAPSHOT : [`${common}*`];
}
