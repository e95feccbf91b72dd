import { setMaxListeners } from 'node:events';
import { setFlagsFromString } from 'node:v8';
import { gunzipSync } from 'node:zlib';
import { Agent, EnvHttpProxyAgent } from 'undici';
import { SettingsError } from '../../settings/resolve.js';
import { ReplyTooLarge, readCapped } from '../../util/read-capped.js';
import { parseHttpUrl } from '../../util/url.js';
import type { TlsOptions } from './tls.js';

/** Counted after inflating. Four such replies at once still fit a 256 MB function. */
export const MAX_REPLY_BYTES = 32 * 1024 * 1024;

export interface WireRequest {
  readonly origin: string;
  readonly method: string;
  /** With its query, already encoded. */
  readonly path: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: string;
}

export interface WireReply {
  readonly status: number;
  readonly headers: Readonly<Record<string, string | string[] | undefined>>;
  readonly text: string;
}

export interface Transport {
  /** The proxy's own credentials. */
  readonly secrets: readonly string[];
  send(request: WireRequest, signal: AbortSignal, onChunk?: (chunk: Uint8Array) => void): Promise<WireReply>;
  close(): Promise<void>;
}

/**
 * undici parses HTTP in WebAssembly, which V8 would spend up to 35 MB on optimising for a dozen requests.
 * This holds for the whole process, so the library does not call it.
 */
export function saveParserMemory(): void {
  setFlagsFromString('--no-wasm-tier-up --no-wasm-dynamic-tiering');
}

/** One per run: sockets that idle while a function is frozen are dead when it wakes. */
export function createTransport(tls: TlsOptions): Transport {
  const closing = new AbortController();
  setMaxListeners(0, closing.signal);
  // The caller's signal is the only time limit. undici cannot end a socket that is still connecting; this signal can.
  const unlimited = { timeout: 0, signal: closing.signal };
  const connect = { ...tls, ...unlimited };
  const options = { connect, headersTimeout: 0, bodyTimeout: 0 };
  const [httpProxy, httpsProxy] = [proxyFrom('http_proxy'), proxyFrom('https_proxy')];
  const dispatcher =
    httpProxy || httpsProxy
      ? new EnvHttpProxyAgent({
          ...options,
          requestTls: connect,
          proxyTls: unlimited,
          proxyTunnel: false,
          httpProxy: httpProxy?.href ?? '',
          httpsProxy: httpsProxy?.href ?? '',
        })
      : new Agent(options);
  return {
    secrets: [httpProxy?.password ?? '', httpsProxy?.password ?? ''],
    async send(request, signal, onChunk) {
      const { statusCode, headers, body } = await dispatcher.request({ ...request, signal });
      const bytes = await readCapped(body, MAX_REPLY_BYTES, onChunk);
      return {
        status: statusCode,
        headers,
        text: (headers['content-encoding'] === 'gzip' ? inflate(bytes) : bytes).toString(),
      };
    },
    async close() {
      const destroyed = dispatcher.destroy();
      closing.abort();
      await destroyed;
    },
  };
}

function proxyFrom(variable: string): URL | undefined {
  const value = (process.env[variable] ?? process.env[variable.toUpperCase()])?.trim();
  const url = value ? parseHttpUrl(value, 'http') : undefined;
  if (value && !url) throw new SettingsError(`${variable.toUpperCase()} is not an http:// or https:// URL`);
  return url;
}

/** We never ask for gzip, which costs the cluster time, but some proxies send it anyway. */
function inflate(bytes: Buffer): Buffer {
  try {
    return gunzipSync(bytes, { maxOutputLength: MAX_REPLY_BYTES });
  } catch (error) {
    if (error instanceof RangeError) throw new ReplyTooLarge();
    return bytes;
  }
}
