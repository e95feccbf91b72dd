import { readFileSync, readlinkSync } from 'node:fs';
import { hostname, networkInterfaces } from 'node:os';
import * as v from 'valibot';
import { codeOf } from './error-code.js';
import { hashOf } from './hash.js';

/** The process that holds a lease or a lock. `machine` stands for the space in which `pid` means something. */
export const holderShape = v.object({ machine: v.string(), pid: v.number() });
export type Holder = v.InferOutput<typeof holderShape>;

export function thisProcess(): Holder {
  // Host names repeat, and containers on one host each count their own processes.
  const traits = [
    hostname,
    () => readFileSync('/proc/sys/kernel/random/boot_id', 'utf8'),
    () => readlinkSync('/proc/self/ns/pid'),
    () => (process.platform === 'linux' ? '' : JSON.stringify(networkInterfaces())),
  ].map(orNothing);
  return { machine: hashOf(traits.join('\n'), 16), pid: process.pid };
}

/** True only when it is certain. */
export function hasDied({ machine, pid }: Holder): boolean {
  if (machine !== thisProcess().machine) return false;
  try {
    // Signal 0 only asks whether the process exists.
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return codeOf(error) === 'ESRCH';
  }
}

function orNothing(read: () => string): string {
  try {
    return read();
  } catch {
    return '';
  }
}
