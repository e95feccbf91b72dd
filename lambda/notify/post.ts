import { unescape as percentDecode } from 'node:querystring';
import { setTimeout as sleep } from 'node:timers/promises';
import type { RequestContext } from '../cluster/connection/connection.js';
import { createTransport, type Transport, type WireReply } from '../cluster/connection/transport.js';
import { SECOND } from '../util/duration.js';
import { codeOf } from '../util/error-code.js';
import { capitalized } from '../util/phrases.js';
import { TimedOut, withTimeLimit } from '../util/time-limit.js';
import { CHANNEL_NAMES, type Channel } from './options.js';

export interface Post {
  readonly channel: Channel;
  readonly url: string;
  readonly type: 'application/json' | 'text/plain; charset=utf-8';
  readonly body: string;
}

const ATTEMPT_MS = 5 * SECOND;
const PAUSES_MS = [0.5 * SECOND, 2 * SECOND];

interface PostFailure {
  readonly cause: string;
  readonly mayPass: boolean;
  /** What the service asked for. */
  readonly pauseMs?: number;
}

/** Tries again after a failure that may pass. Rejects with a sentence that holds nothing of the address or the body. */
export async function send(post: Post, { deadline, onRequest, onWait }: RequestContext): Promise<void> {
  const name = CHANNEL_NAMES[post.channel];
  const transport = createTransport({ rejectUnauthorized: true });
  const endWait = onWait?.(`${name} to take the message`);
  try {
    for (let attempt = 0; ; attempt++) {
      const startedAt = Date.now();
      const failure = await tryOnce(transport, post, Math.min(ATTEMPT_MS, deadline - startedAt));
      onRequest?.({ request: `POST ${name}`, result: failure?.cause ?? 'ok', durationMs: Date.now() - startedAt });
      if (!failure) return;
      const pause = Math.max(PAUSES_MS[attempt] ?? Infinity, failure.pauseMs ?? 0);
      if (!failure.mayPass || Date.now() + pause + SECOND > deadline)
        throw new Error(`${capitalized(name)} did not take the message: ${failure.cause}.`);
      await sleep(pause);
    }
  } finally {
    endWait?.();
    await transport.close();
  }
}

async function tryOnce(
  transport: Transport,
  { url, type, body }: Post,
  limitMs: number,
): Promise<PostFailure | undefined> {
  const { origin, pathname, search, username, password } = new URL(url);
  const login = username && {
    authorization: `Basic ${Buffer.from(percentDecode(`${username}:${password}`)).toString('base64')}`,
  };
  const headers = { 'content-type': type, 'user-agent': 'es-snapshot-check', ...login };
  try {
    const reply = await withTimeLimit(limitMs, (signal) =>
      transport.send({ origin, method: 'POST', path: pathname + search, headers, body }, signal),
    );
    return reply.status >= 200 && reply.status < 300 ? undefined : refusalIn(reply, url);
  } catch (error) {
    // The error's own message names the host.
    const code = codeOf(error) || 'the request failed';
    return { cause: error instanceof TimedOut ? 'no answer in time' : code, mayPass: true };
  }
}

/** A reply may repeat what it was sent, so only a bare error word, as Slack gives them, is quoted. */
function refusalIn({ status, headers, text }: WireReply, url: string): PostFailure {
  const word = /^[a-z]+(_[a-z]+){1,4}$/.test(text.trim()) && !url.includes(text.trim()) ? `, ${text.trim()}` : '';
  return {
    cause: `HTTP ${status}${word}`,
    mayPass: status === 408 || status === 429 || status >= 500,
    pauseMs: Number(headers['retry-after']) * SECOND || 0,
  };
}
