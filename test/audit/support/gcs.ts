import type { IncomingMessage, ServerResponse } from 'node:http';
import { onTestFinished } from 'vitest';
import { serveOnLoopback } from '../../support/cluster/loopback.js';
import { type Files, namesIn } from './files.js';

interface GcsOptions {
  pageSize?: number;
  /** Added to the bucket's own description. */
  bucket?: object;
  /** Added to a file's entry in a listing. */
  describe?(key: string): object;
  /** Sees each request first, and tells whether it has answered. */
  intercept?(request: IncomingMessage, response: ServerResponse): unknown;
}

export function refuseAsGoogle(response: ServerResponse, code: number, message: string): true {
  response.writeHead(code, { 'content-type': 'application/json' }).end(JSON.stringify({ error: { code, message } }));
  return true;
}

/** The bucket "bucket" in Google's JSON API, with what the emulators lack: rules and sign-in. It stops with the test. */
export async function serveGcs(files: Files, options: GcsOptions = {}): Promise<string> {
  const { url, stop } = await serveOnLoopback((request, response) => {
    if (options.intercept?.(request, response)) return;
    const { pathname, searchParams } = new URL(request.url, 'http://127.0.0.1');
    const [, objects, encodedKey] = /^\/storage\/v1\/b\/bucket(\/o(?:\/([^/]+))?)?$/.exec(pathname) ?? [
      undefined,
      '/o',
      '?',
    ];
    if (!objects) return response.end(JSON.stringify({ kind: 'storage#bucket', ...options.bucket }));
    if (!encodedKey) return response.end(JSON.stringify(listingPage(files, searchParams, options)));
    const bytes = files.get(decodeURIComponent(encodedKey));
    return bytes ? response.end(bytes) : response.writeHead(404).end('No such object');
  });
  onTestFinished(stop);
  return url;
}

function listingPage(files: Files, query: URLSearchParams, { pageSize = 1000, describe }: GcsOptions): object {
  const prefix = query.get('prefix');
  const all = namesIn(files, prefix).map((name) => prefix + name);
  const start = Number(query.get('pageToken'));
  const keys = all.slice(start, start + pageSize);
  const items = keys
    .filter((key) => files.has(key))
    .map((name) => ({ name, size: String(files.get(name).length), storageClass: 'STANDARD', ...describe?.(name) }));
  const prefixes = keys.filter((key) => !files.has(key));
  return {
    kind: 'storage#objects',
    ...(items.length > 0 && { items }),
    ...(prefixes.length > 0 && { prefixes }),
    ...(start + pageSize < all.length && { nextPageToken: String(start + pageSize) }),
  };
}
