import * as v from 'valibot';
import { entriesOf } from '../../util/entries-of.js';
import { sum } from '../../util/sum.js';
import { decodeMetadata } from './frame.js';
import { amount, withShape } from './shapes.js';

const fileShape = v.object({
  name: v.string(),
  length: amount,
  checksum: v.string(),
  part_size: v.optional(v.pipe(v.number(), v.minValue(1)), Number.MAX_SAFE_INTEGER),
});

/** One Lucene file of a shard. */
export type DataFile = v.InferOutput<typeof fileShape>;

const fileListShape = v.object({ files: v.array(fileShape) });

/** From a shard's `snap-<uuid>.dat`: every file that the snapshot needs, not only those that it added. */
export function parseFileList(bytes: Buffer): DataFile[] {
  return withShape(fileListShape, decodeMetadata(bytes, 'snapshot')).files;
}

const shardCatalogueShape = v.object({
  files: v.array(v.object({ name: v.string(), length: amount })),
  snapshots: entriesOf(v.object({ files: v.array(v.string()) })),
});

/** From a shard's `index-<gen>`: the shard's size in each snapshot, by the snapshot's name. */
export function parseShardSizes(bytes: Buffer): Map<string, number> {
  const { files, snapshots } = withShape(shardCatalogueShape, decodeMetadata(bytes, 'snapshots'));
  const lengths = new Map(files.map(({ name, length }) => [name, length]));
  const sizeOf = (names: string[]): number => sum(names.map((name) => lengths.get(name) ?? 0));
  return new Map(snapshots.map(([name, snapshot]) => [name, sizeOf(snapshot.files)]));
}

/** Small files are held inside the file list, under its checksum, and have no blob. */
export function isInline(file: DataFile): boolean {
  return file.name.startsWith('v__');
}

/** The blobs that hold a file, in order. Lazy, because the count comes from storage and may be absurd. */
export function* partsOf({ name, length, part_size }: DataFile): Generator<{ name: string; size: number }> {
  if (length <= part_size) return yield { name, size: length };
  for (let part = 0; part * part_size < length; part++) {
    yield { name: `${name}.part${part}`, size: Math.min(part_size, length - part * part_size) };
  }
}
