import { SettingsError } from '../../settings/resolve.js';
import { isMapping } from '../../util/json.js';
import { plainKey } from '../../util/plain-key.js';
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

/** Each field's spellings, in lower case and without separators. */
const SPELLINGS: Readonly<Record<keyof Credentials | 'id' | 'encoded', readonly string[]>> = {
  apiKey: ['apikey'],
  id: ['id', 'apikeyid'],
  encoded: ['encoded'],
  username: ['username', 'user'],
  password: ['password', 'pass'],
  bearerToken: ['bearertoken', 'bearer', 'token'],
  caCert: ['cacert', 'ca', 'cacertificate'],
  clientCert: ['clientcert', 'clientcertificate'],
  clientKey: ['clientkey'],
};

/** Reads a secret: JSON with named fields, the reply that created an API key, or a bare key. No error quotes it. */
export function parseSecret(text: string): Credentials {
  const trimmed = text.trim();
  if (trimmed === '') throw new SettingsError('it is empty');
  if (/^[{[]/.test(trimmed)) return fromFields(parseJsonObject(trimmed));
  const bare = unquote(trimmed);
  if (/^Bearer\s/i.test(bare)) return { bearerToken: bare };
  if (bare.includes('-----BEGIN') || /^\w+=[^=]/.test(bare)) {
    throw new SettingsError('it is neither JSON nor a bare API key; store JSON such as {"apiKey": "..."}');
  }
  return { apiKey: bare };
}

function parseJsonObject(text: string): object {
  // A PEM pasted into a JSON string brings raw line breaks, which JSON forbids.
  const escaped = text.replace(/-----BEGIN[^"]*/g, (pem) => pem.replace(/\r?\n/g, '\\n'));
  try {
    const parsed: unknown = JSON.parse(escaped);
    if (isMapping(parsed)) return parsed;
  } catch {
    // The parser's own message quotes the text.
  }
  const hint = /[“”‘’]/.test(text) ? 'it has typographic quotes' : 'look for missing double quotes or a stray comma';
  throw new SettingsError(`it is not a valid JSON object (${hint})`);
}

function fromFields(object: object): Credentials {
  const field = (name: keyof typeof SPELLINGS): string | undefined => {
    const given = Object.entries(object)
      .filter(([key]) => SPELLINGS[name].includes(plainKey(key)))
      .map(([, value]: [string, unknown]) => value)
      .filter((value) => value !== null && value !== '');
    if (new Set(given).size > 1) throw new SettingsError(`it gives ${name} twice, with different values`);
    const [value] = given;
    if (value === undefined || typeof value === 'string') return value;
    if (Number.isSafeInteger(value)) return String(value);
    if (name === 'apiKey' && typeof value === 'object') return JSON.stringify(value);
    throw new SettingsError(`its ${name} must be a string`);
  };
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
    const { apiKey } = fromFields(parseJsonObject(reply));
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
