import * as v from 'valibot';
import { SECOND } from '../util/duration.js';
import { parseJson } from '../util/json.js';
import type { Connection, Failure } from './connection/connection.js';
import { describeErrors, errorChain, isForOperators } from './server-errors.js';
import { storageFaultOf } from './storage-faults.js';

/** Why a call gave no result. Only `storage_fault` is the server's word against the storage. */
export interface AnalysisFailure {
  readonly kind:
    | 'storage_fault'
    | 'timed_out'
    | 'unsupported'
    | 'for_operators'
    | 'read_only'
    | 'not_registered'
    | 'other';
  readonly failure: Failure;
}

export type Answer<Value> = { readonly value: Value } | { readonly failed: AnalysisFailure };

export interface Workload {
  readonly blobCount: number;
  readonly maxBlobBytes: number;
  readonly maxTotalBytes: number;
  readonly concurrency: number;
  readonly timeLimitMs: number;
}

/** The reply's format is declared unstable, so every figure is optional. */
export interface StorageAnalysis {
  readonly issues: readonly string[];
  readonly blobsWritten?: number;
  readonly bytesWritten?: number;
  readonly reads?: number;
  readonly longestReadWaitMs?: number;
}

/** How long the server gets, after its own time limit, to delete what it wrote and to answer. */
const ANALYSIS_CLEANUP_MS = 120 * SECOND;

const figure = v.fallback(v.optional(v.number()), undefined);
const totalsShape = v.optional(v.object({ count: figure, total_size_bytes: figure, max_wait_nanos: figure }));
const analysisShape = v.object({
  issues_detected: v.array(v.string()),
  summary: v.optional(v.object({ write: totalsShape, read: totalsShape })),
});

/** Writes to the repository. */
export async function analyzeStorage(
  connection: Connection,
  repository: string,
  workload: Workload,
): Promise<Answer<StorageAnalysis>> {
  const query = {
    blob_count: workload.blobCount,
    max_blob_size: `${workload.maxBlobBytes}b`,
    max_total_data_size: `${workload.maxTotalBytes}b`,
    concurrency: workload.concurrency,
    timeout: `${workload.timeLimitMs}ms`,
  };
  const timeoutMs = workload.timeLimitMs + ANALYSIS_CLEANUP_MS;
  const reply = await connection.ask(
    { method: 'POST', path: ['_snapshot', repository, '_analyze'], query, timeoutMs, noRetry: true },
    analysisShape,
  );
  if (!reply.ok) return { failed: classifyFailure(reply.failure) };
  const { write, read } = reply.value.summary ?? {};
  return {
    value: {
      issues: reply.value.issues_detected,
      blobsWritten: write?.count,
      bytesWritten: write?.total_size_bytes,
      reads: read?.count,
      longestReadWaitMs: read?.max_wait_nanos === undefined ? undefined : read.max_wait_nanos / 1e6,
    },
  };
}

interface Anomaly {
  readonly description: string;
  readonly snapshot?: string;
  readonly index?: string;
}

export interface IntegrityCheck {
  readonly passed: boolean;
  /** Something wrote to the repository meanwhile, which can both invent and hide anomalies. */
  readonly disturbed: boolean;
  /** What the server said in place of "pass". */
  readonly ending: string;
  readonly finished: boolean;
  readonly anomalies: readonly Anomaly[];
  readonly snapshotsVerified?: number;
  readonly blobsVerified?: number;
}

const verifiedShape = v.optional(v.object({ verified: figure }));
const logEntryShape = v.object({
  anomaly: v.optional(v.string()),
  snapshot: v.optional(v.object({ snapshot: v.optional(v.string()) })),
  index: v.optional(v.object({ name: v.optional(v.string()) })),
});
const resultsShape = v.object({
  result: v.optional(v.string()),
  final_repository_generation: figure,
  status: v.optional(
    v.object({
      repository: v.optional(v.object({ generation: figure })),
      snapshots: verifiedShape,
      blobs: verifiedShape,
    }),
  ),
});
const integrityShape = v.object({
  log: v.optional(v.array(logEntryShape), []),
  results: v.optional(resultsShape),
  exception: v.optional(v.object({ error: v.optional(v.unknown()) })),
});

