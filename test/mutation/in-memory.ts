// Stands in for sockets, pauses and the binary during mutation testing. The ordinary test run uses the real ones.
import { randomUUID } from 'node:crypto';
import { setImmediate } from 'node:timers';
import { vi } from 'vitest';
import { checkCommand } from '../../cli/commands/check.js';
import { tokenize } from '../../cli/tokens.js';
import { resolveCheckSettings } from '../../lambda/check/options.js';
import { runCheck } from '../../lambda/check/run.js';
import { toJsonReport } from '../../lambda/report/json.js';
import { fromObject } from '../../lambda/settings/resolve.js';
import { createMemoryStore } from '../../lambda/state/memory-store.js';
import { TimedOut } from '../../lambda/util/time-limit.js';

export const MAX_REPLY_BYTES = 32 * 1024 * 1024;
const listeners = new Map();
const stores = new Map();
let served = 0;

export const setTimeout = () => new Promise((resolve) => setImmediate(resolve));
export const scratchFolder = () => randomUUID();
export const clockAt = (now: number) => ({ now });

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

export async function runBinary(args: string[], { env }) {
  const { stateFile, ...options } = Object.fromEntries(
    tokenize(args, 0, checkCommand).map(({ key, value }) => [key, value]),
  );
  if (stateFile && !stores.has(stateFile)) stores.set(stateFile, { ...createMemoryStore(), durable: true });
  const clock = vi.spyOn(Date, 'now').mockReturnValue(env.now);
  const settings = resolveCheckSettings(fromObject(options));
  const context = { deadline: env.now + settings.deadline, store: stores.get(stateFile) };
  const report = toJsonReport(await runCheck(settings, context).finally(() => clock.mockRestore()));
  return { code: report.status, stdout: JSON.stringify(report), stderr: '' };
}
