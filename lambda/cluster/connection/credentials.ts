import { SettingsError } from '../../settings/resolve.js';
import { readSecretFields } from '../../settings/secret-fields.js';
import { unquote } from '../../util/unquote.js';

/** As the user gave them; certificates are PEM text. */
export interface Credentials {
  readonly apiKey?: string;
  readonly username?: string;
  readonly password?: string;
  readonly bearerToken?: string;
  readonly caCert?: string;
  readonly clientCert?: string;
  readonly clientKey?: string;
}

const SPELLINGS = {
  apiKey: [],
  id: ['apiKeyId'],
  encoded: [],
  username: ['user'],
  password: ['pass'],
  bearerToken: ['bearer', 'token'],
  caCert: ['ca', 'caCertificate'],
  clientCert: ['clientCertificate'],
  clientKey: [],
};

/** Reads a secret: JSON with named fields, the reply that created an API key, or a bare key. No error quotes it. */
export function parseSecret(text: string): Credentials {
  const trimmed = text.trim();
  if (trimmed === '') throw new SettingsError('it is empty');
  if (/^[{[]/.test(trimmed)) return fromJson(trimmed);
  const bare = unquote(trimmed);
  if (/^Bearer\s/i.test(bare)) return { bearerToken: bare };
  if (bare.includes('-----BEGIN') || /^\w+=[^=]/.test(bare)) {
    throw new SettingsError('it is neither JSON nor a bare API key; store JSON such as {"apiKey": "..."}');
  }
  return { apiKey: bare };
}

function fromJson(text: string): Credentials {
  const { get: field } = readSecretFields(text, SPELLINGS);
  const [id, key] = [field('id')?.trim(), field('apiKey')?.trim()];
  const isHalfKey = id !== undefined && key !== undefined && !key.includes(':') && apiKeyIdOf(key) !== id;
  const credentials: Credentials = {
    apiKey: field('encoded') ?? (isHalfKey ? `${id}:${key}` : key),
    username: field('username'),
    password: field('password'),
    bearerToken: field('bearerToken'),
    caCert: field('caCert'),
    clientCert: field('clientCert'),
    clientKey: field('clientKey'),
  };
  if (Object.values(credentials).every((value) => value === undefined)) {
    throw new SettingsError('it has none of the keys apiKey, username and password, bearerToken, clientCert, caCert');
  }
  return credentials;
}

/** The value for an `Authorization: ApiKey` header, from any form in which people keep a key. */
export function encodeApiKey(given: string): string {
  const trimmed = unquote(given.trim());
  if (trimmed.startsWith('{')) return encodeApiKey(apiKeyInReply(trimmed));
  // The base64 command wraps long lines.
  const key = withoutScheme(trimmed).replace(/\s*\n\s*/g, '');
  if (!/^[\x21-\x7e]+$/.test(key)) throw new SettingsError('the API key holds a space or a character that no key has');
  return key.includes(':') ? Buffer.from(key).toString('base64') : key;
}

function apiKeyInReply(reply: string): string {
  try {
    const { apiKey } = fromJson(reply);
    if (apiKey !== undefined) return apiKey;
  } catch {
    // One message serves both faults.
  }
  throw new SettingsError(
    'the API key looks like JSON, but is not a whole reply with "encoded", or "id" and "api_key"',
  );
}

export function apiKeyIdOf(encoded: string): string | undefined {
  return /^([\w-]+):[\x21-\x7e]+$/.exec(Buffer.from(withoutScheme(encoded), 'base64').toString('latin1'))?.[1];
}

function withoutScheme(key: string): string {
  return key.replace(/^(Authorization:\s*)?Api-?Key\s+/i, '');
}
