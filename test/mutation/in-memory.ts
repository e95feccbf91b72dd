// Stands in for sockets and pauses during mutation testing. The ordinary test run uses the real ones.
import { setImmediate } from 'node:timers';
import { TimedOut } from '../../lambda/util/time-limit.js';

export const MAX_REPLY_BYTES = 32 * 1024 * 1024;
const listeners = new Map();
let served = 0;

export const setTimeout = () => new Promise((resolve) => setImmediate(resolve));
export const saveParserMemory = () => {};

export async function serveOnLoopback(listener) {
  const url = `http://127.0.0.1:${1024 + (served++ % 60_000)}`;
  listeners.set(url, listener);
  return { url, stop: async () => listeners.delete(url) };
}

/** A request that the cluster leaves unanswered times out at once. */
export function createTransport() {
  async function send({ origin, method, path, headers }) {
    const reply = { headers: {} };
    const closers = [];
    const response = {
      on: (_event, closer) => closers.push(closer),
      writeHead: (status) => Object.assign(reply, { status }),
      end: (content) => Object.assign(reply, { text: String(content) }),
    };
    await listeners.get(origin)({ resume: () => ({ method, url: path, headers }) }, response);
    for (const close of closers) close();
    if (!reply.status) throw new TimedOut();
    return reply;
  }
  return { secrets: [], send, close: async () => {} };
}
