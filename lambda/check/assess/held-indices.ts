import type { LiveIndex } from '../../cluster/indices.js';
import { matchesWildcard } from '../../util/wildcard.js';
import { backupRepositories, currentSnapshots } from './current.js';
import type { CheckInput } from './input.js';

export function heldIndices(input: Omit<CheckInput, 'facts'>): Set<string> {
  const held = new Set(backupRepositories(input).flatMap(({ contents }) => contents?.alsoHeld ?? []));
  for (const { snapshot } of currentSnapshots(input)) for (const index of snapshot.indices) held.add(index);
  return held;
}

/** Those that could be gaps. Only these are worth asking the cluster more about. */
export function unheldIndices(live: readonly LiveIndex[], input: Omit<CheckInput, 'facts'>): LiveIndex[] {
  const held = heldIndices(input);
  const matters = (index: LiveIndex): boolean =>
    !index.internal || input.settings.requireIndex.some((pattern) => goesBy(index, pattern));
  return live.filter((index) => !held.has(index.name) && matters(index));
}

export function goesBy({ name, dataStream }: LiveIndex, pattern: string): boolean {
  return (
    pattern === '_all' ||
    matchesWildcard(pattern, name) ||
    (dataStream !== undefined && matchesWildcard(pattern, dataStream))
  );
}
