import { errorMessage } from '../util/phrases.js';

export function variable(name: string): string | undefined {
  return process.env[name]?.trim() || undefined;
}

/** Not through `console`: the runtime would put a prefix before the line, and it would no longer be JSON. */
export function log(entry: object): void {
  process.stdout.write(`${JSON.stringify(entry)}\n`);
}

export function logStateFailure(cause: unknown): void {
  log({
    warning: `The state table cannot be used, so messages may repeat or lack their cause: ${errorMessage(cause)}`,
  });
}
