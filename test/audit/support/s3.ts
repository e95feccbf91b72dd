import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import { type Files, namesIn } from './files.js';

interface BucketOptions {
  pageSize?: number;
  /** By key. */
  storageClasses?: Map<string, string>;
  /** When each file was written. */
  writtenAt?(key: string): number;
  /** By key. Without them, reading tags is denied. */
  tags?: Map<string, Record<string, string>>;
  /** The XML inside each reply, by the name of its request, such as `lifecycle`. A function answers by itself. */
  settings?: Record<string, string | ((response: ServerResponse, query: URLSearchParams) => unknown)>;
  /** A quicker way than going through every key. */
  list?(folder: string): string[];
  /** Sees each key or prefix first, and tells whether it has answered. */
  intercept?(path: string, response: ServerResponse, isListing: boolean): unknown;
}

export function refuse(response: ServerResponse, status: number, code: string): true {
  response.writeHead(status).end(`<Error><Code>${code}</Code><Message>Refused.</Message></Error>`);
  return true;
}

/** What S3 answers while a setting is not made. */
const UNSET = {
  lifecycle: (response) => refuse(response, 404, 'NoSuchLifecycleConfiguration'),
  'intelligent-tiering': '<IsTruncated>false</IsTruncated>',
  versioning: '',
  'object-lock': (response) => refuse(response, 404, 'ObjectLockConfigurationNotFoundError'),
};

/** The bucket "bucket" on loopback. It knows the requests of an audit, and notes every request's method. */
export async function serveBucket(files: Files, options: BucketOptions = {}) {
  const methods: string[] = [];
  const server = createServer((request, response) => {
    const { pathname, searchParams } = new URL(request.url, 'http://127.0.0.1');
    const [, bucket, ...segments] = decodeURIComponent(pathname).split('/');
    const key = segments.join('/');
    const isListing = searchParams.get('list-type') === '2' && searchParams.get('delimiter') === '/';
    methods.push(request.method);
    if (request.method !== 'GET' || !request.headers.authorization) return refuse(response, 403, 'AccessDenied');
    if (bucket !== 'bucket') return refuse(response, 404, 'NoSuchBucket');
    const setting = { ...UNSET, ...options.settings }[Object.keys(UNSET).find((name) => searchParams.has(name))];
    if (typeof setting === 'function') return setting(response, searchParams);
    if (setting !== undefined) return response.end(`<Configuration>${setting}</Configuration>`);
    if (searchParams.has('tagging')) return sendTags(response, options.tags, key);
    if (options.intercept?.(isListing ? searchParams.get('prefix') : key, response, isListing)) return;
    if (isListing) return response.end(listingPage(files, searchParams, options));
    if (!files.has(key)) return refuse(response, 404, 'NoSuchKey');
    const isArchived = ['GLACIER', 'DEEP_ARCHIVE'].includes(options.storageClasses?.get(key));
    return isArchived ? refuse(response, 403, 'InvalidObjectState') : response.end(files.get(key));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    methods,
    stop: () => server.close().closeAllConnections(),
  };
}

function sendTags(response: ServerResponse, tags: BucketOptions['tags'], key: string): unknown {
  if (!tags) return refuse(response, 403, 'AccessDenied');
  const set = Object.entries(tags.get(key) ?? {}).map(
    ([name, value]) => `<Tag><Key>${name}</Key><Value>${value}</Value></Tag>`,
  );
  return response.end(`<Tagging><TagSet>${set.join('')}</TagSet></Tagging>`);
}

function listingPage(
  files: Files,
  query: URLSearchParams,
  { pageSize = 1000, storageClasses, list, writtenAt = () => Date.UTC(2026, 0) }: BucketOptions,
): string {
  const folder = query.get('prefix');
  const names = list?.(folder) ?? namesIn(files, folder);
  const start = Number(query.get('continuation-token'));
  const isTruncated = start + pageSize < names.length;
  const entries = names.slice(start, start + pageSize).map((name) => {
    const key = folder + name;
    const escaped = key.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
    if (name.endsWith('/')) return `<CommonPrefixes><Prefix>${escaped}</Prefix></CommonPrefixes>`;
    const stamp = `<LastModified>${new Date(writtenAt(key)).toISOString()}</LastModified><ETag>&quot;${'0'.repeat(32)}&quot;</ETag>`;
    const storageClass = `<StorageClass>${storageClasses?.get(key) ?? 'STANDARD'}</StorageClass>`;
    return `<Contents><Key>${escaped}</Key>${stamp}<Size>${files.get(key).length}</Size>${storageClass}</Contents>`;
  });
  const token = isTruncated ? `<NextContinuationToken>${start + pageSize}</NextContinuationToken>` : '';
  return `<ListBucketResult><Name>bucket</Name><IsTruncated>${isTruncated}</IsTruncated>${token}${entries.join('')}</ListBucketResult>`;
}
