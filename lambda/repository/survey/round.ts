import type { Problem } from '../problem.js';
import { inspectSnapshots } from './inspect-snapshots.js';
import type { Pass, Site } from './pass.js';
import type { Selection } from './selection.js';
import type { Tally } from './tally.js';

export interface Round {
  readonly tally: Tally;
  readonly sampleCutShort: boolean;
}

/** Data is read in a second pass, so that a slow sample never keeps a missing file from being found. */
export async function inspectAndRead(
  site: Site,
  selection: Selection,
  activity: string,
  { countUnreferenced = false, forecast }: Partial<Pick<Pass, 'countUnreferenced' | 'forecast'>> = {},
): Promise<Round> {
  const tally = await inspectSnapshots(site, selection, { activity, countUnreferenced, forecast, readsData: false });
  if (!site.sample) return { tally, sampleCutShort: false };

  const read = await inspectSnapshots(site, selection, { activity, countUnreferenced: false, readsData: true });
  tally.coverage.filesRead = read.coverage.filesRead;
  tally.coverage.bytesRead = read.coverage.bytesRead;
  for (const name of read.suspects) tally.suspects.add(name);
  const isLate = ({ kind }: Problem): boolean => kind === 'late';
  tally.absorb(read, (problem) => !isLate(problem));
  return {
    tally,
    sampleCutShort: [...read.inspections.values()].some(({ issues }) => [...issues.values()].some(isLate)),
  };
}

export function recordObstacles({ snapshots }: Site, tally: Tally): void {
  for (const snapshot of snapshots) {
    if (snapshot.obstacle) tally.record([snapshot], snapshot.obstacle, { part: 'snapshot' });
  }
}
