import type { RunContext } from '../../runtime/context.js';
import { SettingsError } from '../../settings/resolve.js';
import type { StoreSettings } from '../options.js';
import type { BlobStore } from './blob-store.js';
import { folderStore } from './folder-store.js';
import { CLOUD_LOCATIONS, type Location, parseLocation } from './location.js';
import type { StorageSecret } from './secret.js';
import { tracedStore } from './traced-store.js';

/** Throws a SettingsError if the location is of no use. Without a secret, credentials come from each cloud's usual places. */
export async function withStore<Value>(
  settings: StoreSettings & { readonly secret?: StorageSecret },
  { onRequest }: RunContext,
  work: (store: BlobStore) => Promise<Value>,
): Promise<Value> {
  const store = await openStore(locationOf(settings), settings, settings.secret);
  try {
    return await work(onRequest ? tracedStore(store, onRequest) : store);
  } finally {
    store.close();
  }
}

export function locationOf({ location, optionName }: StoreSettings): Location {
  if (location !== undefined) return parseLocation(location, optionName);
  throw new SettingsError(`this job needs the repository's location: a folder or one of ${CLOUD_LOCATIONS}`);
}

/** A cloud's library is started only when it is needed. */
async function openStore(location: Location, settings: StoreSettings, secret?: StorageSecret): Promise<BlobStore> {
  switch (location.kind) {
    case 'folder':
      return folderStore(location.path);
    case 's3':
      return (await import('./s3/store.js')).s3Store(location, settings, secret?.s3);
    case 'azure':
      return (await import('./azure/store.js')).azureStore(location, settings, secret?.azure);
    case 'gs':
      return (await import('./gcs/store.js')).gcsStore(location, settings, secret?.gs);
  }
}