export async function verifyIntegrity(
  connection: Connection,
  repository: string,
  { readContents, timeLimitMs }: { readonly readContents: boolean; readonly timeLimitMs: number },
): Promise<Answer<IntegrityCheck>> {
  const query = {
    verify_blob_contents: readContents,
    // Unfiltered, the log repeats the whole metadata of every snapshot.
    filter_path: 'log.anomaly,log.snapshot.snapshot,log.index.name,results,exception',
  };
  const path = ['_snapshot', repository, '_verify_integrity'];
  const chunks: Uint8Array[] = [];
  const onChunk = (chunk: Uint8Array): void => void chunks.push(chunk);
  const reply = await connection.ask(
    { method: 'POST', path, query, timeoutMs: timeLimitMs, noRetry: true, onChunk },
    integrityShape,
  );
  if (reply.ok) return { value: toIntegrityCheck(reply.value) };
  const arrived = toIntegrityCheck({ log: logSoFar(Buffer.concat(chunks).toString()) });
  return arrived.anomalies.length > 0
    ? { value: { ...arrived, ending: reply.failure.cause } }
    : { failed: classifyFailure(reply.failure) };
}

/** An entry has three objects, and the results after the log have about ten. */
const CLOSING_BRACES_TRIED = 20;

/** The whole entries of a reply that broke off: it is cut after the last of them, and closed. */
function logSoFar(text: string): v.InferOutput<typeof integrityShape>['log'] {
  for (let [end, tries] = [text.lastIndexOf('}'), 0]; end > 0 && tries < CLOSING_BRACES_TRIED; tries++) {
    const parsed = v.safeParse(integrityShape, parseJson(`${text.slice(0, end + 1)}]}`));
    if (parsed.success) return parsed.output.log;
    end = text.lastIndexOf('}', end - 1);
  }
  return [];
}

/** The reply is streamed, so its HTTP status is 200 whatever happens after the start. */
function toIntegrityCheck({ log, results, exception }: v.InferOutput<typeof integrityShape>): IntegrityCheck {
  const [before, after] = [results?.status?.repository?.generation, results?.final_repository_generation];
  const anomalies = log.flatMap(({ anomaly, snapshot, index }) =>
    anomaly === undefined ? [] : [{ description: anomaly, snapshot: snapshot?.snapshot, index: index?.name }],
  );
  return {
    passed: results?.result === 'pass' && anomalies.length === 0 && !exception,
    disturbed: before !== undefined && after !== undefined && before !== after,
    ending: exception ? describeErrors(errorChain(exception.error)) : (results?.result ?? 'no result'),
    finished: results !== undefined,
    anomalies,
    snapshotsVerified: results?.status?.snapshots?.verified,
    blobsVerified: results?.status?.blobs?.verified,
  };
}

function classifyFailure(failure: Failure): AnalysisFailure {
  return { kind: kindOf(failure), failure };
}

function kindOf(failure: Failure): AnalysisFailure['kind'] {
  const said = (words: RegExp): boolean => failure.errors.some(({ type, reason }) => words.test(`${type} ${reason}`));
  if (isForOperators(failure.errors)) return 'for_operators';
  // A server without the call takes it for creating a snapshot of that name, and refuses.
  if (failure.route || said(/unrecognized parameter|Invalid snapshot name|cluster:admin\/snapshot\/create/))
    return 'unsupported';
  if (said(/^illegal_argument_exception .* is read-only/)) return 'read_only';
  if (failure.id === 'request_timed_out' || said(/analysis timed out|^receive_timeout_transport/)) return 'timed_out';
  const fault = storageFaultOf(failure);
  if (fault === 'unregistered') return 'not_registered';
  return fault === undefined || said(/analysis cancelled/) ? 'other' : 'storage_fault';
}
