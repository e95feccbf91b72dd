import type { IncomingMessage, ServerResponse } from 'node:http';
import type { ServerOptions } from 'node:https';
import { setTimeout as sleep } from 'node:timers/promises';
import { answer } from './answer.js';
import { type Loopback, serveOnLoopback } from './loopback.js';
import { type Reply, sendReply } from './reply.js';
import { type ClusterRequest, parseRequest } from './route.js';
import type { ClusterState } from './state.js';

/**
 * Sees each request before the cluster does, and may take its time. It returns a reply to send instead, `true` if it
 * has taken over the raw response, or nothing to let the cluster answer. `normalReply` is what the cluster would say.
 */
export type Interceptor = (
  request: ClusterRequest,
  response: ServerResponse,
  normalReply: () => Reply,
) => Interception | Promise<Interception>;
type Interception = Reply | boolean | undefined;

export interface ClusterOptions {
  /** Serve HTTPS with these options: see `createCertificates`. */
  tls?: ServerOptions;
  /** Serve only under this path, as behind a reverse proxy. It is part of `url`, but not of the recorded requests. */
  pathPrefix?: string;
  /** Hold each reply back, so that requests made side by side are seen to overlap. */
  latencyMs?: number;
  intercept?: Interceptor;
}

interface Observations {
  requests: ClusterRequest[];
  mostInFlight: number;
  /** By repository, the snapshot metadata blobs that a real master would have read from storage. */
  snapshotReads: Record<string, number>;
  /** By repository, the shard metadata blobs that `_status` would have read. */
  shardReads: Record<string, number>;
}

export interface SimulatedCluster extends Loopback, Observations {
  /** May be changed or replaced between requests, as may `intercept`. */
  state: ClusterState;
  intercept?: Interceptor;
  /** Forgets the requests and counts so far. */
  clearObservations(): void;
}

export async function startCluster(state: ClusterState, options: ClusterOptions = {}): Promise<SimulatedCluster> {
  const { pathPrefix = '', latencyMs } = options;
  let inFlight = 0;

  async function serve(incoming: IncomingMessage, response: ServerResponse): Promise<void> {
    const { method, url = '/', headers } = incoming.resume();
    if (!url.startsWith(pathPrefix)) return sendReply(response, { status: 404, body: 'Not Found' });
    const request = parseRequest({ method, headers, url: url.slice(pathPrefix.length) || '/' });
    cluster.requests.push(request);
    cluster.mostInFlight = Math.max(cluster.mostInFlight, ++inFlight);
    response.on('close', () => inFlight--);
    if (latencyMs) await sleep(latencyMs);
    const normalReply = (): Reply => answer(cluster.state, request, countReads);
    const intercepted = await cluster.intercept?.(request, response, normalReply);
    if (intercepted !== true) sendReply(response, intercepted || normalReply());
  }

  function countReads(repository: string, kind: 'snapshot' | 'shard', count: number): void {
    const reads = cluster[`${kind}Reads`];
    reads[repository] = (reads[repository] ?? 0) + count;
  }

  const loopback = await serveOnLoopback(serve, options.tls);
  const cluster: SimulatedCluster = {
    ...loopback,
    ...noObservations(),
    url: loopback.url + pathPrefix,
    state,
    intercept: options.intercept,
    clearObservations: () => Object.assign(cluster, noObservations()),
  };
  return cluster;
}

function noObservations(): Observations {
  return { requests: [], mostInFlight: 0, snapshotReads: Object.create(null), shardReads: Object.create(null) };
}
