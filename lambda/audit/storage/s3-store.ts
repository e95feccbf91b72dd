import type { Readable } from 'node:stream';
import { GetObjectCommand, ListObjectsV2Command, type ListObjectsV2Output, S3Client } from '@aws-sdk/client-s3';
import { errorMessage } from '../../util/phrases.js';
import type { AuditSettings } from '../options.js';
import { BlobError } from '../problem.js';
import { type BlobEntry, type BlobStore, basePath } from './blob-store.js';

type S3Settings = Pick<AuditSettings, 's3Endpoint' | 's3Region' | 'concurrency'>;

const CREDENTIAL_ERRORS = ['CredentialsProviderError', 'ExpiredToken', 'InvalidToken', 'TokenRefreshRequired'];

export async function s3Store(bucket: string, home: string, settings: S3Settings): Promise<BlobStore> {
  const client = await openClient(settings);
  return {
    home,
    describe: (path) => `s3://${bucket}/${path}`,
    registration: (root, base) => ({ type: 's3', settings: { bucket, ...basePath(root + base) } }),
    async *list(folder, abortSignal) {
      let token: string | undefined;
      do {
        const input = { Bucket: bucket, Prefix: folder, Delimiter: '/', ContinuationToken: token };
        const page = await client.send(new ListObjectsV2Command(input), { abortSignal }).catch((error) => {
          throw translate(error);
        });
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
    close: () => client.destroy(),
  };
}

async function openClient({ s3Endpoint, s3Region, concurrency }: S3Settings): Promise<S3Client> {
  // The SDK would otherwise write a notice about Node 20 into a monitoring plugin's output.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
  const endpoint = s3Endpoint || process.env.AWS_ENDPOINT_URL_S3 || process.env.AWS_ENDPOINT_URL;
  const agent = { keepAlive: true, maxSockets: concurrency };
  return new S3Client({
    region: s3Region ?? (await new S3Client().config.region().catch(() => 'us-east-1')),
    ...(endpoint ? { endpoint, forcePathStyle: true } : { followRegionRedirects: true }),
    requestHandler: { httpAgent: agent, httpsAgent: agent },
    // Every file carries a checksum of its own, and a mismatch must be told apart from a failed request.
    responseChecksumValidation: 'WHEN_REQUIRED',
  });
}

/** Taking a proxy's page, or a listing that breaks off, for the whole truth would make files look lost. */
function nextToken(page: ListObjectsV2Output, previous: string | undefined): string | undefined {
  if (page.IsTruncated === false) return undefined;
  if (page.NextContinuationToken && page.NextContinuationToken !== previous) return page.NextContinuationToken;
  throw new BlobError('unreadable', 'could not be listed (the reply is not a complete S3 listing)');
}

function entriesOf({ Contents = [], CommonPrefixes = [] }: ListObjectsV2Output, folder: string): BlobEntry[] {
  // Copied, because a slice would keep the page's whole XML in memory.
  const nameOf = (key = ''): string => Buffer.from(key.slice(folder.length)).toString();
  return [
    ...Contents.map(({ Key, Size = 0, StorageClass }) => ({
      name: nameOf(Key),
      size: Size,
      storageClass: StorageClass,
    })),
    ...CommonPrefixes.map(({ Prefix }) => ({ name: nameOf(Prefix), size: 0 })),
  ].filter(({ name }) => name !== '');
}

function translate(error: unknown): BlobError {
  const { name, $metadata } = error as Error & { $metadata?: { httpStatusCode?: number } };
  const status = $metadata?.httpStatusCode;
  const cause = name === 'Error' ? errorMessage(error) : `${name}: ${errorMessage(error)}`;
  if (name === 'InvalidObjectState') return new BlobError('archived', 'is in an archive tier');
  if (status === 401 || status === 403 || CREDENTIAL_ERRORS.includes(name)) {
    return new BlobError('denied', `may not be read (${cause})`);
  }
  return new BlobError('unreadable', `could not be read (${cause})`);
}
