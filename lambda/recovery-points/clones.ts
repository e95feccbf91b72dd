import type { Snapshot } from '../cluster/snapshots/snapshot.js';
import { groupBy } from '../util/group-by.js';
import { compareNames, type Entry } from './entries.js';
import { RUNS_OF_A_JOB } from './names.js';
import type { SnapshotReader } from './reader.js';
import { jobsOf } from './without-cluster.js';

/** A clone has a new start time and old data. One that only may be a clone is none if its job's others look alike. */
export async function isClone(reader: SnapshotReader, entry: Entry, snapshot: Snapshot): Promise<boolean> {
  if (snapshot.isClone !== 'maybe') return snapshot.isClone === 'yes';
  const looksAlike = (other: Entry): boolean => reader.read.get(other)?.isClone === 'maybe';
  // Once one job is known to do it, reading the others' earlier runs would only find the same.
  const patterns = [...reader.read.keys()].filter(looksAlike).map(({ pattern }) => pattern);
  if (patterns.some((pattern) => patterns.filter((other) => other === pattern).length >= RUNS_OF_A_JOB)) return false;
  const peers = peersOf(entry, reader);
  await reader.readEach(peers);
  return peers.length > 0 && peers.filter(looksAlike).length <= peers.length / 2;
}

/** The runs just before it by name, or else a spread of all other snapshots. */
function peersOf(entry: Entry, reader: SnapshotReader): Entry[] {
  const others = reader.entries
    .filter((other) => other !== entry && other.state === 'SUCCESS' && !other.isNamedLikeTier)
    .sort((a, b) => (a.name < b.name ? -1 : 1));
  const ofJob = others.filter(({ pattern }) => pattern === entry.pattern).sort(compareNames);
  if (ofJob.length >= RUNS_OF_A_JOB - 1) return ofJob.slice(1 - RUNS_OF_A_JOB);
  const last = others.length - 1;
  return others.filter((_, position) => [0, Math.floor(last / 2), last].includes(position));
}

/** The same rule, where every snapshot has been read. */
export function clonesAmong<Read extends Pick<Snapshot, 'name' | 'policy' | 'isClone'>>(
  snapshots: readonly Read[],
): Set<Read> {
  const maybes = snapshots.filter((snapshot) => snapshot.isClone === 'maybe');
  const isHabit =
    [...groupBy(maybes, jobsOf(maybes)).values()].some((runs) => runs.length >= RUNS_OF_A_JOB) ||
    maybes.length === snapshots.length ||
    maybes.length - 1 > (snapshots.length - 1) / 2;
  return new Set([...snapshots.filter((snapshot) => snapshot.isClone === 'yes'), ...(isHabit ? [] : maybes)]);
}
