import type { ConnectionSettings } from '../../settings/connection-options.js';
import { SettingsError } from '../../settings/resolve.js';
import { apiKeyIdOf, type Credentials, encodeApiKey } from './credentials.js';
import type { Endpoint } from './endpoints.js';

export interface Authorization {
  readonly kind: 'an API key' | 'a user and password' | 'a bearer token';
  readonly header: string;
  readonly apiKeyId?: string;
  /** Every form in which a server or proxy might echo it. */
  readonly secrets: readonly string[];
}

/** The one way in which we authenticate, if any. Two different ones are an error, since either might be stale. */
export function chooseAuthorization(
  settings: ConnectionSettings,
  secret: Credentials,
  endpoints: readonly Endpoint[],
): Authorization | undefined {
  const logins = [splitUser(settings), ...endpoints.map((endpoint) => endpoint.login ?? {})];
  const found = [secret, { apiKey: settings.apiKey, bearerToken: settings.bearerToken }, ...logins].flatMap(
    authorizationsIn,
  );
  const [chosen] = found;
  const other = found.find(({ header }) => header !== chosen?.header);
  if (chosen && other) {
    const both =
      chosen.kind === other.kind ? `${chosen.kind}, twice and differently` : `both ${chosen.kind} and ${other.kind}`;
    throw new SettingsError(`the credentials give ${both}; keep one (look in the host's URL too)`);
  }
  return chosen;
}

function splitUser({ user, optionName }: ConnectionSettings): Credentials {
  if (user === undefined) return {};
  const colon = user.indexOf(':');
  if (colon < 1)
    throw new SettingsError(`${optionName('user')} takes the name and the password together, as USER:PASS`);
  return { username: user.slice(0, colon), password: user.slice(colon + 1) };
}

function authorizationsIn({ apiKey, bearerToken, username, password }: Credentials): Authorization[] {
  if ((username === undefined) !== (password === undefined)) {
    throw new SettingsError(
      `the credentials have ${username ? 'a username but no password' : 'a password but no username'}`,
    );
  }
  return [
    ...(apiKey === undefined ? [] : [withApiKey(apiKey)]),
    ...(username === undefined ? [] : [withPassword(username, password ?? '')]),
    ...(bearerToken === undefined ? [] : [withBearerToken(bearerToken)]),
  ];
}

function withApiKey(given: string): Authorization {
  const encoded = encodeApiKey(given);
  const apiKeyId = apiKeyIdOf(encoded);
  const halves = apiKeyId === undefined ? [] : Buffer.from(encoded, 'base64').toString().split(':');
  return { kind: 'an API key', header: `ApiKey ${encoded}`, apiKeyId, secrets: [encoded, ...halves] };
}

function withPassword(username: string, given: string): Authorization {
  const password = given.replace(/^\ufeff|[\r\n]+$/g, '');
  const encoded = Buffer.from(`${username.trim()}:${password}`).toString('base64');
  return { kind: 'a user and password', header: `Basic ${encoded}`, secrets: [encoded, password] };
}

function withBearerToken(given: string): Authorization {
  const token = given.trim().replace(/^Bearer\s+/i, '');
  if (!/^[\x21-\x7e]+$/.test(token))
    throw new SettingsError('the bearer token holds a space or a character that no token has');
  return { kind: 'a bearer token', header: `Bearer ${token}`, secrets: [token] };
}
