import { isNamedByPlugin, type Policy } from '../../cluster/policies/policy.js';
import type { Entry } from '../../recovery-points/entries.js';
import { isFutureDated } from '../../recovery-points/good-snapshot.js';
import type { SnapshotReader } from '../../recovery-points/reader.js';
import { describeUnreadable } from '../../recovery-points/unreadable.js';
import { DAY } from '../../util/duration.js';
import { plainLimits } from '../assess/timing.js';
import type { Contents } from '../facts.js';
import type { GatherContext } from './context.js';
import type { NewestFound, NewestSearch } from './newest.js';

/** Turns what has been read of a repository into plain facts. */
export async function describeContents(
  search: NewestSearch,
  { emptyCount, ...found }: NewestFound,
  { settings, now }: GatherContext,
): Promise<Contents> {
  const { reader, policies } = search;
  const present = reader.entries.filter((entry) => reader.exclusionOf(entry) !== 'deleted');
  const succeeded = present.filter((entry) => reader.stateOf(entry) === 'SUCCESS');
  const read = search.snapshots();
  const successes = read.filter(
    (snapshot) => snapshot.state === 'SUCCESS' && snapshot.isClone !== 'yes' && !isFutureDated(snapshot, now),
  );
  const { good, certainty } = found.newest;
  const recorded = policies.map(({ recordedSuccess }) => recordedSuccess);
  return {
    ...found,
    snapshotCount: present.length,
    successCount: succeeded.length,
    restorePoints: succeeded.filter((entry) => !reader.exclusionOf(entry)).length - emptyCount,
    readCount: reader.read.size,
    holdsOnlyTiers: present.length > 0 && present.every((entry) => reader.exclusionOf(entry) === 'tier'),
    running: read.filter(({ state }) => state === 'IN_PROGRESS').reverse(),
    successes,
    futureDated: read.find((snapshot) => isFutureDated(snapshot, now)),
    timesByPolicy: timesByPolicy(reader, succeeded, policies),
    longestPauseMs: longestPause(succeeded, reader.named(successes.find(({ policy }) => policy !== undefined)?.name)),
    unreadable: await describeUnreadable(
      reader,
      { snapshot: good, certainty },
      () => now - plainLimits(settings).critAge,
      recorded,
    ),
  };
}

/** Going by names, since the exact times would cost a read each. */
function timesByPolicy(
  reader: SnapshotReader,
  succeeded: readonly Entry[],
  policies: readonly Policy[],
): Contents['timesByPolicy'] {
  const timeOf = (entry: Entry): number | undefined => reader.read.get(entry)?.startedAt ?? entry.timeInName;
  return new Map([...entriesByPolicy(reader, succeeded, policies)].map(([policy, own]) => [policy, own.map(timeOf)]));
}

/** The entries that are named like each policy's snapshots. A policy whose names others share is left out. */
export function entriesByPolicy(
  reader: SnapshotReader,
  entries: readonly Entry[],
  policies: readonly Policy[],
): Map<string, Entry[]> {
  const byPolicy = new Map<string, Entry[]>();
  for (const policy of policies) {
    const { prefix } = policy.naming;
    // `nightly-logs-<date>` starts like the snapshots of a policy `nightly`, but has more before its date.
    const own = entries.filter(
      ({ name, pattern, timeInName }) =>
        isNamedByPlugin([policy], name) && (timeInName === undefined || pattern.startsWith(`${prefix}<`)),
    );
    const isShared =
      own.some((entry) => reader.read.has(entry) && reader.read.get(entry)?.policy !== policy.name) ||
      policies.some((other) => other !== policy && other.naming.prefix === prefix);
    if (!isShared) byPolicy.set(policy.name, own);
  }
  return byPolicy;
}

/** Looks back far enough to meet a weekend, and at least at the one snapshot before. */
function longestPause(succeeded: readonly Entry[], newest: Entry | undefined): number | undefined {
  if (newest?.timeInName === undefined) return undefined;
  let later = newest.timeInName;
  let longest: number | undefined;
  for (const { pattern, timeInName } of succeeded) {
    if (pattern !== newest.pattern || timeInName === undefined || timeInName >= later) continue;
    longest = Math.max(longest ?? 0, later - timeInName);
    later = timeInName;
    if (later <= newest.timeInName - 8 * DAY) break;
  }
  return longest;
}
