import type { Readable } from 'node:stream';
import type { CloudWatchClient } from '@aws-sdk/client-cloudwatch';
import { SECOND } from '../util/duration.js';
import { oneLine, truncate } from '../util/phrases.js';
import { readCapped } from '../util/read-capped.js';
import { redact } from '../util/redact.js';
import { TimedOut, withTimeLimit } from '../util/time-limit.js';

/** The largest that we expect is a 400 KB state item. */
const MAX_REPLY_BYTES = 2 * 1024 * 1024;
const MAX_ATTEMPT_MS = 3 * SECOND;

/** In place of what the environment says. */
export interface Identity {
  readonly region?: string | undefined;
  readonly credentials?: { accessKeyId: string; secretAccessKey: string; sessionToken?: string } | undefined;
}

interface ClientOptions extends Identity {
  readonly requestHandler: { connectionTimeout: number; requestTimeout: number; throwOnRequestTimeout: true };
}

interface Client {
  readonly middlewareStack: unknown;
  destroy(): void;
}

/** A call that failed, in words that are safe to log. */
export class AwsFailure extends Error {
  constructor(
    message: string,
    readonly code: string,
  ) {
    super(message);
  }
}

/** One call on a client of its own, so that no socket is left to die while the function is frozen. */
export async function callAws<C extends Client, Output>(
  Client: new (options: ClientOptions) => C,
  deadline: number,
  send: (client: C, options: { abortSignal: AbortSignal }) => Promise<Output>,
  identity: Identity = {},
): Promise<Output> {
  const timeLeft = deadline - Date.now();
  // The SDK has no time-out of its own. Half of the time leaves room for its retry.
  const attemptMs = Math.ceil(Math.min(MAX_ATTEMPT_MS, Math.max(SECOND, timeLeft / 2)));
  const client = new Client({
    ...identity,
    requestHandler: { connectionTimeout: attemptMs, requestTimeout: attemptMs, throwOnRequestTimeout: true },
  });
  capReplies(client.middlewareStack as CloudWatchClient['middlewareStack']);
  try {
    return await withTimeLimit(timeLeft, (abortSignal) => send(client, { abortSignal }));
  } catch (error) {
    throw describe(error);
  } finally {
    client.destroy();
  }
}

function capReplies(stack: CloudWatchClient['middlewareStack']): void {
  stack.add(
    (next) => async (input) => {
      const result = await next(input);
      const response = result.response as { body: Readable | Buffer };
      if (!Buffer.isBuffer(response.body)) response.body = await readCapped(response.body, MAX_REPLY_BYTES);
      return result;
    },
    { step: 'deserialize', priority: 'low' },
  );
}

/** Only the service's own errors are quoted. A parser's message repeats the reply, which may be the secret. */
function describe(error: unknown): AwsFailure {
  if (error instanceof TimedOut) return new AwsFailure(error.message, 'TimedOut');
  if (!(error instanceof Error)) return new AwsFailure('an unknown error', 'Unknown');
  const credentials = ['AWS_ACCESS_KEY_ID', 'AWS_SECRET_ACCESS_KEY', 'AWS_SESSION_TOKEN'].map(
    (name) => process.env[name] ?? '',
  );
  const code = 'code' in error && typeof error.code === 'string' ? error.code : error.name;
  const isParserError = !('$fault' in error) && ('$response' in error || error instanceof SyntaxError);
  const text = isParserError ? 'a reply that cannot be read' : `${code}: ${error.message.split('\n')[0]}`;
  return new AwsFailure(truncate(oneLine(redact(text, credentials)), 400), error.name);
}
