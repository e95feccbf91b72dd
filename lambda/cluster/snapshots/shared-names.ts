import type { Connection } from '../connection/connection.js';

/** A cluster's snapshots repeat the same index names, and hundreds of copies would fill the function's memory. */
class SharedNames {
  private readonly names = new Map<string, string>();
  private last: readonly string[] = [];

  share(indices: readonly string[]): readonly string[] {
    const isSame =
      indices.length === this.last.length && indices.every((index, position) => index === this.last[position]);
    if (!isSame) this.last = indices.map((index) => this.shareName(index));
    return this.last;
  }

  private shareName(index: string): string {
    const known = this.names.get(index);
    if (known === undefined) this.names.set(index, index);
    return known ?? index;
  }
}

const byRun = new WeakMap<Connection, SharedNames>();

/** The same list, made of strings that this run already holds. */
export function shareIndexNames(connection: Connection, indices: readonly string[]): readonly string[] {
  const lists = byRun.get(connection) ?? new SharedNames();
  byRun.set(connection, lists);
  return lists.share(indices);
}
