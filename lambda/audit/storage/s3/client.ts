import { S3Client } from '@aws-sdk/client-s3';
import { errorMessage } from '../../../util/phrases.js';
import type { StoreSettings } from '../../options.js';
import { BlobError } from '../../problem.js';
import { failedRequest, isRefusal } from '../cloud-errors.js';
import type { S3Credentials } from '../secret.js';

const CREDENTIAL_ERRORS = ['CredentialsProviderError', 'ExpiredToken', 'InvalidToken', 'TokenRefreshRequired'];

/** A server cannot read these. Glacier Instant Retrieval (GLACIER_IR) it can. */
export function isArchiveClass(storageClass: string | undefined): boolean {
  return storageClass === 'GLACIER' || storageClass === 'DEEP_ARCHIVE';
}

export interface S3Access {
  readonly client: S3Client;
  readonly bucket: string;
  translate(error: unknown): BlobError;
}

export async function openS3(bucket: string, settings: StoreSettings, secret?: S3Credentials): Promise<S3Access> {
  const { s3Endpoint, s3Region, concurrency } = settings;
  // The SDK would otherwise write a notice about Node 20 into a monitoring plugin's output.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
  const endpoint = s3Endpoint || process.env.AWS_ENDPOINT_URL_S3 || process.env.AWS_ENDPOINT_URL;
  const agent = { keepAlive: true, maxSockets: concurrency };
  const client = new S3Client({
    region: s3Region ?? (await new S3Client().config.region().catch(() => 'us-east-1')),
    ...(endpoint ? { endpoint, forcePathStyle: true } : { followRegionRedirects: true }),
    ...(secret && { credentials: { ...secret } }),
    requestHandler: { httpAgent: agent, httpsAgent: { ...agent, ...(secret?.caCert && { ca: secret.caCert }) } },
    // Every file carries a checksum of its own, and a mismatch must be told apart from a failed request.
    responseChecksumValidation: 'WHEN_REQUIRED',
  });
  const { AWS_SECRET_ACCESS_KEY, AWS_SESSION_TOKEN } = process.env;
  const secrets = [secret?.secretAccessKey, secret?.sessionToken, AWS_SECRET_ACCESS_KEY, AWS_SESSION_TOKEN];
  return { client, bucket, translate: (error) => translate(error, secrets) };
}

export function httpStatusOf(error: unknown): number | undefined {
  return (error as { $metadata?: { httpStatusCode?: number } }).$metadata?.httpStatusCode;
}

function translate(error: unknown, secrets: readonly (string | undefined)[]): BlobError {
  const { name } = error as Error;
  if (name === 'InvalidObjectState') return new BlobError('archived', 'is in an archive tier');
  const cause = name === 'Error' ? errorMessage(error) : `${name}: ${errorMessage(error)}`;
  return failedRequest(isRefusal(httpStatusOf(error)) || CREDENTIAL_ERRORS.includes(name), cause, secrets);
}
