import { fileURLToPath } from 'node:url';
import type { RunContext } from '../../runtime/context.js';
import { SettingsError } from '../../settings/resolve.js';
import type { AuditSettings } from '../options.js';
import type { BlobStore } from './blob-store.js';
import { folderStore } from './folder-store.js';
import { tracedStore } from './traced-store.js';

const EXPECTED = 'a folder or s3://BUCKET/PATH';

type StoreSettings = Pick<AuditSettings, 'location' | 's3Endpoint' | 's3Region' | 'concurrency'>;

/** Throws a SettingsError if the location is of no use. */
export async function withStore<Value>(
  settings: StoreSettings,
  { onRequest }: RunContext,
  work: (store: BlobStore) => Promise<Value>,
): Promise<Value> {
  const store = await openStore(settings);
  try {
    return await work(onRequest ? tracedStore(store, onRequest) : store);
  } finally {
    store.close();
  }
}

/** No error repeats the location or the endpoint: a mistaken one may hold credentials. */
async function openStore(settings: StoreSettings): Promise<BlobStore> {
  const { location } = settings;
  if (location === undefined) throw new SettingsError(`this job needs the repository's location: ${EXPECTED}`);
  const [, scheme, rest = ''] = /^([a-z][a-z\d+.-]+):\/\/(.*)$/is.exec(location) ?? [];
  if (scheme === undefined) return folderStore(location);
  if (scheme.toLowerCase() === 'file') return folderStore(pathOfFileUrl(location));
  if (scheme.toLowerCase() === 's3') return openBucket(rest, settings);
  throw new SettingsError(
    `the location must be ${EXPECTED}, not ${scheme}://; for an S3-compatible service add --s3-endpoint, or mount the storage`,
  );
}

function pathOfFileUrl(url: string): string {
  try {
    return fileURLToPath(url);
  } catch {
    throw new SettingsError('the location is not a file:// URL of this machine; give the folder as a plain path');
  }
}

async function openBucket(bucketAndPath: string, settings: StoreSettings): Promise<BlobStore> {
  const [bucket = '', ...segments] = bucketAndPath.split('/');
  if (!/^[\w.-]+$/.test(bucket)) {
    throw new SettingsError(
      "the location has no valid bucket name after s3://; credentials come from AWS's usual settings",
    );
  }
  if (settings.s3Endpoint !== undefined && !isPlainHttpUrl(settings.s3Endpoint)) {
    throw new SettingsError('the S3 endpoint must be an http:// or https:// URL without credentials');
  }
  const home = segments.map((segment) => segment && `${segment}/`).join('');
  const { s3Store } = await import('./s3-store.js');
  return s3Store(bucket, home, settings);
}

function isPlainHttpUrl(text: string): boolean {
  return /^https?:\/\/[^@]+$/i.test(text) && URL.canParse(text);
}
