import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import * as v from 'valibot';
import type { Signer } from '../../aws/sigv4.js';
import type { Advice, ConnectionSettings } from '../../settings/connection-options.js';
import { parseJson } from '../../util/json.js';
import { errorMessage } from '../../util/phrases.js';
import { redact, redactReply } from '../../util/redact.js';
import { TimedOut, withTimeLimit } from '../../util/time-limit.js';
import type { Authorization } from './authorization.js';
import type { ClusterRequest, Connection, Outcome, RequestContext } from './connection.js';
import { encodePath, encodeQuery } from './encode.js';
import type { Endpoint } from './endpoints.js';
import { type Diagnosis, diagnoseNetworkError, diagnoseTimeout, isReset } from './network-failures.js';
import { describeForeignBody, diagnoseRefusal, notTheApi } from './reply-failures.js';
import type { Transport, WireReply, WireRequest } from './transport.js';

interface Parts {
  readonly notices: Connection['notices'];
  readonly endpoints: readonly [Endpoint, ...Endpoint[]];
  readonly authorization?: Authorization;
  readonly signer?: Signer;
  readonly transport: Transport;
  readonly context: RequestContext;
  readonly settings: ConnectionSettings;
}

type Attempt = { readonly reply: WireReply } | { readonly diagnosis: Diagnosis; readonly reset?: boolean };

const MAX_IN_FLIGHT = 4;
const RETRY_PAUSE_MS = 200;
const RETRIED_STATUSES = [429, 502, 503];

class SigningFailed extends Error {}

export class HttpConnection implements Connection {
  readonly address: string;
  readonly apiKeyId: string | undefined;
  readonly notices: Connection['notices'];
  private readonly limit = pLimit(MAX_IN_FLIGHT);
  private readonly secrets: Set<string>;
  private lastToAnswer: Endpoint | undefined;

  constructor(private readonly parts: Parts) {
    this.address = parts.endpoints[0].origin + parts.endpoints[0].prefix;
    this.notices = parts.notices;
    this.apiKeyId = parts.authorization?.apiKeyId;
    this.secrets = new Set([...(parts.authorization?.secrets ?? []), ...parts.transport.secrets]);
  }

  ask<Value>(request: ClusterRequest, shape: v.GenericSchema<unknown, Value>): Promise<Outcome<Value>> {
    return this.limit(async () => {
      const attempt = await this.tryEachHost(request);
      const result = 'reply' in attempt ? this.interpret(request, attempt.reply, shape) : attempt;
      if ('value' in result) return { ok: true, value: result.value };
      return { ok: false, failure: { errors: [], ...result.diagnosis, request: labelOf(request) } };
    });
  }

  close(): Promise<void> {
    return this.parts.transport.close();
  }

  private async tryEachHost(request: ClusterRequest): Promise<Attempt> {
    const first = this.lastToAnswer ?? this.parts.endpoints[0];
    // Once a host has answered, a time-out is the cluster's slowness, and asking elsewhere would only add load.
    const isFirstContact = this.lastToAnswer === undefined && (request.method ?? 'GET') === 'GET';
    let attempt = await this.tryHost(request, first);
    for (const endpoint of this.parts.endpoints.filter((other) => other !== first)) {
      const timedOut = 'diagnosis' in attempt && attempt.diagnosis.id === 'request_timed_out';
      if (request.noRetry || isAnswer(attempt) || (timedOut && !isFirstContact)) break;
      attempt = await this.tryHost(request, endpoint);
    }
    return attempt;
  }

  private async tryHost(request: ClusterRequest, endpoint: Endpoint): Promise<Attempt> {
    let attempt = await this.send(request, endpoint);
    const isTransient = 'reply' in attempt ? RETRIED_STATUSES.includes(attempt.reply.status) : attempt.reset;
    if (isTransient && !request.noRetry && Date.now() + 2 * RETRY_PAUSE_MS < this.parts.context.deadline) {
      await sleep(RETRY_PAUSE_MS);
      attempt = await this.send(request, endpoint);
    }
    if (isAnswer(attempt)) this.lastToAnswer = endpoint;
    return attempt;
  }

