import type { GenericSchema } from 'valibot';
import type { BlindFindingId, Finding } from '../../report/finding.js';

export interface ClusterRequest {
  readonly method?: 'GET' | 'POST' | 'DELETE';
  /** Segments as plain text; the connection encodes them. A list becomes one comma-separated segment. */
  readonly path: readonly (string | readonly string[])[];
  readonly query?: Readonly<Record<string, string | number | boolean | undefined>>;
  readonly body?: unknown;
  /** Replaces the time limit for one request. The run's deadline still holds. */
  readonly timeoutMs?: number;
  /** For a request that must not be sent twice. */
  readonly noRetry?: true;
  /** Sees the body as it arrives, for a streamed reply that is worth having even if it breaks off. */
  readonly onChunk?: (chunk: Uint8Array) => void;
}

/** Why a request gave no usable answer. Its `cause` and `nextStep` never hold a credential. */
export interface Failure {
  /** The finding to report when the caller knows nothing better. */
  readonly id: BlindFindingId;
  /** Method and path, as in `GET /_snapshot`. */
  readonly request: string;
  /** In plain words, with the server's innermost cause and never a stack trace. */
  readonly cause: string;
  readonly nextStep: string;
  readonly httpStatus?: number;
  /** The API's own error and its causes, outermost first. They are not redacted: judge by them, never show them. */
  readonly errors: readonly { readonly type: string; readonly reason: string }[];
  /** The product has no such route, or its provider blocks the path: no sign of a fault or of bad credentials. */
  readonly route?: 'absent' | 'blocked';
}

export type Outcome<Value> =
  { readonly ok: true; readonly value: Value } | { readonly ok: false; readonly failure: Failure };

export interface Connection {
  /** The first host, without credentials. */
  readonly address: string;
  /** The id of the API key in use, if that is how we authenticate. */
  readonly apiKeyId?: string;
  /** What the report should say about the connection itself. */
  readonly notices: readonly Finding[];
  /** Never rejects. A reply that does not fit `shape` is a failure. */
  ask<Value>(request: ClusterRequest, shape: GenericSchema<unknown, Value>): Promise<Outcome<Value>>;
  close(): Promise<void>;
}

/** What `--verbose` shows. */
export interface RequestTrace {
  readonly request: string;
  /** The HTTP status, or a word for why there is none. */
  readonly result: string;
  readonly durationMs: number;
}

/** What holds for every request of a run. */
export interface RequestContext {
  /** Epoch milliseconds by which the job must have returned its report. */
  readonly deadline: number;
  /** Told what the run has begun to wait for. The function that it returns is called when the wait is over. */
  readonly onWait?: (what: string) => () => void;
  readonly onRequest?: (trace: RequestTrace) => void;
}
