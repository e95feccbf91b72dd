import { encodeSmile, framed, sealed } from './encode.js';
import type { Files } from './files.js';

const DATA = sealed(Buffer.from('segment'));
const metadata = (codec: string, content: object) => framed(codec, encodeSmile(content));

/** One snapshot in the layout of Elasticsearch 8.19, of any size. Yields one folder's files at a time. */
export function* syntheticRepository(indices: number, filesPerShard: number, data = DATA): Generator<Files> {
  const names = Array.from({ length: indices }, (_, n) => `index-${n}`);
  const byName = (entry: (name: string) => unknown) => Object.fromEntries(names.map((name) => [name, entry(name)]));
  const catalogue = {
    min_version: '7.12.0',
    snapshots: [{ name: 'nightly', uuid: 'u', state: 1, index_metadata_lookup: byName((name) => name) }],
    indices: byName((id) => ({ id, snapshots: ['u'], shard_generations: ['g'] })),
    index_metadata_identifiers: byName(() => 'm'),
  };
  const snapshot = { uuid: 'u', state: 'SUCCESS', start_time: Date.now(), indices: names };
  yield new Map([
    ['index-0', Buffer.from(JSON.stringify(catalogue))],
    ['snap-u.dat', metadata('snapshot', { snapshot })],
    ['meta-u.dat', metadata('metadata', {})],
  ]);
  for (const name of names) {
    const settings = { 'index.number_of_shards': '1' };
    yield new Map([[`indices/${name}/meta-m.dat`, metadata('index-metadata', { [name]: { settings } })]]);
    yield shardFolder(name, filesPerShard, data);
  }
}

function shardFolder(index: string, amount: number, data: Buffer): Files {
  const files = Array.from({ length: amount }, (_, n) => ({
    name: `__${`${index}-${n}`.padStart(22, 'x')}`,
    physical_name: `_${n.toString(36)}.cfs`,
    length: data.length,
    checksum: data.readUInt32BE(data.length - 4).toString(36),
    part_size: 2n ** 63n - 1n,
    written_by: '9.12.2',
    writer_uuid: 'x'.repeat(16),
  }));
  const folder = `indices/${index}/0/`;
  const snapshots = { nightly: { files: files.map(({ name }) => name) } };
  return new Map([
    [`${folder}snap-u.dat`, metadata('snapshot', { name: 'nightly', files })],
    [`${folder}index-g`, metadata('snapshots', { files, snapshots })],
    ...files.map(({ name }) => [folder + name, data]),
  ]);
}

export function syntheticFiles(indices: number, filesPerShard: number, data = DATA): Files {
  return new Map([...syntheticRepository(indices, filesPerShard, data)].flatMap((folder) => [...folder]));
}
