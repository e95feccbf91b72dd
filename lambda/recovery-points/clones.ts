import type { Snapshot } from '../cluster/snapshots/snapshot.js';
import { groupBy } from '../util/group-by.js';
import { byName } from '../util/order.js';
import { compareNames, type Entry } from './entries.js';
import { jobsOf, RUNS_OF_A_JOB } from './names.js';
import type { SnapshotReader } from './reader.js';

type Traits = Pick<Snapshot, 'name' | 'policy' | 'isClone'>;

/**
 * A clone has a new start time and old data. A snapshot that only looks like one is none where looking so is usual: it
 * is a job's habit, or most of the others do, or there are no others.
 */
export function clonesAmong<Read extends Traits>(snapshots: readonly Read[]): Set<Read> {
  const lookAlikes = snapshots.filter(looksLikeClone);
  const [others, othersAlike] = [snapshots.length - 1, lookAlikes.length - 1];
  const isUsual = isHabitOfAJob(lookAlikes) || othersAlike > others / 2 || others === 0;
  return new Set([...snapshots.filter(({ isClone }) => isClone === 'yes'), ...(isUsual ? [] : lookAlikes)]);
}

/** Where reading every snapshot would cost too much, a few stand for the others. */
export async function isClone(reader: SnapshotReader, entry: Entry, snapshot: Snapshot): Promise<boolean> {
  if (!looksLikeClone(snapshot)) return snapshot.isClone === 'yes';
  // Once one job is known to do it, reading the others' earlier runs would only find the same.
  if (isHabitOfAJob([...reader.read.values()].filter(looksLikeClone))) return false;
  const peers = peersOf(entry, reader);
  await reader.readEach(peers);
  const others = peers.map((peer): Traits => reader.read.get(peer) ?? { name: peer.name, isClone: 'no' });
  return clonesAmong([snapshot, ...others]).has(snapshot);
}

function looksLikeClone({ isClone }: Traits): boolean {
  return isClone === 'maybe';
}

function isHabitOfAJob(lookAlikes: readonly Traits[]): boolean {
  return [...groupBy(lookAlikes, jobsOf(lookAlikes)).values()].some((runs) => runs.length >= RUNS_OF_A_JOB);
}

/** The runs just before it by name, or else a spread of all other snapshots. */
function peersOf(entry: Entry, reader: SnapshotReader): Entry[] {
  const others = reader.entries
    .filter((other) => other !== entry && other.state === 'SUCCESS' && !other.isNamedLikeTier)
    .sort(byName);
  const ofJob = others.filter(({ pattern }) => pattern === entry.pattern).sort(compareNames);
  if (ofJob.length >= RUNS_OF_A_JOB - 1) return ofJob.slice(1 - RUNS_OF_A_JOB);
  const last = others.length - 1;
  return others.filter((_, position) => [0, Math.floor(last / 2), last].includes(position));
}
