import type { SecretForm } from '../../runtime/secret.js';
import { SettingsError } from '../../settings/resolve.js';
import { parseSecretObject, readSecretFields } from '../../settings/secret-fields.js';
import type { Cloud } from './location.js';

// The other spellings are those of a cluster's keystore, and of AWS's own files.
const S3_FIELDS = {
  accessKeyId: ['access_key', 'aws_access_key_id'],
  secretAccessKey: ['secret_key', 'aws_secret_access_key'],
  sessionToken: ['aws_session_token'],
  caCert: [],
};
const AZURE_FIELDS = {
  connectionString: [],
  accountKey: ['key'],
  sasToken: [],
  tenantId: [],
  clientId: [],
  clientSecret: [],
};

export interface S3Credentials {
  readonly accessKeyId: string;
  readonly secretAccessKey: string;
  readonly sessionToken?: string;
  readonly caCert?: string;
}

export type AzureCredentials = Partial<Record<keyof typeof AZURE_FIELDS, string>>;

/** What a deployed audit's secret holds, under the cloud that it is for. Google's is a credentials file as it is. */
export interface StorageSecret {
  readonly s3?: S3Credentials;
  readonly azure?: AzureCredentials;
  readonly gs?: object;
}

const EXPECTED: Readonly<Record<Cloud, string>> = {
  s3: 'JSON with accessKeyId and secretAccessKey',
  azure:
    'a connection string, a SAS, or JSON with connectionString, accountKey, sasToken, or tenantId, clientId and clientSecret',
  gs: "a service account's JSON key",
};

export function storageSecretForm(cloud: Cloud): SecretForm<StorageSecret> {
  return { parse: (text) => parseStorageSecret(text, cloud), expected: EXPECTED[cloud], refusal: 'storage_denied' };
}

function parseStorageSecret(text: string, cloud: Cloud): StorageSecret {
  const secret = { s3: s3Secret, azure: azureSecret, gs: googleSecret }[cloud](text.trim());
  if (!secret) throw new SettingsError(`it is not ${EXPECTED[cloud]}: a key is missing`);
  return secret;
}

function s3Secret(text: string): StorageSecret | undefined {
  const { accessKeyId, secretAccessKey, ...rest } = trimmedFields(text, S3_FIELDS);
  return accessKeyId && secretAccessKey ? { s3: { accessKeyId, secretAccessKey, ...rest } } : undefined;
}

function azureSecret(text: string): StorageSecret | undefined {
  if (/^[a-z]+=.*;/i.test(text)) return { azure: { connectionString: text } };
  if (/^[^{\s]*\bsig=\S+$/.test(text)) return { azure: { sasToken: text } };
  const azure = trimmedFields(text, AZURE_FIELDS);
  const isApplication = azure.tenantId && azure.clientId && azure.clientSecret;
  return azure.connectionString || azure.accountKey || azure.sasToken || isApplication ? { azure } : undefined;
}

function googleSecret(text: string): StorageSecret | undefined {
  const gs = parseSecretObject(text);
  return 'type' in gs ? { gs } : undefined;
}

function trimmedFields(text: string, spellings: Record<string, string[]>): Record<string, string | undefined> {
  const { get } = readSecretFields(text, spellings);
  return Object.fromEntries(Object.keys(spellings).map((field) => [field, get(field)?.trim() || undefined]));
}