  private async send(request: ClusterRequest, endpoint: Endpoint): Promise<Attempt> {
    const { context, transport, settings } = this.parts;
    const started = Date.now();
    const ownLimit = request.timeoutMs ?? settings.timeout;
    const limit = Math.min(ownLimit, context.deadline - started);
    const endWait = context.onWait?.(`${labelOf(request)} at ${endpoint.origin}`);
    const attempt = await withTimeLimit(limit, async (signal) =>
      transport.send(await this.prepare(request, endpoint), signal, request.onChunk),
    ).then(
      (reply): Attempt => ({ reply }),
      (error: unknown): Attempt => {
        if (error instanceof TimedOut)
          return { diagnosis: diagnoseTimeout(endpoint.origin, limit, limit < ownLimit, settings) };
        const diagnosis =
          error instanceof SigningFailed
            ? signingFailed(error, settings)
            : diagnoseNetworkError(error, endpoint.origin, settings);
        return { diagnosis: { ...diagnosis, cause: redact(diagnosis.cause, this.secrets) }, reset: isReset(error) };
      },
    );
    endWait?.();
    context.onRequest?.({
      request: labelOf(request) + encodeQuery(this.withoutSecrets(request.query)),
      result: 'reply' in attempt ? String(attempt.reply.status) : attempt.diagnosis.id,
      durationMs: Date.now() - started,
    });
    return attempt;
  }

  /** The id of our API key is the only credential that a request's line ever holds. */
  private withoutSecrets(query: ClusterRequest['query']): ClusterRequest['query'] {
    return query?.id === undefined ? query : { ...query, id: 'redacted' };
  }

  private async prepare(request: ClusterRequest, { origin, prefix }: Endpoint): Promise<WireRequest> {
    const { authorization, signer } = this.parts;
    const body = request.body === undefined ? undefined : JSON.stringify(request.body);
    const wire: WireRequest = {
      origin,
      method: request.method ?? 'GET',
      path: prefix + encodePath(request.path) + encodeQuery(request.query),
      body,
      headers: {
        accept: 'application/json',
        'user-agent': 'es-snapshot-check',
        ...(body !== undefined && { 'content-type': 'application/json' }),
        ...(authorization && { authorization: authorization.header }),
      },
    };
    if (!signer) return wire;
    const headers = await signer(wire).catch((error: unknown) =>
      Promise.reject(new SigningFailed(errorMessage(error))),
    );
    this.secrets.add(headers['x-amz-security-token'] ?? '');
    return { ...wire, headers };
  }

  private interpret<Value>(
    request: ClusterRequest,
    { status, headers, text }: WireReply,
    shape: v.GenericSchema<unknown, Value>,
  ): { value: Value } | { diagnosis: Diagnosis } {
    if (status >= 300) {
      const { authorization, signer, settings } = this.parts;
      const location = headers.location && redact(String(headers.location), this.secrets);
      const sent = signer ? 'a signature' : authorization?.kind;
      const diagnose = (body: string): Diagnosis =>
        diagnoseRefusal({ request: labelOf(request), status, text: body, location, sent }, settings);
      // The reply is judged as it came, and only the words that people will see come from the redacted one.
      const { cause, nextStep } = diagnose(redactReply(text, this.secrets));
      return { diagnosis: { ...diagnose(text), cause, nextStep } };
    }
    const json = parseJson(text);
    // Every reply that we ask for is an object, and valibot would take an array for one.
    const parsed =
      json === undefined || Array.isArray(json) ? undefined : v.safeParse(shape, json, { abortEarly: true });
    if (parsed?.success) return { value: parsed.output };
    return {
      diagnosis: { ...notTheApi(describeForeignBody(redact(text.slice(0, 8192), this.secrets))), httpStatus: status },
    };
  }
}

function labelOf({ method = 'GET', path }: ClusterRequest): string {
  return `${method} ${encodePath(path)}`;
}

/** A gateway's error speaks for one host only, so another may still work. */
function isAnswer(attempt: Attempt): boolean {
  return 'reply' in attempt ? ![502, 503].includes(attempt.reply.status) : attempt.diagnosis.id === 'unexpected_reply';
}

function signingFailed({ message }: Error, { optionName }: Advice): Diagnosis {
  return {
    id: 'credentials_refused',
    cause: `the request could not be signed: ${message}`,
    nextStep: `Provide AWS credentials (a role, a profile or AWS_ACCESS_KEY_ID), or give ${optionName('user')}.`,
  };
}
