import type { Readable } from 'node:stream';
import {
  GetObjectCommand,
  GetObjectTaggingCommand,
  ListObjectsV2Command,
  type ListObjectsV2Output,
} from '@aws-sdk/client-s3';
import type { StoreSettings } from '../../options.js';
import { BlobError } from '../../problem.js';
import { type BlobStore, basePath } from '../blob-store.js';
import { incompleteListing } from '../cloud-errors.js';
import { type BlobEntry, nameIn } from '../listing.js';
import type { BucketLocation } from '../location.js';
import type { S3Credentials } from '../secret.js';
import { isArchiveClass, openS3 } from './client.js';
import { readSettings } from './settings.js';
import { tagsOf } from './threats.js';

export async function s3Store(
  { bucket, home }: BucketLocation,
  settings: StoreSettings,
  secret?: S3Credentials,
): Promise<BlobStore> {
  const access = await openS3(bucket, settings, secret);
  const { client, translate } = access;
  const fail = (error: unknown): Promise<never> => Promise.reject(translate(error));
  return {
    home,
    describe: (path) => `s3://${bucket}/${path}`,
    registration: (root, base) => ({ type: 's3', settings: { bucket, ...basePath(root + base) } }),
    async *list(folder, abortSignal) {
      let token: string | undefined;
      do {
        const input = { Bucket: bucket, Prefix: folder, Delimiter: '/', ContinuationToken: token };
        const page = await client.send(new ListObjectsV2Command(input), { abortSignal }).catch(fail);
        token = nextToken(page, token);
        yield entriesOf(page, folder);
      } while (token !== undefined);
    },
    async *read(path, abortSignal) {
      try {
        const { Body } = await client.send(new GetObjectCommand({ Bucket: bucket, Key: path }), { abortSignal });
        yield* Body as Readable;
      } catch (error) {
        throw (error as Error).name === 'NoSuchKey' ? new BlobError('missing', 'is missing') : translate(error);
      }
    },
    settings: (signal) => readSettings(access, signal),
    async tags(path, abortSignal) {
      const command = new GetObjectTaggingCommand({ Bucket: bucket, Key: path });
      return tagsOf((await client.send(command, { abortSignal }).catch(fail)).TagSet);
    },
    close: () => client.destroy(),
  };
}

function nextToken(page: ListObjectsV2Output, previous: string | undefined): string | undefined {
  if (page.IsTruncated === false) return undefined;
  if (page.NextContinuationToken && page.NextContinuationToken !== previous) return page.NextContinuationToken;
  throw incompleteListing('S3');
}

function entriesOf({ Contents = [], CommonPrefixes = [] }: ListObjectsV2Output, folder: string): BlobEntry[] {
  return [
    ...Contents.map(({ Key, Size = 0, StorageClass, LastModified }) => ({
      name: nameIn(folder, Key),
      size: Size,
      storageClass: StorageClass,
      isArchived: isArchiveClass(StorageClass),
      createdAt: LastModified?.getTime(),
    })),
    ...CommonPrefixes.map(({ Prefix }) => ({ name: nameIn(folder, Prefix), size: 0 })),
  ].filter(({ name }) => name !== '');
}
