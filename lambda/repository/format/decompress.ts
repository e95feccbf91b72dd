import { inflateRawSync } from 'node:zlib';
import { Decompress } from 'fzstd';
import { codeOf } from '../../util/error-code.js';
import { errorMessage, formatBytes } from '../../util/phrases.js';
import { BlobError } from '../problem.js';
import { LIMITS } from './limits.js';

const DEFLATE = 'DFL\0';
const ZSTD = 'ZSTD\0';
const ZSTD_MAGIC = 0xfd2fb528;
const RUN_LENGTH_BLOCK = 1;

/** Decided file by file, since a repository's setting can change between snapshots. */
export function decompress(body: Buffer): Buffer {
  const marker = body.toString('latin1', 0, ZSTD.length);
  try {
    if (marker.startsWith(DEFLATE)) {
      return inflateRawSync(body.subarray(DEFLATE.length), { maxOutputLength: LIMITS.metadataBytes });
    }
    return marker === ZSTD ? unzstd(body.subarray(ZSTD.length)) : body;
  } catch (error) {
    const tooLarge = codeOf(error) === 'ERR_BUFFER_TOO_LARGE';
    throw new BlobError('unknown_layout', `cannot be decompressed (${errorMessage(tooLarge ? overLimit() : error)})`);
  }
}

function overLimit(): Error {
  return new Error(`it would be over the limit of ${formatBytes(LIMITS.metadataBytes)}`);
}

function unzstd(frame: Buffer): Buffer {
  rejectCostlyFrame(frame);
  const blocks: Uint8Array[] = [];
  let size = 0;
  new Decompress((block) => {
    size += block.length;
    if (size > LIMITS.metadataBytes) throw overLimit();
    blocks.push(block);
  }).push(frame, true);
  return Buffer.concat(blocks);
}

/** The decoder allocates whatever window a frame asks for, and moves all of it for every block. */
function rejectCostlyFrame(frame: Buffer): void {
  if (frame.readUInt32LE(0) !== ZSTD_MAGIC) throw new Error('it is not a zstd frame');
  const { window, firstBlock, checksumBytes } = readFrameHeader(frame);
  if (window > LIMITS.zstdWindowBytes) {
    throw new Error(`its window is over the limit of ${formatBytes(LIMITS.zstdWindowBytes)}`);
  }
  let position = firstBlock;
  for (let blocks = 1, last = false; !last; blocks++) {
    if (blocks > LIMITS.zstdBlocks) throw new Error(`it is over the limit of ${LIMITS.zstdBlocks} blocks`);
    const header = frame.readUIntLE(position, 3);
    last = (header & 1) === 1;
    position += 3 + (((header >> 1) & 3) === RUN_LENGTH_BLOCK ? 1 : header >> 3);
  }
  if (position + checksumBytes !== frame.length) throw new Error('it is not exactly one zstd frame');
}

/** RFC 8878, section 3.1.1.1. */
function readFrameHeader(frame: Buffer): { window: number; firstBlock: number; checksumBytes: number } {
  const flags = frame.readUInt8(4);
  if (flags & 0x03) throw new Error('it needs a zstd dictionary');
  const singleSegment = (flags & 0x20) !== 0;
  const sizeBytes = flags >> 6 === 0 ? Number(singleSegment) : 1 << (flags >> 6);
  const descriptor = frame.readUInt8(5);
  const window = singleSegment
    ? frame.readUIntLE(5, Math.min(sizeBytes, 6))
    : 2 ** (10 + (descriptor >> 3)) * (1 + (descriptor & 7) / 8);
  return { window, firstBlock: (singleSegment ? 5 : 6) + sizeBytes, checksumBytes: flags & 0x04 ? 4 : 0 };
}
