import { withVariables } from '../settings/declaration.js';
import type { JobSettings } from '../settings/resolve.js';
import { httpUrl, matching, text, timeLimit, type ValueType, wholeNumber } from '../settings/values.js';

const endpoint: ValueType<string> = {
  ...httpUrl,
  parse(value) {
    if (/[@?]/.test(value)) throw new Error('must be an http:// or https:// URL without credentials');
    return httpUrl.parse(value);
  },
};

const azureAccount: ValueType<string> = {
  ...text('NAME|URL'),
  parse(padded) {
    const written = padded.trim();
    if (written.includes('://')) return endpoint.parse(written);
    if (/^[a-z\d]{3,24}$/.test(written)) return written;
    throw new Error("must be a storage account's name, in lower-case letters and digits, or an https:// URL");
  },
};

/** The way to the storage. The plan takes the audit's variables, so that a shell set up for one serves the other. */
export const storageOptions = withVariables('ES_AUDIT', {
  location: {
    type: text('LOCATION'),
    help: "The repository's own folder, base path included: a local path, s3://BUCKET/PATH, azure://CONTAINER/PATH or gs://BUCKET/PATH.",
    sensitive: true,
  },
  s3Endpoint: {
    type: endpoint,
    help: 'An S3-compatible service, such as MinIO.',
    whenUnset: 'AWS_ENDPOINT_URL_S3 or AWS_ENDPOINT_URL, else Amazon S3',
    sensitive: true,
  },
  s3Region: {
    type: text('REGION'),
    help: "The bucket's region.",
    whenUnset: "AWS's usual settings, else us-east-1; redirects are followed",
  },
  assumeRole: {
    type: matching(
      'ARN',
      /^arn:[a-z-]+:iam::\d{12}:role\/[\w+=,.@/-]+$/,
      "a role's ARN, such as arn:aws:iam::123456789012:role/NAME",
    ),
    help: 'An IAM role to read S3 with, as for a bucket in another account.',
  },
  externalId: {
    type: matching('ID', /^[\w+=,.@:/-]{2,1224}$/, 'two or more letters, digits or any of _ + = , . @ : / -'),
    help: "The external ID that this role's trust policy asks for.",
  },
  azureAccount: {
    type: azureAccount,
    help: 'The storage account of an azure:// location: its name, or the URL of its blob service.',
    whenUnset: "the connection string's, else AZURE_STORAGE_ACCOUNT",
    sensitive: true,
  },
  gcsEndpoint: {
    type: endpoint,
    help: 'Another address for Google Cloud Storage, such as a private one.',
    whenUnset: "STORAGE_EMULATOR_HOST, else Google's own",
    sensitive: true,
  },
  concurrency: { type: wholeNumber(1, 256), help: 'The most requests to the storage at one time.', default: '16' },
  timeout: { type: timeLimit, help: 'How long the storage may stay silent during one request.', default: '30' },
  deadline: { type: timeLimit, help: 'The time limit for the whole run.', default: '1h', shellOnly: true },
});

export type StoreSettings = JobSettings<typeof storageOptions>;
