import { STATUS_CODES } from '../lambda/report/finding.js';
import { print } from './print.js';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** The kernel spares process 1 every signal that it does not handle, so without this a container could not be stopped. */
export function exitOnSignal(): void {
  for (const name of STOP_SIGNALS) {
    process.on(name, async () => {
      // A drill listens for as long as it has copies to delete.
      if (process.listenerCount(name) > 1) return;
      await print('stderr', `UNKNOWN: es-snapshot-check was stopped by ${name}.\n`);
      process.exit(STATUS_CODES.UNKNOWN);
    });
  }
}

/** The first signal lets the drill delete its copies, and a second one ends the process. A closing terminal may send SIGHUP twice. */
export async function untilStopped<Value>(work: (signal: AbortSignal) => Promise<Value>): Promise<Value> {
  const controller = new AbortController();
  const stop = (): void => {
    for (const name of STOP_SIGNALS) process.off(name, stop);
    controller.abort();
  };
  for (const name of STOP_SIGNALS) process.on(name, stop);
  process.on('SIGHUP', () => controller.abort());
  try {
    return await work(controller.signal);
  } finally {
    stop();
  }
}
