import * as v from 'valibot';
import type { CatalogueIndex } from './catalogue.js';

/** OpenSearch's `shard_path_type`. Elasticsearch has only the first. */
export const PATH_TYPES = { fixed: 0, hashedPrefix: 1, hashedInfix: 2 } as const;

/** What the catalogue does not say about hashed paths. The repository's own folder is `root + base`. */
export interface Placement {
  readonly root: string;
  readonly base: string;
  /** The node setting `cluster.snapshot.shard.path.prefix`. */
  readonly prefix: string;
}

type IndexLocation = Pick<CatalogueIndex, 'id' | 'pathType'>;

export function shardFolder({ root, base, prefix }: Placement, index: IndexLocation, shard: number): string {
  const tail = `indices/${index.id}/${shard}/`;
  if (index.pathType === PATH_TYPES.fixed) return root + base + tail;
  const hashed = `${prefix}${shardHash(index.id, shard)}/`;
  return root + (index.pathType === PATH_TYPES.hashedPrefix ? hashed + base : base + hashed) + tail;
}

/** Whether a shard's folder may start with `keyPrefix`, for some hash. A whole hash and more is one shard in a million. */
export function startsHashedPath(keyPrefix: string, { root, base, prefix }: Placement, pathType: number): boolean {
  const before = root + (pathType === PATH_TYPES.hashedInfix ? base : '') + prefix;
  if (before.startsWith(keyPrefix)) return true;
  return keyPrefix.startsWith(before) && /^[\w-][01]{0,14}$/.test(keyPrefix.slice(before.length));
}

const URL_BASE64 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_';

/** 64-bit FNV-1a: its top 6 bits as one base64 character, and the next 14 as binary digits. */
function shardHash(indexId: string, shard: number): string {
  let hash = 0xcbf29ce484222325n;
  for (const byte of Buffer.from(`${shard}${indexId}`)) {
    hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  }
  return URL_BASE64.charAt(Number(hash >> 58n)) + ((hash >> 44n) & 0x3fffn).toString(2).padStart(14, '0');
}

const pathFileShape = v.pipe(v.string(), v.parseJson(), v.object({ paths: v.tuple([v.string()]) }));

/** What a file in `snapshot_shard_paths/` says. It has no checksum and no restore needs it, so it is only a hint. */
export function parsePathFile(bytes: Buffer, pathType: number): Omit<Placement, 'root'> | undefined {
  const parsed = v.safeParse(pathFileShape, bytes.toString());
  const segments = parsed.success ? parsed.output.paths[0].split('/').filter(Boolean) : [];
  const [id, shard] = segments.slice(-2);
  if (id === undefined || segments.includes('..')) return undefined;
  const hash = shardHash(id, Number(shard));
  const at = segments.findIndex((segment) => segment.endsWith(hash));
  if (at < 0) return undefined;
  const folderOf = (part: string[]): string => part.map((segment) => `${segment}/`).join('');
  const [before, after] = [folderOf(segments.slice(0, at)), folderOf(segments.slice(at + 1, -3))];
  const prefix = segments[at]?.slice(0, -hash.length) ?? '';
  return pathType === PATH_TYPES.hashedPrefix ? { base: after, prefix: before + prefix } : { base: before, prefix };
}
