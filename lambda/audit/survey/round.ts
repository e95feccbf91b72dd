import { count, formatBytes } from '../../util/phrases.js';
import type { Snapshot } from '../facts.js';
import type { AuditSettings } from '../options.js';
import type { Sample } from '../sample.js';
import { nextFallbacks } from '../selection.js';
import { inspectSnapshots } from './inspect-snapshots.js';
import type { Site } from './pass.js';
import type { Tally } from './tally.js';

export interface Plan extends Pick<AuditSettings, 'all' | 'snapshot'> {
  readonly sample: Sample | undefined;
  readonly onProgress: ((line: string) => void) | undefined;
}

export interface Round {
  readonly tally: Tally;
  readonly sampleCutShort: boolean;
}

/** All the looking that one catalogue calls for: the audited snapshots and, after damage, older ones until one is whole. */
export async function inspectRound(site: Site, plan: Plan, snapshots: Snapshot[], audited: Snapshot[]): Promise<Round> {
  const round = await inspectAndRead(site, plan, audited, 'Checking');
  const { tally } = round;
  for (const snapshot of snapshots) {
    if (snapshot.obstacle) tally.record([snapshot], snapshot.obstacle, { part: 'snapshot' });
  }
  // Growing batches keep the number of listings low when the damage goes a long way back.
  for (let batch = 1; !site.storage.late; batch *= 4) {
    const older = nextFallbacks(snapshots, tally.inspections, batch);
    if (older.length === 0) break;
    const found = await inspectAndRead(site, { ...plan, all: false }, older, 'Looking for a whole snapshot');
    // A sample that was cut short may not have reached the file that broke the newer snapshot.
    if (found.sampleCutShort) break;
    for (const [uuid, inspection] of found.tally.inspections) tally.inspections.set(uuid, inspection);
  }
  return round;
}

/** Data is read in a second pass, so that a slow sample never keeps the audit from finding a missing file. */
async function inspectAndRead(site: Site, plan: Plan, snapshots: Snapshot[], activity: string): Promise<Round> {
  const onProgress = (tally: Tally): void => plan.onProgress?.(progressLine(activity, tally));
  const tally = await inspectSnapshots(site, snapshots, { countUnreferenced: plan.all, onProgress });
  if (!plan.sample) return { tally, sampleCutShort: false };

  const read = await inspectSnapshots(site, snapshots, { sample: plan.sample, onProgress });
  tally.coverage.filesRead = read.coverage.filesRead;
  tally.coverage.bytesRead = read.coverage.bytesRead;
  for (const name of read.suspects) tally.suspects.add(name);
  let sampleCutShort = false;
  for (const [uuid, { issues }] of read.inspections) {
    for (const [key, issue] of issues) {
      if (issue.kind === 'late') sampleCutShort = true;
      else tally.inspections.get(uuid)?.issues.set(key, issue);
    }
  }
  return { tally, sampleCutShort };
}

function progressLine(activity: string, { coverage }: Tally): string {
  const { indices, indicesWanted, shards, files, filesRead, bytesRead } = coverage;
  const read = filesRead > 0 ? `, ${formatBytes(bytesRead)} read` : '';
  return `${activity}: ${indices} of ${count(indicesWanted, 'index', 'indices')}, ${count(shards, 'shard')}, ${count(files, 'file')}${read}`;
}
