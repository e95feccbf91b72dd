// The audit, the drill and the plan have no live cluster to tell them which indices still exist. They take those of
// the current backups, and judge each by the newest good snapshot that holds it.

import { dataStreamOf } from '../cluster/indices.js';
import type { Snapshot } from '../cluster/snapshots/snapshot.js';
import type { OptionName } from '../settings/option-names.js';
import { DAY } from '../util/duration.js';
import { matchesWildcard } from '../util/wildcard.js';
import { clonesAmong } from './clones.js';
import { isFutureDated } from './good-snapshot.js';

/** Longer than any weekly job leaves between snapshots. */
export const CURRENT_WINDOW = 8 * DAY;

/** Why an index was left out. */
export function onlyInOlderSnapshots(optionName: OptionName<'index' | 'all'>): string {
  return `in no good snapshot of the last 8 days of backups; ${optionName('index')} or ${optionName('all')} brings them in`;
}

/** A snapshot as a cluster or the storage describes it. */
export interface Candidate {
  readonly name: string;
  readonly uuid: string;
  readonly state: string | undefined;
  readonly startedAt: number | undefined;
  readonly policy?: string;
  readonly isClone: Snapshot['isClone'];
  readonly good: boolean;
  /** Present where it could not be looked into. */
  readonly obstacle?: object;
  readonly failedShards?: readonly { readonly index: string }[];
}

export function mayBeGood({ good, obstacle, state = 'SUCCESS' }: Candidate): boolean {
  return good || (obstacle !== undefined && state === 'SUCCESS');
}

export function isRestorable({ state = 'SUCCESS' }: Candidate): boolean {
  return state === 'SUCCESS' || state === 'PARTIAL';
}

/** Of snapshots that are good by themselves, those that would pass for newer than their data, or than later backups. */
export function misdatedAmong<Good extends Omit<Candidate, 'good'>>(
  snapshots: readonly Good[],
  now: number,
): Set<Good> {
  const ahead = snapshots.filter(({ startedAt = 0 }) => isFutureDated({ startedAt }, now));
  // If every backup lies in the future, it is this machine's clock that is wrong.
  return new Set([...clonesAmong(snapshots), ...(ahead.length < snapshots.length ? ahead : [])]);
}

/** Which snapshots each index can be restored from. */
export class Holdings<Held extends Candidate> {
  private readonly ranks: ReadonlyMap<string, { readonly snapshot: Held; readonly rank: number }>;

  constructor(
    /** Newest first. */
    readonly snapshots: readonly Held[],
    private readonly uuidsByIndex: ReadonlyMap<string, readonly string[]>,
  ) {
    const bestFirst = snapshots.filter(isRestorable).sort((a, b) => Number(mayBeGood(b)) - Number(mayBeGood(a)));
    this.ranks = new Map(bestFirst.map((snapshot, rank) => [snapshot.uuid, { snapshot, rank }]));
  }

  /** Every index in these snapshots, by name. */
  get indices(): string[] {
    return this.indicesOf(this.snapshots);
  }

  /** Those that the current backups hold. */
  get currentIndices(): string[] {
    const readable = currentBackups(this.snapshots.filter(({ good }) => good));
    return this.indicesOf([...readable, ...currentBackups(this.snapshots.filter(mayBeGood))]);
  }

  indicesMatching(patterns: readonly string[]): string[] {
    return this.indices.filter((index) => patterns.some((pattern) => isMeantBy(pattern, index)));
  }

  uuidsOf(index: string): readonly string[] {
    return this.uuidsByIndex.get(index) ?? [];
  }

  /**
   * The first is its recovery point. The good snapshots come newest first, and after them the last resorts: clones, tier
   * snapshots, and partial ones in which this index is complete.
   */
  holdersOf(index: string): Held[] {
    return this.uuidsOf(index)
      .flatMap((uuid) => this.ranks.get(uuid) ?? [])
      .sort((a, b) => a.rank - b.rank)
      .map(({ snapshot }) => snapshot)
      .filter(({ failedShards = [] }) => failedShards.every((failure) => failure.index !== index));
  }

  /** By index. One that no snapshot holds whole is left out. */
  recoveryPointsOf(indices: readonly string[]): Map<string, Held> {
    const points = new Map<string, Held>();
    for (const index of indices) {
      const [point] = this.holdersOf(index);
      if (point) points.set(index, point);
    }
    return points;
  }

  private indicesOf(snapshots: readonly Held[]): string[] {
    const wanted = new Set(snapshots.map(({ uuid }) => uuid));
    return [...this.uuidsByIndex.keys()].filter((index) => this.uuidsOf(index).some((uuid) => wanted.has(uuid))).sort();
  }
}

/** Each policy's newest, and all within 8 days of the very newest. `good` is newest first. */
function currentBackups<Good extends Candidate>(good: readonly Good[]): Good[] {
  const since = (good[0]?.startedAt ?? 0) - CURRENT_WINDOW;
  const served = new Set<string | undefined>([undefined]);
  return good.filter(({ policy, startedAt = Infinity }) => {
    const isNewestOfPolicy = !served.has(policy);
    served.add(policy);
    return isNewestOfPolicy || startedAt >= since;
  });
}

/** A data stream's name stands for its backing indices. */
export function isMeantBy(pattern: string, index: string): boolean {
  const dataStream = dataStreamOf(index);
  return matchesWildcard(pattern, index) || (dataStream !== undefined && matchesWildcard(pattern, dataStream));
}
