import type { Readable } from 'node:stream';
import * as v from 'valibot';
import { errorMessage } from '../../../util/phrases.js';
import type { StoreSettings } from '../../options.js';
import { BlobError } from '../../problem.js';
import { type BlobStore, basePath } from '../blob-store.js';
import { failedRequest, incompleteListing } from '../cloud-errors.js';
import type { BlobEntry } from '../listing.js';
import type { BucketLocation } from '../location.js';
import { type Get, NotFound, openGcs } from './client.js';
import { readSettings } from './settings.js';

const FIELDS = 'kind,nextPageToken,prefixes,items(name,size,storageClass,timeCreated,customTime)';

const time = v.nullish(v.pipe(v.string(), v.transform(Date.parse)));

const pageShape = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({
    kind: v.literal('storage#objects'),
    nextPageToken: v.nullish(v.string()),
    prefixes: v.nullish(v.array(v.string()), []),
    items: v.nullish(
      v.array(
        v.object({
          name: v.string(),
          size: v.pipe(v.string(), v.digits(), v.transform(Number)),
          storageClass: v.optional(v.string()),
          timeCreated: time,
          customTime: time,
        }),
      ),
      [],
    ),
  }),
);

/** Every storage class of Google's is read at once, Archive too. */
export function gcsStore({ bucket, home }: BucketLocation, { gcsEndpoint }: StoreSettings, secret?: object): BlobStore {
  const get = openGcs(bucket, gcsEndpoint, secret);
  return {
    home,
    describe: (path) => `gs://${bucket}/${path}`,
    registration: (root, base) => ({ type: 'gcs', settings: { bucket, ...basePath(root + base) } }),
    list: (folder, signal) => pagesOf(get, folder, signal),
    async *read(path, signal) {
      try {
        yield* await get<Readable>(`/o/${encodeURIComponent(path)}`, { alt: 'media' }, 'stream', signal);
      } catch (error) {
        if (error instanceof NotFound && !(await isListed(get, path, signal)))
          throw new BlobError('missing', 'is missing');
        throw error instanceof BlobError ? error : failedRequest(false, errorMessage(error), []);
      }
    },
    settings: (signal) => readSettings(get, bucket, signal),
    close() {},
  };
}

/** The names are what follows `prefix`. */
async function* pagesOf(get: Get, prefix: string, signal: AbortSignal): AsyncGenerator<BlobEntry[]> {
  let pageToken: string | undefined;
  do {
    const params = { prefix, delimiter: '/', maxResults: '1000', fields: FIELDS, pageToken };
    const page = v.safeParse(pageShape, await get('/o', params, 'text', signal));
    if (!page.success || (pageToken && page.output.nextPageToken === pageToken)) throw incompleteListing('Google');
    const { items, prefixes, nextPageToken } = page.output;
    pageToken = nextPageToken || undefined;
    const files = items.map(({ timeCreated, customTime, ...item }) => ({
      ...item,
      createdAt: timeCreated ?? undefined,
      customTime: customTime ?? undefined,
    }));
    const entries = [...files, ...prefixes.map((name) => ({ name, size: 0 }))];
    yield entries
      .filter(({ name }) => !prefix.endsWith('/') || name !== prefix)
      .map((entry) => ({ ...entry, name: entry.name.slice(prefix.length) }));
  } while (pageToken);
}

/** A 404 on a download has no code to tell a lost file from a lost bucket or a proxy's page, so a listing decides. */
async function isListed(get: Get, path: string, signal: AbortSignal): Promise<boolean> {
  for await (const page of pagesOf(get, path, signal)) if (page.some(({ name }) => name === '')) return true;
  return false;
}
