import type { Checksummed } from '../format/frame.js';

export interface ChecksumTask {
  readonly path: string;
  readonly tailBytes: number;
}

/**
 * What a checksum thread runs. The program is one file, and a thread that loaded all of it would start too slowly. So the
 * thread is handed this function alone, which may therefore use nothing from outside itself.
 */
export function serveChecksums(): void {
  const { closeSync, fstatSync, openSync, readSync } = process.getBuiltinModule('node:fs');
  const { parentPort } = process.getBuiltinModule('node:worker_threads');
  const { crc32 } = process.getBuiltinModule('node:zlib');
  const buffer = Buffer.alloc(256 * 1024);
  const msBetweenReports = 50;

  parentPort?.on('message', ({ path, tailBytes }: ChecksumTask) => {
    const file = openSync(path, 'r');
    const end = fstatSync(file).size - tailBytes;
    let [position, crc, toldAt] = [0, 0, Date.now()];
    while (position < end) {
      const length = readSync(file, buffer, 0, Math.min(buffer.length, end - position), null);
      if (length === 0) break;
      crc = crc32(buffer.subarray(0, length), crc);
      position += length;
      if (Date.now() - toldAt < msBetweenReports) continue;
      parentPort.postMessage({ position, crc } satisfies Checksummed);
      toldAt = Date.now();
    }
    const tail = Buffer.alloc(tailBytes);
    const length = readSync(file, tail);
    closeSync(file);
    parentPort.postMessage({ position, crc, tail: tail.subarray(0, length) } satisfies Checksummed);
  });
}
