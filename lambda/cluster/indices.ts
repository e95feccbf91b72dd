import * as v from 'valibot';
import { entriesOf } from '../util/entries-of.js';
import { addTo } from '../util/group-by.js';
import type { Connection, Outcome } from './connection/connection.js';

/** The snapshot that a cold or frozen index lives in. */
export interface MountSource {
  readonly repository: string;
  /** Elasticsearch finds the repository by this, whatever it is called by now. */
  readonly repositoryUuid?: string;
  readonly snapshot: string;
  readonly uuid: string;
  /** The id that the repository has for the index in that snapshot. */
  readonly indexId?: string;
}

export interface LiveIndex {
  readonly name: string;
  readonly dataStream?: string;
  readonly aliases: readonly string[];
  /** Hidden, or the product's own; for a backing index, its data stream is. */
  readonly isInternal: boolean;
  readonly createdAt: number;
  /** When its data stream moved on to a later backing index. */
  readonly rolledOverAt?: number;
  readonly isClosed: boolean;
  /** By a person or by ILM. The block that a full disk sets does not count. */
  readonly isWriteBlocked: boolean;
  readonly mountedFrom?: MountSource;
  /** On Amazon this means UltraWarm. Elsewhere it is an ordinary node attribute. */
  readonly requiresWarmNode: boolean;
  readonly usesRemoteStore: boolean;
}

/** ILM puts a prefix before the name when it shrinks or mounts a backing index. */
const BACKING_INDEX = /^(?:[^.].*-)?\.ds-(.+?)-(?:\d{4}\.\d\d\.\d\d-)?\d{6,}$/s;

/** Going by the name alone, for where the cluster does not say. */
export function dataStreamOf(index: string): string | undefined {
  return BACKING_INDEX.exec(index)?.[1];
}

const SETTINGS = [
  'index.creation_date',
  'index.verified_before_close',
  'index.blocks.*',
  'index.store.snapshot.*',
  'index.searchable_snapshot.*',
  'index.routing.allocation.require.box_type',
  'index.remote_store.*.repository',
];

const names = v.optional(v.array(v.string()), []);
const resolvedShape = v.object({
  indices: v.array(v.object({ name: v.string(), attributes: names })),
  aliases: v.optional(v.array(v.object({ name: v.string(), indices: names })), []),
  data_streams: v.optional(v.array(v.object({ name: v.string(), backing_indices: names })), []),
});
const settingsShape = entriesOf(v.object({ settings: v.looseObject({ 'index.creation_date': v.string() }) }));

type Resolved = v.InferOutput<typeof resolvedShape>;
type FlatSettings = Readonly<Record<string, unknown>>;

/** Every index that the role may see, closed and hidden ones included. It reads only the cluster state. */
export async function listIndices(connection: Connection): Promise<Outcome<LiveIndex[]>> {
  const [visible, all] = await Promise.all([
    // Leaving hidden ones out here is the only way to tell that a data stream is hidden.
    connection.ask({ path: ['_resolve', 'index', '*'], query: { expand_wildcards: 'open,closed' } }, resolvedShape),
    connection.ask(
      { path: ['*', '_settings', SETTINGS], query: { expand_wildcards: 'all', flat_settings: true } },
      settingsShape,
    ),
  ]);
  if (!visible.ok) return visible;
  if (!all.ok) return all;
  return {
    ok: true,
    value: toLiveIndices(visible.value, new Map(all.value.map(([name, own]) => [name, own.settings]))),
  };
}

function toLiveIndices(visible: Resolved, settingsByName: ReadonlyMap<string, FlatSettings>): LiveIndex[] {
  const attributes = new Map(visible.indices.map((index) => [index.name, index.attributes]));
  const aliases = new Map<string | undefined, string[]>();
  for (const alias of visible.aliases) {
    for (const member of alias.indices) addTo(aliases, member, alias.name);
  }
  const createdAt = (name: string): number => Number(settingsByName.get(name)?.['index.creation_date'] ?? Infinity);
  const backing = new Map<string, { dataStream: string; rolledOverAt?: number }>();
  for (const { name: dataStream, backing_indices } of visible.data_streams) {
    // Shrinking or mounting gives an index a new date, so the earliest of the later ones is nearest to the truth.
    let rolledOverAt: number | undefined;
    for (const name of backing_indices.toReversed()) {
      backing.set(name, { dataStream, rolledOverAt });
      rolledOverAt = Math.min(rolledOverAt ?? Infinity, createdAt(name));
    }
  }
  return [...settingsByName].map(([name, settings]) => {
    const stream = backing.get(name);
    const own = attributes.get(name);
    const isVisible = stream !== undefined || own?.every((kind) => kind !== 'hidden' && kind !== 'system');
    return {
      name,
      dataStream: stream?.dataStream ?? dataStreamOf(name),
      aliases: [...(aliases.get(name) ?? []), ...(aliases.get(stream?.dataStream) ?? [])],
      isInternal: !isVisible || (stream?.dataStream ?? name).startsWith('.'),
      createdAt: createdAt(name),
      rolledOverAt: stream?.rolledOverAt,
      isClosed: own?.includes('closed') ?? settings['index.verified_before_close'] === 'true',
      isWriteBlocked: settings['index.blocks.write'] === 'true' || settings['index.blocks.read_only'] === 'true',
      mountedFrom: mountSourceOf(settings),
      requiresWarmNode: settings['index.routing.allocation.require.box_type'] === 'warm',
      usesRemoteStore: Object.keys(settings).some((key) => key.startsWith('index.remote_store.')),
    };
  });
}

export function mountSourceOf(settings: FlatSettings): MountSource | undefined {
  const text = (...keys: string[]): string | undefined =>
    keys.map((key) => settings[`index.${key}`]).find((value) => typeof value === 'string');
  const repository = text('store.snapshot.repository_name', 'searchable_snapshot.repository');
  const snapshot = text('store.snapshot.snapshot_name', 'searchable_snapshot.snapshot_id.name');
  const uuid = text('store.snapshot.snapshot_uuid', 'searchable_snapshot.snapshot_id.uuid');
  if (repository === undefined || snapshot === undefined || uuid === undefined) return undefined;
  const indexId = text('store.snapshot.index_uuid', 'searchable_snapshot.index.id');
  return { repository, repositoryUuid: text('store.snapshot.repository_uuid'), snapshot, uuid, indexId };
}
