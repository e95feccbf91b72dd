import * as v from 'valibot';
import { type MountSource, mountSourceOf } from '../../cluster/indices.js';
import { entriesOf } from '../../util/entries-of.js';
import { decodeMetadata } from './frame.js';
import { LIMITS } from './limits.js';
import { withShape } from './shapes.js';

export interface IndexMetadata {
  readonly name: string;
  readonly shards: number;
  /** A searchable snapshot, whose data is in the snapshot that it was mounted from. */
  readonly mounted: boolean;
  readonly mountedFrom: MountSource | undefined;
  readonly isSystem: boolean;
  /** Only those that bear on where and whether it restores. */
  readonly settings: Readonly<Record<string, unknown>>;
  readonly aliases: readonly (readonly [name: string, definition: Readonly<Record<string, unknown>>])[];
}

const MOUNTED_STORE_TYPES = ['snapshot', 'remote_snapshot'];
const KEPT_SETTINGS =
  /^index\.(routing\.allocation\.|blocks\.|number_of_replicas$|lifecycle\.name$|version\.created$|hidden$|source_only$)/;

const indexShape = v.pipe(
  entriesOf(
    v.object({
      settings: v.looseObject({
        'index.number_of_shards': v.pipe(
          v.string(),
          v.transform(Number),
          v.integer(),
          v.minValue(1),
          v.maxValue(LIMITS.shardsInOneIndex),
        ),
        'index.store.type': v.nullish(v.string(), ''),
      }),
      aliases: v.fallback(entriesOf(v.record(v.string(), v.unknown())), []),
      system: v.fallback(v.boolean(), false),
    }),
  ),
  v.length(1),
);

export function parseIndexMetadata(bytes: Buffer): IndexMetadata {
  const [metadata] = withShape(indexShape, decodeMetadata(bytes, 'index-metadata')).map(
    ([name, { settings, aliases, system }]): IndexMetadata => ({
      name,
      shards: settings['index.number_of_shards'],
      mounted: MOUNTED_STORE_TYPES.includes(settings['index.store.type']),
      mountedFrom: mountSourceOf(settings),
      isSystem: system,
      settings: Object.fromEntries(Object.entries(settings).filter(([key]) => KEPT_SETTINGS.test(key))),
      aliases,
    }),
  );
  return metadata as IndexMetadata;
}
