import { currentBackups } from '../recovery-points/without-cluster.js';
import { isRestorable, mayBeGood } from './condition.js';
import type { StoredSnapshot } from './facts.js';
import type { Catalogue } from './format/catalogue.js';

/** Which snapshots each index can be restored from. */
export class Holdings {
  private readonly uuidsByIndex: Map<string, readonly string[]>;
  private readonly ranks: ReadonlyMap<string, { readonly snapshot: StoredSnapshot; readonly rank: number }>;

  constructor(
    /** Newest first. */
    readonly snapshots: readonly StoredSnapshot[],
    catalogue: Catalogue,
  ) {
    const bestFirst = snapshots.filter(isRestorable).sort((a, b) => Number(mayBeGood(b)) - Number(mayBeGood(a)));
    this.ranks = new Map(bestFirst.map((snapshot, rank) => [snapshot.uuid, { snapshot, rank }]));
    this.uuidsByIndex = new Map(catalogue.indices.map((index) => [index.name, index.snapshots]));
    for (const { uuid, lostIndices } of snapshots) {
      for (const index of lostIndices) this.uuidsByIndex.set(index, [...this.uuidsOf(index), uuid]);
    }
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

  indicesOf(snapshots: readonly StoredSnapshot[]): string[] {
    const wanted = new Set(snapshots.map(({ uuid }) => uuid));
    return [...this.uuidsByIndex.keys()].filter((index) => this.uuidsOf(index).some((uuid) => wanted.has(uuid))).sort();
  }

  uuidsOf(index: string): readonly string[] {
    return this.uuidsByIndex.get(index) ?? [];
  }

  /**
   * The first is its recovery point. The good snapshots come newest first, and after them the last resorts: clones, tier
   * snapshots, and partial ones in which this index is complete.
   */
  holdersOf(index: string): StoredSnapshot[] {
    return this.uuidsOf(index)
      .flatMap((uuid) => this.ranks.get(uuid) ?? [])
      .sort((a, b) => a.rank - b.rank)
      .map(({ snapshot }) => snapshot)
      .filter(({ failedShards }) => failedShards.every((failure) => failure.index !== index));
  }
}
