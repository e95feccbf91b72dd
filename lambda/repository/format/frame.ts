import { crc32 } from 'node:zlib';
import { BlobError } from '../problem.js';
import { decompress } from './decompress.js';
import { decodeSmile } from './smile.js';

const HEADER_MAGIC = Buffer.from('3fd76c17', 'hex');
const FOOTER_MAGIC = Buffer.from('c02893e80000000000000000', 'hex');
export const FOOTER_BYTES = 16;
/** The checksum is stored in eight bytes, and covers everything before them. */
const CHECKSUM_BYTES = 8;
const LONGEST_HEADER = HEADER_MAGIC.length + 1 + 127 + 4;
const KNOWN_VERSION = 1;

export type Codec = 'snapshot' | 'snapshots' | 'metadata' | 'index-metadata';

/** A file up to `position`, as someone else has read it. */
export interface Checksummed {
  readonly position: number;
  readonly crc: number;
  /** What follows, once that is the rest of the file. */
  readonly tail?: Uint8Array;
}

/** Checks Lucene's header and footer, which frame data and metadata alike, without holding the file. */
export class FrameCheck {
  private head: Buffer = Buffer.alloc(0);
  private tail: Buffer = Buffer.alloc(0);
  /** Of everything before the tail. */
  private crc = 0;
  private position = 0;

  constructor(private readonly onProgress?: (position: number) => void) {}

  write(chunk: Uint8Array): void {
    if (this.head.length < LONGEST_HEADER) this.head = Buffer.concat([this.head, chunk.subarray(0, LONGEST_HEADER)]);
    const split = Math.max(0, chunk.length - FOOTER_BYTES);
    if (split > 0) this.crc = crcOn(crcOn(this.crc, this.tail), chunk.subarray(0, split));
    const pending = Buffer.concat(split > 0 ? [chunk.subarray(split)] : [this.tail, chunk]);
    const excess = Math.max(0, pending.length - FOOTER_BYTES);
    this.crc = crcOn(this.crc, pending.subarray(0, excess));
    this.tail = pending.subarray(excess);
    this.position += chunk.length;
    this.onProgress?.(this.position);
  }

  /** In place of `write`, for a data file. */
  advanceTo({ position, crc, tail = new Uint8Array() }: Checksummed): void {
    [this.position, this.crc] = [position, crc];
    this.write(tail);
  }

  /** `recorded` is what the snapshot says that the checksum is, in base 36. */
  verifyData(recorded: string): void {
    if (this.verifiedChecksum().toString(36) === recorded) return;
    throw new BlobError('corrupt', 'is not the file whose checksum the snapshot recorded');
  }

  /** Returns the length of the header. */
  verifyMetadata(codec: Codec): number {
    this.verifiedChecksum();
    const nameEnd = HEADER_MAGIC.length + 1 + (this.head[HEADER_MAGIC.length] ?? 0);
    if (!startsWith(this.head, HEADER_MAGIC) || nameEnd + 4 > this.head.length) {
      throw new BlobError('unknown_layout', 'has a header that this version does not know');
    }
    const name = this.head.toString('utf8', HEADER_MAGIC.length + 1, nameEnd);
    const version = this.head.readUInt32BE(nameEnd);
    if (name === codec && version === KNOWN_VERSION) return nameEnd + 4;
    throw new BlobError('unknown_layout', `is in a newer or unknown format (codec "${name}", version ${version})`);
  }

  private verifiedChecksum(): number {
    if (this.tail.length < FOOTER_BYTES || !startsWith(this.tail, FOOTER_MAGIC)) {
      throw new BlobError('corrupt', 'does not end in a checksum, so it was cut short or overwritten');
    }
    const checksum = crcOn(this.crc, this.tail.subarray(0, FOOTER_BYTES - CHECKSUM_BYTES));
    if (checksum !== this.tail.readUInt32BE(FOOTER_MAGIC.length)) throw new BlobError('corrupt', 'fails its checksum');
    return checksum;
  }
}

/** zlib starts again from zero when it is handed an empty buffer that has no memory behind it. */
function crcOn(crc: number, bytes: Uint8Array): number {
  return bytes.length === 0 ? crc : crc32(bytes, crc);
}

function startsWith(bytes: Buffer, start: Buffer): boolean {
  return bytes.subarray(0, start.length).equals(start);
}

/** Neither end looks like a server's file. Damage seldom does that; encryption always does. */
export function looksEncrypted(bytes: Buffer): boolean {
  const framed = startsWith(bytes, HEADER_MAGIC) || startsWith(bytes.subarray(-FOOTER_BYTES), FOOTER_MAGIC);
  return !framed && bytes.length > FOOTER_BYTES && bytes.some((byte) => byte !== bytes[0]);
}

/** The checksum comes first: what passes it and still cannot be decoded is unknown to us, not damaged. */
export function decodeMetadata(bytes: Buffer, codec: Codec): unknown {
  const check = new FrameCheck();
  check.write(bytes);
  return decodeSmile(decompress(bytes.subarray(check.verifyMetadata(codec), -FOOTER_BYTES)));
}
