import type { StoredIndex } from '../../cluster/restore/contents.js';
import { hashOf } from '../../util/hash.js';
import { compareText } from '../../util/order.js';

/** An empty shard takes about 250 bytes, and so does the pointer that stands for a mounted one. */
const EMPTY_SHARD_BYTES = 1024;

interface SampleLimits {
  readonly maxSize: number;
  readonly maxIndices: number;
}

export interface IndexSample<Index> {
  readonly indices: readonly Index[];
  readonly nextCursor: string;
}

/** A place on the ring. Unlike the alphabet, it mixes old indices with new ones and one family with another. */
export function positionOf(text: string): string {
  return hashOf(text, 16);
}

/**
 * Empty indices prove little, so they are drawn only where there are no others. A size of zero is no size at all:
 * OpenSearch gives it for shallow snapshots, whose indices could be of any size.
 */
export function worthSampling<Index extends StoredIndex>(indices: readonly Index[]): readonly Index[] {
  const withData = indices.filter(({ bytes, shards }) => bytes > shards * EMPTY_SHARD_BYTES);
  return withData.length > 0 ? withData : indices.filter(({ bytes }) => bytes > 0);
}

/**
 * Walks the ring from just after `cursor`. The cursor stops before the first index that found no room, so that one
 * goes first next time: every index within the cap gets its turn.
 */
export function drawSample<Index extends StoredIndex>(
  indices: readonly Index[],
  cursor: string,
  { maxSize, maxIndices }: SampleLimits,
): IndexSample<Index> {
  const ring = indices
    .filter(({ bytes }) => bytes <= maxSize)
    .map((index) => ({ index, position: positionOf(index.name) }))
    .sort((a, b) => compareText(a.position, b.position));
  const walk = [
    ...ring.filter(({ position }) => position > cursor),
    ...ring.filter(({ position }) => position <= cursor),
  ];
  const drawn: Index[] = [];
  let [room, nextCursor, skipped] = [maxSize, cursor, false];
  for (const { index, position } of walk) {
    if (drawn.length >= maxIndices) break;
    if (index.bytes > room) {
      skipped = true;
      continue;
    }
    drawn.push(index);
    room -= index.bytes;
    if (!skipped) nextCursor = position;
  }
  return { indices: drawn, nextCursor };
}
