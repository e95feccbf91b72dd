import type { Readable } from 'node:stream';
import type { ContainerListBlobHierarchySegmentResponse as Page } from '@azure/storage-blob';
import { errorMessage } from '../../../util/phrases.js';
import type { StoreSettings } from '../../options.js';
import { BlobError, isDamage } from '../../problem.js';
import { type BlobStore, basePath } from '../blob-store.js';
import { withoutSettings } from '../bucket.js';
import { failedRequest, incompleteListing, isRefusal } from '../cloud-errors.js';
import { type BlobEntry, nameIn } from '../listing.js';
import type { BucketLocation } from '../location.js';
import type { AzureCredentials } from '../secret.js';
import { type AzureAccess, openAzure } from './client.js';

/** A fifth of the most, so that a page takes no more memory than one of S3's. */
const PAGE_SIZE = 1000;

const TAKEN_FOR_A_BLOB =
  "could not be listed (Azure took it for a blob; the account's URL must end before the container)";
const NO_RULES =
  "Azure's lifecycle rules are behind another API. See that none deletes or archives these blobs: az storage account management-policy show.";

export async function azureStore(
  { bucket: container, home }: BucketLocation,
  settings: StoreSettings,
  secret?: AzureCredentials,
): Promise<BlobStore> {
  const { service, secrets } = await openAzure(settings, secret);
  const client = service.getContainerClient(container);
  return {
    home,
    describe: (path) => `azure://${container}/${path}`,
    registration: (root, base) => ({ type: 'azure', settings: { container, ...basePath(root + base) } }),
    async *list(folder, abortSignal) {
      const blobs = client.listBlobsByHierarchy('/', { prefix: folder || undefined, abortSignal });
      let previous: string | undefined;
      try {
        for await (const page of blobs.byPage({ maxPageSize: PAGE_SIZE })) {
          if (page.continuationToken === undefined || page.continuationToken === previous)
            throw incompleteListing('Azure');
          previous = page.continuationToken;
          yield entriesOf(page, folder);
        }
      } catch (error) {
        const failure = translate(error, secrets);
        throw isDamage(failure.kind) ? new BlobError('unreadable', TAKEN_FOR_A_BLOB) : failure;
      }
    },
    async *read(path, abortSignal) {
      try {
        const { readableStreamBody } = await client.getBlobClient(path).download(0, undefined, { abortSignal });
        yield* readableStreamBody as Readable;
      } catch (error) {
        throw translate(error, secrets);
      }
    },
    settings: async () => withoutSettings({ reason: NO_RULES }),
    close() {},
  };
}

function entriesOf({ segment: { blobItems, blobPrefixes = [] } }: Page, folder: string): BlobEntry[] {
  return [
    ...blobItems.map(({ name, properties: { contentLength = 0, accessTier } }) => ({
      name: nameIn(folder, name),
      size: contentLength,
      storageClass: accessTier,
      isArchived: accessTier === 'Archive',
    })),
    ...blobPrefixes.map(({ name }) => ({ name: nameIn(folder, name), size: 0 })),
  ].filter(({ name }) => name !== '');
}

function translate(error: unknown, secrets: AzureAccess['secrets']): BlobError {
  if (error instanceof BlobError) return error;
  const { name, code, statusCode } = error as Error & { code?: string; statusCode?: number };
  if (code === 'BlobNotFound') return new BlobError('missing', 'is missing');
  if (code === 'BlobArchived' || code === 'BlobBeingRehydrated')
    return new BlobError('archived', 'is in the Archive tier');
  const cause = [code, errorMessage(error)].filter(Boolean).join(': ');
  return failedRequest(isRefusal(statusCode) || /Authentication|Credential/.test(name), cause, secrets);
}
