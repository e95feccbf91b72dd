import type { StoredSnapshot } from '../facts.js';

/** What to follow to its files: snapshots in full, and single parts (an index or `GLOBAL_STATE`) of others. */
export class Selection {
  private readonly whole = new Set<string>();
  private readonly parts = new Map<string, Set<string>>();

  addWhole(snapshots: readonly StoredSnapshot[]): this {
    for (const { uuid } of snapshots) this.whole.add(uuid);
    return this;
  }

  addPart({ uuid }: StoredSnapshot, part: string): void {
    this.parts.set(uuid, (this.parts.get(uuid) ?? new Set<string>()).add(part));
  }

  get isEmpty(): boolean {
    return this.whole.size + this.parts.size === 0;
  }

  hasWhole(uuid: string): boolean {
    return this.whole.has(uuid);
  }

  hasPart(uuid: string, part: string): boolean {
    return this.whole.has(uuid) || this.parts.get(uuid)?.has(part) === true;
  }

  hasAnyOf(uuid: string): boolean {
    return this.whole.has(uuid) || this.parts.has(uuid);
  }
}
