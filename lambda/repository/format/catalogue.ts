import * as v from 'valibot';
import { entriesOf } from '../../util/entries-of.js';
import { parseJson } from '../../util/json.js';
import { BlobError } from '../problem.js';
import { type CatalogueJson, whyServersRefuse } from './catalogue-flaws.js';
import { amount, instant, pathPart, withShape } from './shapes.js';

const STATES = ['IN_PROGRESS', 'SUCCESS', 'FAILED', 'PARTIAL', 'INCOMPATIBLE'];

/** Stand in the catalogue for a shard that has no `index-<gen>` file. */
const NO_GENERATION = ['_new', '_deleted'];

export interface CatalogueSnapshot {
  readonly name: string;
  readonly uuid: string;
  readonly state: string | undefined;
  /** Only Elasticsearch 7.17 and later put the time and policy here. */
  readonly startedAt: number | undefined;
  readonly policy: string | undefined;
}

export interface CatalogueIndex {
  readonly name: string;
  readonly id: string;
  readonly snapshots: readonly string[];
  /** By shard number: the file that lists the shard's snapshots. */
  readonly shardCatalogues: readonly (string | undefined)[];
  readonly pathType: number;
}

export interface Catalogue {
  /** Only Elasticsearch 7.12 and later give a repository one. */
  readonly uuid: string | undefined;
  readonly snapshots: readonly CatalogueSnapshot[];
  readonly indices: readonly CatalogueIndex[];
  /** The name of the file in the index's folder; undefined where the catalogue contradicts itself. */
  indexMetadataFile(snapshotUuid: string, indexId: string): string | undefined;
}

const versionShape = v.object({ min_version: v.optional(v.union([v.string(), v.number()])) });

/** Up to Elasticsearch 5.4, an index lists its snapshots as objects. */
const tooOldShape = v.object({
  indices: v.pipe(
    entriesOf(v.object({ snapshots: v.array(v.object({ uuid: v.string() })) })),
    v.someItem(([, { snapshots }]) => snapshots.length > 0),
  ),
});

const catalogueShape = v.object({
  uuid: v.optional(v.string()),
  snapshots: v.array(
    v.object({
      name: v.string(),
      uuid: pathPart,
      state: v.optional(amount),
      start_time_millis: v.fallback(v.optional(instant), undefined),
      slm_policy: v.optional(v.string()),
      // The bulk of a catalogue, so it is looked into where it lies instead of being copied.
      index_metadata_lookup: v.optional(v.custom<Record<string, unknown>>((input) => input instanceof Object)),
    }),
  ),
  indices: entriesOf(
    v.object({
      id: pathPart,
      snapshots: v.array(v.string()),
      shard_generations: v.optional(v.array(v.nullable(pathPart)), []),
      shard_path_type: v.optional(amount, 0),
    }),
  ),
  index_metadata_identifiers: v.optional(entriesOf(pathPart), {}),
});

export function parseCatalogue(bytes: Buffer): Catalogue {
  const json = parseJson(bytes.toString());
  if (json === undefined) throw whyNotJson(bytes);
  const { min_version: minVersion } = withShape(versionShape, json);
  // Servers raise this when older ones could no longer read the repository. The last raise was to 7.12.0.
  if (minVersion !== undefined && !String(minVersion).startsWith('7.')) {
    throw new BlobError('unknown_layout', `is in a newer format (it needs version ${minVersion})`);
  }
  if (v.safeParse(tooOldShape, json, { abortEarly: true }).success) {
    throw new BlobError('too_old', 'is in the format of Elasticsearch 5.0 to 5.4, which is too old');
  }
  const catalogue = withShape(catalogueShape, json);
  const flaw = whyServersRefuse(json as CatalogueJson);
  if (flaw) throw new BlobError('corrupt', `${flaw}, so a server refuses the whole repository`);
  const { snapshots, indices, index_metadata_identifiers } = catalogue;
  const metadataIds = new Map(index_metadata_identifiers);
  const lookups = new Map(snapshots.map(({ uuid, index_metadata_lookup }) => [uuid, index_metadata_lookup]));
  return {
    uuid: catalogue.uuid,
    snapshots: snapshots.map(({ name, uuid, state, start_time_millis, slm_policy }) => ({
      name,
      uuid,
      state: state === undefined ? undefined : STATES[state],
      startedAt: start_time_millis,
      policy: slm_policy || undefined,
    })),
    indices: indices.map(([name, index]) => ({
      name,
      id: index.id,
      snapshots: index.snapshots,
      shardCatalogues: index.shard_generations.map((generation) =>
        generation === null || NO_GENERATION.includes(generation) ? undefined : `index-${generation}`,
      ),
      pathType: index.shard_path_type,
    })),
    indexMetadataFile(snapshotUuid, indexId) {
      const key = lookups.get(snapshotUuid)?.[indexId];
      // Before 7.9, each snapshot had its own copy, under its own id.
      const id = typeof key === 'string' ? metadataIds.get(key) : snapshotUuid;
      return id && `meta-${id}.dat`;
    },
  };
}

function whyNotJson(bytes: Buffer): BlobError {
  const startsLikeJson = /^\{("|$)/.test(bytes.toString('latin1', 0, 2));
  return startsLikeJson || bytes.every((byte) => byte === 0)
    ? new BlobError('corrupt', 'is not valid JSON, so it was cut short or overwritten')
    : new BlobError('unknown_layout', 'is not JSON: the repository is encrypted or in an unknown format');
}
