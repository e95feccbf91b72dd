import type { SecretForm } from '../../runtime/secret.js';
import { SettingsError } from '../../settings/resolve.js';
import { parseJson } from '../../util/json.js';
import { plainKey } from '../../util/plain-key.js';
import type { Cloud } from './location.js';

const S3_KEYS = ['accessKeyId', 'secretAccessKey', 'sessionToken', 'caCert'] as const;
const AZURE_KEYS = ['connectionString', 'accountKey', 'sasToken', 'tenantId', 'clientId', 'clientSecret'] as const;

/** The names under which a cluster's keystore and AWS's own files hold the same values. */
const OTHER_SPELLINGS: Readonly<Record<string, readonly string[]>> = {
  accessKeyId: ['accesskey', 'awsaccesskeyid'],
  secretAccessKey: ['secretkey', 'awssecretaccesskey'],
  sessionToken: ['awssessiontoken'],
  accountKey: ['key'],
};

export interface S3Credentials {
  readonly accessKeyId: string;
  readonly secretAccessKey: string;
  readonly sessionToken?: string;
  readonly caCert?: string;
}

export type AzureCredentials = Partial<Record<(typeof AZURE_KEYS)[number], string>>;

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
  const trimmed = text.trim();
  if (cloud === 'azure' && /^[a-z]+=.*;/i.test(trimmed)) return { azure: { connectionString: trimmed } };
  if (cloud === 'azure' && /^[^{\s]*\bsig=\S+$/.test(trimmed)) return { azure: { sasToken: trimmed } };
  const json = parseJson(trimmed);
  const refusal = (why: string): SettingsError => new SettingsError(`it is not ${EXPECTED[cloud]}: ${why}`);
  if (typeof json !== 'object' || json === null) {
    throw refusal('it does not parse as a JSON object. Look for a comment, a stray comma or a missing quote');
  }
  const secret = { s3: s3Secret, azure: azureSecret, gs: googleSecret }[cloud](json);
  if (!secret) throw refusal('a key is missing, or its value is not text');
  return secret;
}

function s3Secret(json: object): StorageSecret | undefined {
  const { accessKeyId, secretAccessKey, ...rest } = fieldsOf(json, S3_KEYS);
  return accessKeyId && secretAccessKey ? { s3: { accessKeyId, secretAccessKey, ...rest } } : undefined;
}

function azureSecret(json: object): StorageSecret | undefined {
  const azure = fieldsOf(json, AZURE_KEYS);
  const isApplication = azure.tenantId && azure.clientId && azure.clientSecret;
  return azure.connectionString || azure.accountKey || azure.sasToken || isApplication ? { azure } : undefined;
}

function googleSecret(json: object): StorageSecret | undefined {
  return 'type' in json ? { gs: json } : undefined;
}

/** Case and separators in a key do not matter. */
function fieldsOf<Key extends string>(json: object, keys: readonly Key[]): Partial<Record<Key, string>> {
  const fields: Partial<Record<Key, string>> = {};
  for (const [written, value] of Object.entries(json)) {
    const spelling = plainKey(written);
    const key = keys.find((known) => known.toLowerCase() === spelling || OTHER_SPELLINGS[known]?.includes(spelling));
    if (key && typeof value === 'string' && value.trim() !== '') fields[key] = value.trim();
  }
  return fields;
}
