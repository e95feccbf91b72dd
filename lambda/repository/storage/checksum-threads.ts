import { on } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { Checksummed } from '../format/frame.js';

/** Text, because the program is one file, and a thread that loaded all of it would start too slowly. */
const THREAD = `
const { closeSync, fstatSync, openSync, readSync } = require('node:fs');
const { parentPort } = require('node:worker_threads');
const { crc32 } = require('node:zlib');
const buffer = Buffer.alloc(256 * 1024);

parentPort.on('message', ({ path, tailBytes }) => {
  const file = openSync(path);
  const end = fstatSync(file).size - tailBytes;
  let [position, crc, toldAt] = [0, 0, Date.now()];
  while (position < end) {
    const length = readSync(file, buffer, 0, Math.min(buffer.length, end - position));
    if (length === 0) break;
    crc = crc32(buffer.subarray(0, length), crc);
    position += length;
    if (Date.now() - toldAt < 50) continue;
    parentPort.postMessage({ position, crc });
    toldAt = Date.now();
  }
  const tail = Buffer.alloc(tailBytes);
  const length = readSync(file, tail);
  closeSync(file);
  parentPort.postMessage({ position, crc, tail: tail.subarray(0, length) });
});`;

/** Reads and checksums files on other threads. On one, the checksum is slower than a local disk. */
export class ChecksumThreads {
  private readonly idle: Worker[] = [];

  /** Tells how far it is as it goes. The last item has the file's last `tailBytes`. */
  async *checksum(path: string, tailBytes: number, signal: AbortSignal): AsyncGenerator<Checksummed> {
    const thread = this.idle.pop() ?? new Worker(THREAD, { eval: true, execArgv: [] });
    let isDone = false;
    try {
      thread.postMessage({ path, tailBytes });
      for await (const [step] of on(thread, 'message', { signal }) as AsyncIterable<[Checksummed]>) {
        isDone = step.tail !== undefined;
        yield step;
        if (isDone) return;
      }
    } finally {
      if (isDone) this.idle.push(thread);
      else void thread.terminate();
    }
  }

  close(): void {
    for (const thread of this.idle.splice(0)) void thread.terminate();
  }
}
