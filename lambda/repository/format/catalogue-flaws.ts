// The catalogue has no checksum, so only what it says can show that it was changed.

/** A catalogue that has the expected shape, with all of its keys. */
export interface CatalogueJson {
  readonly snapshots: readonly {
    readonly name: string;
    readonly uuid: string;
    readonly state?: number;
    readonly version?: string | number;
    readonly index_metadata_lookup?: object;
  }[];
  readonly indices: Readonly<Record<string, { readonly id: string; readonly snapshots: readonly string[] }>>;
}

const KNOWN_KEYS = [
  'min_version',
  'uuid',
  'cluster_id',
  'index_metadata_identifiers',
  'index_metadata_lookup',
  'shard_generations',
  'shard_path_type',
];
const LAST_STATE = 4;
const VERSION = /^\d+(\.\d+\.\d+(-[\w.]+)?)?$/;

/** What real servers were seen to refuse, as the rest of a sentence about the file. */
export function whyServersRefuse(catalogue: CatalogueJson): string | undefined {
  const { snapshots } = catalogue;
  const indices = Object.entries(catalogue.indices);
  const keys = new Set(
    [catalogue, ...snapshots, ...indices.map(([, index]) => index)].flatMap((part) => Object.keys(part)),
  );
  // A wholly unknown key may be a newer server's.
  const garbled = [...keys].find((key) => KNOWN_KEYS.some((known) => differInOnePlace(key, known)));
  if (garbled !== undefined) return `has the garbled key "${garbled}"`;

  const uuids = new Set(snapshots.map(({ uuid }) => uuid));
  for (const [name, index] of indices) {
    const stray = index.snapshots.find((uuid) => !uuids.has(uuid));
    if (stray !== undefined) return `puts index ${name} in a snapshot that it does not list (${stray})`;
  }
  const ids = new Set(indices.map(([, { id }]) => id));
  for (const { name, state = 0, version = 0, index_metadata_lookup = {} } of snapshots) {
    if (state > LAST_STATE || !VERSION.test(String(version)))
      return `gives snapshot ${name} a state or version that does not exist`;
    const stray = Object.keys(index_metadata_lookup).find((id) => !ids.has(id));
    if (stray !== undefined) return `gives snapshot ${name} an index that it does not list (${stray})`;
  }
  return undefined;
}

function differInOnePlace(a: string, b: string): boolean {
  return a.length === b.length && a.split('').filter((letter, position) => letter !== b[position]).length === 1;
}
