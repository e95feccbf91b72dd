import { closeSync, openSync, readSync } from 'node:fs';
import { formatBytes } from './phrases.js';

const CHUNK_BYTES = 256 * 1024;

export class FileTooLarge extends Error {}

/** Goes by what it reads, since a pipe or a device has no size. */
export function readUpTo(path: string, maxBytes: number): Buffer {
  const file = openSync(path, 'r');
  try {
    const chunks: Buffer[] = [];
    for (let left = maxBytes; left > 0; ) {
      const chunk = Buffer.allocUnsafe(Math.min(left, CHUNK_BYTES));
      const length = readSync(file, chunk);
      if (length === 0) break;
      chunks.push(chunk.subarray(0, length));
      left -= length;
    }
    return Buffer.concat(chunks);
  } finally {
    closeSync(file);
  }
}

export function readLimited(path: string, maxBytes: number): Buffer {
  const bytes = readUpTo(path, maxBytes + 1);
  if (bytes.length > maxBytes) throw new FileTooLarge(`it is larger than the limit of ${formatBytes(maxBytes)}`);
  return bytes;
}
