import { fork } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import type { JsonReport } from '../../lambda/report/json.js';
import { offlineEnvironment } from './offline-environment.js';

const BUNDLES = { check: 'lambda', audit: 'audit', drill: 'drill', notifier: 'notifier' };

export function bundlePath(job: keyof typeof BUNDLES = 'check'): string {
  return fileURLToPath(new URL(`../../dist/${BUNDLES[job]}/index.mjs`, import.meta.url));
}

export interface InvokeOptions {
  event?: unknown;
  remainingMs?: number;
  /** Sets the function's `Date.now()`, which runs on from there. */
  now?: number;
  /** Before `usage` is taken. Needs `--expose-gc`. */
  collectGarbage?: boolean;
  /** Changes variables, for this invocation and later ones. */
  environment?: Record<string, string>;
}

export interface Invocation {
  report?: JsonReport;
  /** The stack of what the handler threw. */
  error?: string;
  /** All that it wrote to either stream. */
  log: string;
  /** Negative if it overran. This and `usage` are measured only in a process of its own. */
  leftMs?: number;
  usage?: { heapBytes: number; peakRssBytes: number; processorMs: number; sockets: number };
}

export interface RunningFunction {
  invoke(options?: InvokeOptions): Promise<Invocation>;
  stop(): Promise<void>;
}

export interface FunctionOptions {
  job?: keyof typeof BUNDLES;
  /** A file to load in place of the job's built bundle. */
  bundle?: string;
  /** The only variables that it sees, beside those that keep it off the network. */
  environment: Record<string, string | undefined>;
  nodeFlags?: string[];
}

/** A built bundle in a process of its own, which stays warm between invocations. One invocation at a time. */
export async function startFunction({
  job,
  bundle = bundlePath(job),
  environment,
  nodeFlags = [],
}: FunctionOptions): Promise<RunningFunction> {
  const host = fileURLToPath(new URL('./function-host.mjs', import.meta.url));
  const child = fork(host, [bundle], {
    env: { ...offlineEnvironment, ...environment },
    execArgv: nodeFlags,
    silent: true,
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text) => {
      output += text;
    });
  }
  const exited = once(child, 'close');
  const nextMessage = (): Promise<Invocation> =>
    new Promise((resolve, reject) => {
      const died = () => reject(new Error(`The function's process ended: ${output}`));
      child.once('close', died).once('message', (message) => {
        child.off('close', died);
        resolve(message as Invocation);
      });
    });
  await nextMessage();
  let id = 0;
  return {
    async invoke({ event = {}, remainingMs = 60_000, ...rest } = {}) {
      const end = `END ${++id}\n`;
      child.send({ id, event, remainingMs, ...rest });
      const result = await nextMessage();
      while (!output.includes(end)) await once(child.stdout, 'data');
      const log = output.replace(end, '');
      output = '';
      return { ...result, log };
    },
    async stop() {
      child.kill();
      await exited;
    },
  };
}

/** One cold invocation. */
export async function invokeOnce({
  job,
  bundle,
  environment,
  nodeFlags,
  ...options
}: FunctionOptions & Omit<InvokeOptions, 'environment'>): Promise<Invocation> {
  const running = await startFunction({ job, bundle, environment, nodeFlags });
  try {
    return await running.invoke(options);
  } finally {
    await running.stop();
  }
}
