import { S3Client } from '@aws-sdk/client-s3';
import type { Role, TemporaryCredentials } from '../../../aws/assume-role.js';
import { AwsFailure, type Identity } from '../../../aws/call.js';
import { SettingsError } from '../../../settings/resolve.js';
import { errorMessage } from '../../../util/phrases.js';
import type { StoreSettings } from '../../options.js';
import { BlobError } from '../../problem.js';
import { failedRequest, isRefusal } from '../cloud-errors.js';
import type { S3Credentials } from '../secret.js';

const CREDENTIAL_ERRORS = [
  'AccessDenied',
  'CredentialsProviderError',
  'ExpiredToken',
  'InvalidToken',
  'TokenRefreshRequired',
];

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
  const { s3Endpoint, s3Region, assumeRole, externalId, concurrency } = settings;
  if (externalId && !assumeRole) throw new SettingsError('an external ID needs the role to assume');
  // The SDK would otherwise write a notice about Node 20 into a monitoring plugin's output.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
  const endpoint = s3Endpoint || process.env.AWS_ENDPOINT_URL_S3 || process.env.AWS_ENDPOINT_URL;
  const agent = { keepAlive: true, maxSockets: concurrency };
  const { AWS_SECRET_ACCESS_KEY, AWS_SESSION_TOKEN } = process.env;
  const secrets = [secret?.secretAccessKey, secret?.sessionToken, AWS_SECRET_ACCESS_KEY, AWS_SESSION_TOKEN];
  const ownRegion = (): Promise<string> => new S3Client().config.region().catch(() => s3Region ?? 'us-east-1');
  const credentials = secret && { ...secret };
  const client = new S3Client({
    region: s3Region ?? (await ownRegion()),
    ...(endpoint ? { endpoint, forcePathStyle: true } : { followRegionRedirects: true }),
    credentials: assumeRole
      ? async () => credentialsOf({ arn: assumeRole, externalId }, { region: await ownRegion(), credentials }, secrets)
      : credentials,
    requestHandler: { httpAgent: agent, httpsAgent: { ...agent, ...(secret?.caCert && { ca: secret.caCert }) } },
    // Every file carries a checksum of its own, and a mismatch must be told apart from a failed request.
    responseChecksumValidation: 'WHEN_REQUIRED',
  });
  return { client, bucket, translate: (error) => translate(error, secrets) };
}

/** The client asks again before they expire. Each is added to `secrets`, so that no error repeats it. */
async function credentialsOf(
  role: Role,
  caller: Identity,
  secrets: (string | undefined)[],
): Promise<TemporaryCredentials> {
  const { assumeRole } = await import('../../../aws/assume-role.js');
  try {
    const credentials = await assumeRole(role, caller);
    secrets.push(credentials.secretAccessKey, credentials.sessionToken);
    return credentials;
  } catch (error) {
    const wasRefused = error instanceof AwsFailure && CREDENTIAL_ERRORS.includes(error.code);
    throw failedRequest(wasRefused, `the role ${role.arn} cannot be assumed: ${errorMessage(error)}`, secrets);
  }
}

export function httpStatusOf(error: unknown): number | undefined {
  return (error as { $metadata?: { httpStatusCode?: number } }).$metadata?.httpStatusCode;
}

function translate(error: unknown, secrets: readonly (string | undefined)[]): BlobError {
  if (error instanceof BlobError) return error;
  const { name } = error as Error;
  if (name === 'InvalidObjectState') return new BlobError('archived', 'is in an archive tier');
  const cause = name === 'Error' ? errorMessage(error) : `${name}: ${errorMessage(error)}`;
  return failedRequest(isRefusal(httpStatusOf(error)) || CREDENTIAL_ERRORS.includes(name), cause, secrets);
}
