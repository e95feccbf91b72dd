import type { TokenCredential } from '@azure/identity';
import { BlobServiceClient, StorageSharedKeyCredential } from '@azure/storage-blob';
import { variable } from '../../../runtime/process.js';
import { SettingsError } from '../../../settings/resolve.js';
import { unquote } from '../../../util/unquote.js';
import { parseHttpUrl } from '../../../util/url.js';
import type { StoreSettings } from '../../options.js';
import type { AzureCredentials } from '../secret.js';

/** As many tries as on S3. The library's own pauses, of four seconds and more, would use up a request's time. */
const OPTIONS = { retryOptions: { maxTries: 3, retryDelayInMs: 100 } };

export interface AzureAccess {
  readonly service: BlobServiceClient;
  /** What no message may repeat. */
  readonly secrets: readonly (string | undefined)[];
}

/** No error quotes the credentials. */
export async function openAzure(settings: StoreSettings, secret?: AzureCredentials): Promise<AzureAccess> {
  const credentials = secret ?? {
    connectionString: variable('AZURE_STORAGE_CONNECTION_STRING'),
    accountKey: variable('AZURE_STORAGE_KEY'),
    sasToken: variable('AZURE_STORAGE_SAS_TOKEN'),
  };
  const { connectionString, accountKey, sasToken, clientSecret } = credentials;
  const service = connectionString
    ? fromConnectionString(connectionString, settings)
    : await fromAccount(settings, credentials);
  const embedded = `${connectionString};${sasToken}`.match(/(?<=AccountKey=|sig=)[^;&]+/gi) ?? [];
  const signature = new URL(service.url).searchParams.get('sig') ?? undefined;
  return { service, secrets: [...embedded, signature, accountKey, clientSecret] };
}

function fromConnectionString(text: string, { azureAccount: account, optionName }: StoreSettings): BlobServiceClient {
  let service: BlobServiceClient;
  try {
    service = BlobServiceClient.fromConnectionString(unquote(text), OPTIONS);
    new URL(service.url);
  } catch {
    throw new SettingsError(
      "Azure's connection string is not whole: it needs DefaultEndpointsProtocol, AccountName, AccountKey and EndpointSuffix, or BlobEndpoint and SharedAccessSignature, spelt so. A SAS by itself goes in AZURE_STORAGE_SAS_TOKEN, or the secret's sasToken",
    );
  }
  // One that is left over from other work would have another account's backups audited in place of these.
  if (account !== undefined && new BlobServiceClient(urlOf(account)).accountName !== service.accountName) {
    throw new SettingsError(
      `Azure's connection string is for another account than ${optionName('azureAccount')}; drop one of them`,
    );
  }
  return service;
}

async function fromAccount(settings: StoreSettings, credentials: AzureCredentials): Promise<BlobServiceClient> {
  const { azureAccount: account = variable('AZURE_STORAGE_ACCOUNT'), optionName } = settings;
  if (account === undefined) {
    throw new SettingsError(`an azure:// location needs ${optionName('azureAccount')}, or a connection string`);
  }
  const { accountKey, sasToken } = credentials;
  const url = urlOf(account);
  if (sasToken) return new BlobServiceClient(`${url}?${sasToken.replace(/^.*\?/, '')}`, undefined, OPTIONS);
  if (!accountKey && !url.startsWith('https:'))
    throw new SettingsError('an Azure account on http:// needs a key or a SAS');
  const credential = accountKey
    ? new StorageSharedKeyCredential(new BlobServiceClient(url).accountName, accountKey)
    : await identityOf(credentials);
  return new BlobServiceClient(url, credential, OPTIONS);
}

function urlOf(account: string): string {
  if (/^[a-z\d]+$/.test(account)) return `https://${account}.blob.core.windows.net`;
  if (parseHttpUrl(account) && !/[@?]/.test(account)) return account;
  throw new SettingsError("AZURE_STORAGE_ACCOUNT must be a storage account's name, in lower-case letters and digits");
}

async function identityOf({ tenantId, clientId, clientSecret }: AzureCredentials): Promise<TokenCredential> {
  const { ClientSecretCredential, DefaultAzureCredential } = await import('./identity.js');
  try {
    return tenantId && clientId && clientSecret
      ? new ClientSecretCredential(tenantId, clientId, clientSecret)
      : new DefaultAzureCredential();
  } catch {
    throw new SettingsError("Azure's sign-in settings are not valid; check the tenant id and AZURE_TOKEN_CREDENTIALS");
  }
}
