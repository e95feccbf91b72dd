// Runs the shell and the handlers from source, in this process, which spares the half second that a bundle takes to start.
// What needs a process of its own (signals, memory, a working folder, runs that overlap) is for binary.ts and invoke.ts.
import pLimit from 'p-limit';
import { parseArguments } from '../../cli/arguments.js';
import { runCommandLine } from '../../cli/run.js';
import { type Exit, SHELL_ENVIRONMENT } from './binary.js';
import type { FunctionOptions, RunningFunction } from './invoke.js';
import { offlineEnvironment } from './offline-environment.js';

interface Surroundings {
  env?: Record<string, string | undefined>;
  /** Sets `Date.now()`, which runs on from there. */
  now?: number;
}

const HANDLERS = {
  check: () => import('../../lambda/handler.js'),
  audit: () => import('../../lambda/audit/handler.js'),
  drill: () => import('../../lambda/drill/handler.js'),
  notifier: () => import('../../lambda/notifier/handler.js'),
};

/** The shell listens for these until its process ends. */
const EVENTS = ['uncaughtException', 'unhandledRejection', 'beforeExit', 'SIGHUP'];

const oneAtATime = pLimit(1);

/** Lends `work` the process's variables, clock and output, and takes them back. */
function lendProcess<Result>({ env, now }: Surroundings, work: () => Promise<Result>) {
  return oneAtATime(async () => {
    const own = { env: process.env, now: Date.now, stdout: process.stdout.write, stderr: process.stderr.write };
    const listeners = EVENTS.flatMap((event) => process.listeners(event));
    const output = { stdout: '', stderr: '' };
    const variables = Object.entries({ ...offlineEnvironment, ...env });
    process.env = Object.fromEntries(variables.filter(([, value]) => value !== undefined));
    const offset = now === undefined ? 0 : now - own.now();
    Date.now = () => own.now() + offset;
    for (const name of ['stdout', 'stderr']) {
      process[name].write = (text: string, done?: () => void) => {
        output[name] += text;
        done?.();
        return true;
      };
    }
    try {
      return { ...(await work()), ...output };
    } finally {
      [process.env, Date.now, process.stdout.write, process.stderr.write] = [own.env, own.now, own.stdout, own.stderr];
      for (const event of EVENTS)
        for (const added of process.listeners(event)) if (!listeners.includes(added)) process.off(event, added);
    }
  });
}

/** Like `runBinary`, but for `--help` and `--version`. */
export function runInProcess(args: string[], { env, now }: Surroundings = {}): Promise<Exit> {
  return lendProcess({ env: { ...SHELL_ENVIRONMENT, ...env }, now }, async () => ({
    code: await runCommandLine(parseArguments(args)),
  }));
}

/** Like `startFunction`, but it measures neither time nor memory. */
export async function startInProcess({ job = 'check', environment }: FunctionOptions): Promise<RunningFunction> {
  if (job !== 'notifier' && !environment.STATE_TABLE)
    throw new Error('Without STATE_TABLE a function keeps its state in memory, where the next test would find it.');
  const { handler } = await HANDLERS[job]();
  const env = { ...environment };
  let offset = 0;
  return {
    async invoke({ event = {}, remainingMs = 60_000, now, environment: changes } = {}) {
      Object.assign(env, changes);
      if (now !== undefined) offset = now - Date.now();
      const { stdout, stderr, ...outcome } = await lendProcess({ env, now: Date.now() + offset }, () => {
        const end = Date.now() + remainingMs;
        return handler(event, { getRemainingTimeInMillis: () => end - Date.now() }).then(
          (report) => ({ report }),
          (error) => ({ error: error.stack }),
        );
      });
      return { ...outcome, log: stdout + stderr };
    },
    stop: async () => {},
  };
}
