import { on } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { Checksummed } from '../format/frame.js';
import { type ChecksumTask, serveChecksums } from './checksum-worker.js';

/** Reads and checksums files on other threads. On one, the checksum is slower than a local disk. */
export class ChecksumThreads {
  private readonly idle: Worker[] = [];

  /** Tells how far it is as it goes. The last item has the file's last `tailBytes`. */
  async *checksum(path: string, tailBytes: number, signal: AbortSignal): AsyncGenerator<Checksummed> {
    const thread = this.idle.pop() ?? new Worker(`(${serveChecksums})()`, { eval: true, execArgv: [] });
    let isDone = false;
    try {
      thread.postMessage({ path, tailBytes } satisfies ChecksumTask);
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
