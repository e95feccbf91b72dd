import { isNamedLike, type Policy } from '../../cluster/policies/policy.js';
import { packById, unpackById } from '../../recovery-points/start-times.js';
import { DAY, HOUR } from '../../util/duration.js';
import { groupBy } from '../../util/group-by.js';
import type { Group, History, Limits, Loss } from './stored.js';

/** Long enough for someone to see it. */
const LOSS_LASTS = DAY;
/** A time may come from a name, and a name from a zone that is 14 hours ahead. */
const TIME_SLACK = 15 * HOUR;
/** From the first to the last of one day's snapshots, when there are at least two. */
const ONE_DAYS_WORTH = { least: 11 * HOUR, most: 25 * HOUR };

/** A snapshot in the catalogue, in any state. */
export interface Seen {
  readonly id: string;
  readonly name: string;
  readonly isRestorePoint: boolean;
  /** Null where its metadata was read and names none. */
  readonly policy: string | null | undefined;
  /** As read, if it was. */
  readonly startedAt: number | undefined;
  readonly timeInName: number | undefined;
}

type Times = ReadonlyMap<string, number>;

interface Present extends Pick<Seen, 'id' | 'name' | 'isRestorePoint'> {
  readonly policy: string | undefined;
  readonly time: number;
}

interface UnpackedGroup extends Omit<Group, 'snapshots'> {
  readonly times: Times;
}

/** The history that this run leaves: what the repository holds now, and what went that should have stayed. */
export function historyAfter(
  earlier: History | undefined,
  seen: readonly Seen[],
  policies: readonly Policy[],
  now: number,
): History {
  const groups = (earlier?.groups ?? []).map(({ snapshots, ...group }) => ({ ...group, times: unpackById(snapshots) }));
  const present = withWhatIsKnown(seen, groups);
  const ids = new Set(seen.map(({ id }) => id));
  const lasting = (earlier?.losses ?? [])
    .filter(({ seenAt }) => now - seenAt < LOSS_LASTS)
    .map((loss) => ({ ...loss, snapshots: packById(without(unpackById(loss.snapshots), ids)) }))
    .filter(({ snapshots }) => snapshots !== '');
  const points = present.filter(({ isRestorePoint }) => isRestorePoint);
  return {
    groups: [...groupBy(points, ({ policy }) => policy)].map(([policy, own]) => ({
      policy,
      retention: limitsOf(policies.find(({ name }) => name === policy)),
      snapshots: packById(own.map(({ id, time }) => [id, time])),
    })),
    losses: [...lasting, ...newLosses(groups, present, policies, now)],
  };
}

/** What an earlier run read outranks what a name suggests. */
function withWhatIsKnown(seen: readonly Seen[], groups: readonly UnpackedGroup[]): Present[] {
  const known = new Map(groups.flatMap(({ policy, times }) => [...times].map(([id, time]) => [id, { policy, time }])));
  return seen.map(({ policy, startedAt, timeInName, ...snapshot }) => ({
    ...snapshot,
    policy: policy === null ? undefined : (known.get(snapshot.id)?.policy ?? policy),
    time: startedAt ?? known.get(snapshot.id)?.time ?? timeInName ?? 0,
  }));
}

function without(times: Times, ids: ReadonlySet<string>): Times {
  return new Map([...times].filter(([id]) => !ids.has(id)));
}

/** Snapshots under a retention are held to it. For the others, the repository as a whole is compared. */
function newLosses(
  groups: readonly UnpackedGroup[],
  present: readonly Present[],
  policies: readonly Policy[],
  now: number,
): Loss[] {
  const ids = new Set(present.map(({ id }) => id));
  const losses: Loss[] = [];
  const unmanaged = new Map<string, number>();
  for (const { policy: name, retention, times } of groups) {
    const policy = policies.find((candidate) => candidate.name === name);
    const held = policy ? present.filter((snapshot) => mayBelongTo(policy, snapshot)) : present;
    const lost = keptBy([retention, policy?.retention], without(times, ids), held.length, now);
    if (!retention || !policy?.retention) for (const [id, time] of lost) unmanaged.set(id, time);
    else if (lost.size > 0) losses.push({ seenAt: now, policy: name, before: times.size, snapshots: packById(lost) });
  }
  const before = groups.reduce((sum, { times }) => sum + times.size, 0);
  const left = present.filter(({ isRestorePoint }) => isRestorePoint);
  return isMostAtOnce(unmanaged, before, left)
    ? [...losses, { seenAt: now, before, snapshots: packById(unmanaged) }]
    : losses;
}

/** Generous, since retention may count failed snapshots, and those whose owner is not known to us. */
function mayBelongTo({ name, naming }: Policy, snapshot: Present): boolean {
  return snapshot.policy === undefined ? isNamedLike(naming, snapshot.name) : snapshot.policy === name;
}

function limitsOf(policy: Policy | undefined): Limits | undefined {
  if (!policy?.retention) return undefined;
  const { expireAfterMs, minCount, maxCount } = policy.retention;
  return { expireAfterMs, minCount, maxCount };
}

/**
 * Those that neither the last run's retention nor today's would have deleted, since it may have been edited in between.
 * Retention never goes below `min_count`, and below `max_count` it takes only what has expired.
 */
function keptBy(retentions: readonly (Limits | undefined)[], gone: Times, held: number, now: number): Times {
  const mayDelete = ({ expireAfterMs = Infinity, minCount = 0, maxCount = Infinity }: Limits, time: number): boolean =>
    held >= maxCount || (held >= minCount && now - time + TIME_SLACK > expireAfterMs);
  return new Map([...gone].filter(([, time]) => !retentions.some((limits) => limits && mayDelete(limits, time))));
}

/** New snapshots make up for old ones, so that a long pause between runs is no loss. A nightly clean-up is none either. */
function isMostAtOnce(gone: Times, before: number, left: readonly Present[]): boolean {
  if (2 * gone.size <= before || 2 * left.length >= before) return false;
  const times = [...gone.values()].sort((a, b) => a - b);
  const [first = 0, last = 0] = [times[0], times.at(-1)];
  const tookTheOldest = left.length > 0 && left.every(({ time }) => time >= last);
  return !(tookTheOldest && last - first >= ONE_DAYS_WORTH.least && last - first <= ONE_DAYS_WORTH.most);
}
