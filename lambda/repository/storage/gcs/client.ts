import { type AuthClient, GoogleAuth, type gaxios, PassThroughClient } from 'google-auth-library';
import * as v from 'valibot';
import { variable } from '../../../runtime/process.js';
import { SettingsError } from '../../../settings/resolve.js';
import { parseJson } from '../../../util/json.js';
import { errorMessage } from '../../../util/phrases.js';
import { parseHttpUrl } from '../../../util/url.js';
import { BlobError } from '../../problem.js';
import { failedRequest, isRefusal } from '../cloud-errors.js';

const READ_ONLY = 'https://www.googleapis.com/auth/devstorage.read_only';
/** As many tries as on S3. */
const RETRIES = { retry: 2, noResponseRetries: 2, retryDelayMultiplier: 1.2, maxRetryDelay: 200 };

/** Access tokens, and those that a service account signs. */
const TOKENS = /\b(ya29\.|eyJ)[\w.-]+/g;

const errorShape = v.object({ error: v.object({ message: v.string() }) });

export class NotFound extends BlobError {}

/** Sends a GET for a path below the bucket, in Google's JSON API. Rejects only with a BlobError. */
export type Get = <Body>(
  path: string,
  params: Readonly<Record<string, string | undefined>>,
  responseType: 'text' | 'stream',
  signal: AbortSignal,
) => Promise<Body>;

export function openGcs(bucket: string, endpoint: string | undefined, credentials?: object): Get {
  const emulator = endpoint || credentials ? undefined : emulatorUrl();
  const base = `${(endpoint ?? emulator ?? 'https://storage.googleapis.com').replace(/(\/storage\/v1)?\/*$/, '')}/storage/v1/b/${bucket}`;
  let signingIn: Promise<AuthClient> | undefined;
  return async <Body>(...[path, params, responseType, signal]: Parameters<Get>) => {
    signingIn ??= emulator ? Promise.resolve(new PassThroughClient()) : signIn(credentials);
    const client = await signingIn;
    const query = Object.entries(params).filter((pair): pair is [string, string] => pair[1] !== undefined);
    const url = `${base}${path}?${new URLSearchParams(query)}`;
    try {
      return (await client.request<Body>({ url, responseType, signal, retryConfig: { ...RETRIES } })).data;
    } catch (error) {
      throw translate(error, base);
    }
  };
}

/** Google's own clients follow this variable, and send no credentials there. */
function emulatorUrl(): string | undefined {
  const host = variable('STORAGE_EMULATOR_HOST');
  const url = host && parseHttpUrl(host, 'http')?.href;
  if (host && !url) throw new SettingsError('STORAGE_EMULATOR_HOST must be HOST:PORT or a URL');
  return url;
}

async function signIn(credentials: object | undefined): Promise<AuthClient> {
  // Any project will do, since a bucket's name is global. With none, the library would run gcloud to find one.
  const auth = new GoogleAuth({ credentials, scopes: READ_ONLY, projectId: '_' });
  // A service account then signs its own token, so that the audit needs no route to Google's sign-in service.
  auth.useJWTAccessWithScope = true;
  try {
    return await auth.getClient();
  } catch {
    // The library's message may quote the file.
    const cause = credentials
      ? 'the secret is not a whole Google credentials file'
      : "Google's application default credentials are missing, or their file is not whole; set GOOGLE_APPLICATION_CREDENTIALS";
    throw failedRequest(true, cause, []);
  }
}

function translate(error: unknown, base: string): BlobError {
  const { status, response, config } = error as Partial<gaxios.GaxiosError>;
  const body = typeof response?.data === 'string' ? parseJson(response.data) : response?.data;
  const message = v.is(errorShape, body) ? body.error.message : errorMessage(error);
  const cause = [config === undefined && 'the private key cannot be used', status && `HTTP ${status}`, message]
    .filter(Boolean)
    .join(': ');
  const isFromStorage = config?.url !== undefined && String(config.url).includes(new URL(base).pathname);
  // A sign-in service refuses with 400.
  const isSignInRefused = !isFromStorage && (config === undefined || status === 400);
  const failure = failedRequest(isRefusal(status) || isSignInRefused, cause, cause.match(TOKENS) ?? []);
  return isFromStorage && status === 404 ? new NotFound(failure.kind, failure.message) : failure;
}
