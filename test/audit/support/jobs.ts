import { DAY } from '../../../lambda/util/duration.js';
import { encodeSmile, framed, sealed } from './encode.js';
import type { Files } from './files.js';
import { memoryStore } from './recorded.js';

const DATA = sealed(Buffer.from('segment'));
const metadata = (codec: string, content: object) => framed(codec, encodeSmile(JSON.parse(JSON.stringify(content))));

export interface Run {
  name: string;
  daysAgo: number;
  /** By name, more of the index's metadata. */
  indices: string[] | Record<string, { settings?: object; aliases?: object }>;
  policy?: string;
  /** More of the snapshot's own record, and its global state. */
  record?: object;
  state?: object;
}

/**
 * A repository in the layout of the recordings, for histories that take days to happen. A snapshot's uuid is its name, an
 * index's id is its name, and each copy has one data file of its own.
 */
export function repositoryOf(runs: Run[], { hasTimes = true } = {}) {
  const files: Files = new Map();
  const catalogue = { snapshots: [], indices: {} };
  const dataFile = (index: string, snapshot: string) => `indices/${index}/0/__${snapshot}`;
  for (const { name, daysAgo, indices, policy, record, state } of runs) {
    const details = Array.isArray(indices) ? Object.fromEntries(indices.map((index) => [index, {}])) : indices;
    const start_time = Math.round(Date.now() - daysAgo * DAY);
    const snapshot = {
      name,
      uuid: name,
      version_id: 7172999,
      state: 'SUCCESS',
      start_time,
      end_time: start_time + 60_000,
      indices: Object.keys(details),
      include_global_state: state !== undefined,
      metadata: policy && { policy },
      feature_states: [],
      ...record,
    };
    catalogue.snapshots.push({
      name,
      uuid: name,
      ...(hasTimes && { start_time_millis: start_time, slm_policy: policy }),
    });
    files.set(`snap-${name}.dat`, metadata('snapshot', { snapshot }));
    files.set(`meta-${name}.dat`, metadata('metadata', { 'meta-data': state ?? {} }));
    for (const [index, { settings, aliases }] of Object.entries(details)) {
      catalogue.indices[index] ??= { id: index, snapshots: [] };
      catalogue.indices[index].snapshots.push(name);
      const own = { settings: { 'index.number_of_shards': '1', ...settings }, aliases };
      const file = {
        name: `__${name}`,
        length: DATA.length,
        checksum: DATA.readUInt32BE(DATA.length - 4).toString(36),
      };
      files.set(`indices/${index}/meta-${name}.dat`, metadata('index-metadata', { [index]: own }));
      files.set(`indices/${index}/0/snap-${name}.dat`, metadata('snapshot', { files: [file] }));
      files.set(dataFile(index, name), DATA);
    }
  }
  files.set('index-0', Buffer.from(JSON.stringify(catalogue)));
  return {
    files,
    dataFile,
    store: memoryStore(files),
    lose: (index: string, snapshot: string) => files.delete(dataFile(index, snapshot)),
  };
}

/** The metadata of an index that Elasticsearch mounted. */
export function mountedFrom(snapshot: string, index: string, more = {}) {
  const pointer = {
    repository_name: 'cold',
    snapshot_name: snapshot,
    snapshot_uuid: snapshot,
    index_uuid: index,
    ...more,
  };
  const settings = Object.entries(pointer).map(([key, value]) => [`index.store.snapshot.${key}`, value]);
  return { settings: { 'index.store.type': 'snapshot', ...Object.fromEntries(settings) } };
}
