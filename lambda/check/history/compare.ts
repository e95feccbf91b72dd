import { isNamedLike, type Policy } from '../../cluster/policies/policy.js';
import { earliestStartFor, latestStartFor } from '../../recovery-points/names.js';
import { packById, unpackById } from '../../recovery-points/start-times.js';
import { DAY, HOUR, MINUTE } from '../../util/duration.js';
import { groupBy } from '../../util/group-by.js';
import type { History, Loss, RetentionLimits } from './stored.js';

/** Long enough for someone to see it. */
const LOSS_LASTS = DAY;
/** Between our clock and the master's, which runs the retention. */
const CLOCK_SLACK = 10 * MINUTE;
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
  /** Only where names have agreed with the times that were read. */
  readonly timeInName: number | undefined;
}

interface Dated {
  readonly id: string;
  readonly policy: string | undefined;
  readonly time: number;
  readonly wasRead: boolean;
}

interface Present extends Dated, Pick<Seen, 'name' | 'isRestorePoint'> {
  readonly latestStart: number;
}

/** The history that this run leaves: what the repository holds now, and what went that should have stayed. */
export function historyAfter(
  earlier: History | undefined,
  seen: readonly Seen[],
  policies: readonly Policy[],
  now: number,
): History {
  const { groups = [], losses = [] } = earlier ?? {};
  const before = groups.flatMap(({ policy, read, unread }) => [
    ...unpack(read, policy, true),
    ...unpack(unread, policy, false),
  ]);
  const present = withWhatIsKnown(seen, before);
  const ids = new Set(seen.map(({ id }) => id));
  const isGone = ({ id }: Dated): boolean => !ids.has(id);
  const lasting = losses
    .filter(({ seenAt }) => now - seenAt < LOSS_LASTS)
    .map((loss) => ({ ...loss, snapshots: pack(unpack(loss.snapshots, loss.policy, false).filter(isGone)) }))
    .filter(({ snapshots }) => snapshots !== '');
  const points = present.filter(({ isRestorePoint }) => isRestorePoint);

  const fresh: Loss[] = [];
  let unmanaged: Dated[] = [];
  for (const [name, own] of groupBy(before, ({ policy }) => policy)) {
    const gone = own.filter(isGone);
    if (gone.length === 0) continue;
    const policy = policies.find((candidate) => candidate.name === name);
    // It may have been edited between the two runs, so either retention can explain a deletion.
    const retentions = [groups.find((group) => group.policy === name)?.retention, policy?.retention];
    const held = policy ? present.filter((snapshot) => mayBelongTo(policy, snapshot)) : present;
    const lost = keptBy(retentions, gone, held, now);
    if (retentions.includes(undefined)) unmanaged = unmanaged.concat(lost);
    else if (lost.length > 0) fresh.push({ seenAt: now, policy: name, before: own.length, snapshots: pack(lost) });
  }
  if (isMostAtOnce(unmanaged, before.length, points))
    fresh.push({ seenAt: now, before: before.length, snapshots: pack(unmanaged) });

  return {
    groups: [...groupBy(points, ({ policy }) => policy)].map(([policy, own]) => ({
      policy,
      retention: limitsOf(policies.find(({ name }) => name === policy)),
      read: pack(own.filter(({ wasRead }) => wasRead)),
      unread: pack(own.filter(({ wasRead }) => !wasRead)),
    })),
    losses: [...lasting, ...fresh],
  };
}

function pack(snapshots: readonly Dated[]): string {
  return packById(snapshots.map(({ id, time }) => [id, time]));
}

function unpack(packed: string, policy: string | undefined, wasRead: boolean): Dated[] {
  return Array.from(unpackById(packed), ([id, time]) => ({ id, policy, time, wasRead }));
}

/** What an earlier run read outranks what a name suggests. */
function withWhatIsKnown(seen: readonly Seen[], before: readonly Dated[]): Present[] {
  const known = new Map(before.map((snapshot) => [snapshot.id, snapshot]));
  return seen.map(({ policy, startedAt, timeInName, ...snapshot }) => {
    const earlier = known.get(snapshot.id);
    const start = startedAt ?? (earlier?.wasRead ? earlier.time : undefined);
    return {
      ...snapshot,
      policy: policy === null ? undefined : (earlier?.policy ?? policy),
      time: start ?? timeInName ?? 0,
      wasRead: start !== undefined,
      // One that failed before it began has no time.
      latestStart: start || (timeInName === undefined ? Infinity : latestStartFor(timeInName)),
    };
  });
}

/** Generous, since retention may count failed snapshots, and those whose owner is not known to us. */
function mayBelongTo({ name, naming }: Policy, snapshot: Present): boolean {
  return snapshot.policy === undefined ? isNamedLike(naming, snapshot.name) : snapshot.policy === name;
}

function limitsOf(policy: Policy | undefined): RetentionLimits | undefined {
  if (!policy?.retention) return undefined;
  const { expireAfterMs, minCount, maxCount } = policy.retention;
  return { expireAfterMs, minCount, maxCount };
}

/** Retention deletes a snapshot once `max_count` newer ones exist, or once it has expired and `min_count` newer ones do. */
function keptBy(
  retentions: readonly (RetentionLimits | undefined)[],
  gone: readonly Dated[],
  held: readonly Present[],
  now: number,
): Dated[] {
  const starts = Float64Array.from(held, ({ latestStart }) => latestStart)
    .sort()
    .reverse();
  const mayDelete = (
    { expireAfterMs = Infinity, minCount = 0, maxCount = Infinity }: RetentionLimits,
    { time, wasRead }: Dated,
  ): boolean => {
    const earliestStart = wasRead ? time - CLOCK_SLACK : earliestStartFor(time);
    const hasNewer = (amount: number): boolean => amount === 0 || (starts[amount - 1] ?? -Infinity) >= earliestStart;
    return hasNewer(maxCount) || (hasNewer(minCount) && now - earliestStart > expireAfterMs);
  };
  return gone.filter((snapshot) => !retentions.some((limits) => limits && mayDelete(limits, snapshot)));
}

/** New snapshots make up for old ones, so that a long pause between runs is no loss. A nightly clean-up is none either. */
function isMostAtOnce(gone: readonly Dated[], before: number, left: readonly Dated[]): boolean {
  if (gone.length < 2 || 2 * gone.length <= before || 2 * left.length >= before) return false;
  const times = gone.map(({ time }) => time).sort((a, b) => a - b);
  const [first = 0, last = 0] = [times[0], times.at(-1)];
  const tookTheOldest = left.length > 0 && left.every(({ time }) => time >= last);
  return !(tookTheOldest && last - first >= ONE_DAYS_WORTH.least && last - first <= ONE_DAYS_WORTH.most);
}
