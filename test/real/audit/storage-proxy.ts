import { type IncomingMessage, request, type ServerResponse } from 'node:http';
import type { ServerOptions } from 'node:https';
import { onTestFinished } from 'vitest';
import { serveOnLoopback } from '../../support/cluster/loopback.js';

export interface Passing {
  /** Decoded, so that a key or a prefix can be looked for in it. */
  target: string;
  isListing: boolean;
  incoming: IncomingMessage;
  response: ServerResponse;
}

/** Passes requests on with their signatures whole, unless `intercept` says that it has answered. It stops with the test. */
export async function proxyTo(upstream: string, intercept: (passing: Passing) => unknown, tls?: ServerOptions) {
  const methods = new Set<string>();
  const proxy = await serveOnLoopback((incoming, response) => {
    const { method, headers } = incoming;
    methods.add(method);
    const target = decodeURIComponent(incoming.url);
    if (intercept({ target, isListing: /[?&]delimiter=/.test(target), incoming, response })) return;
    const forwarded = request(upstream, { method, headers, path: incoming.url }, (reply) =>
      reply.pipe(response.writeHead(reply.statusCode, reply.headers)),
    );
    incoming.pipe(forwarded.on('error', () => response.destroy()));
  }, tls);
  onTestFinished(proxy.stop);
  return { url: proxy.url, methods };
}
