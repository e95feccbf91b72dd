import { deflateRawSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseCatalogue } from '../../lambda/repository/format/catalogue.js';
import { decompress } from '../../lambda/repository/format/decompress.js';
import { decodeMetadata, FrameCheck } from '../../lambda/repository/format/frame.js';
import { parseIndexMetadata } from '../../lambda/repository/format/index-metadata.js';
import { LIMITS } from '../../lambda/repository/format/limits.js';
import { parseFileList, parseShardSizes, partsOf } from '../../lambda/repository/format/shard-files.js';
import { parsePathFile } from '../../lambda/repository/format/shard-paths.js';
import { decodeSmile } from '../../lambda/repository/format/smile.js';
import { parseSnapshotInfo } from '../../lambda/repository/format/snapshot-info.js';
import { BlobError } from '../../lambda/repository/problem.js';
import { encodeSmile, framed, sealed } from './support/encode.js';
import { flipped } from './support/files.js';
import { RECORDED, recorded } from './support/recorded.js';

const seeded = (numRuns: number) => ({
  seed: Number(process.env.AUDIT_SEED ?? 8),
  numRuns: numRuns * Number(process.env.AUDIT_FUZZ ?? 1),
});
const smile = (...bytes: number[]) => Buffer.from([0x3a, 0x29, 0x0a, 0x05, ...bytes]);

/** "read", or the kind of the BlobError. Any other error fails the test. */
function outcome(parse: () => unknown): string {
  try {
    parse();
    return 'read';
  } catch (error) {
    if (error instanceof BlobError) return error.kind;
    throw error;
  }
}

const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.uint8Array({ maxLength: 3 })), { minLength: 1, maxLength: 4 });

function edited(original: Buffer, changes): Buffer {
  return changes.reduce((bytes, [place, removed, added]) => {
    const at = place % (bytes.length + 1);
    return Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + removed)]);
  }, original);
}

describe('SMILE', () => {
  it.each(RECORDED)('reads the awkward metadata that %s wrote', (id) => {
    const { files, home, uuidOf } = recorded(id);

    const { metadata } = decodeMetadata(files.get(`${home}snap-${uuidOf('nightly-2')}.dat`), 'snapshot').snapshot;

    expect(metadata['k'.repeat(70)]).toBe('é'.repeat(90));
    expect(metadata.größe).toEqual([1.5, -70000, 5e9, expect.any(Number)]);
    expect(Object.getOwnPropertyDescriptor(metadata, '__proto__').value).toEqual({ policy: 'wrong' });
  });

  it('returns any JSON value as it was written', () => {
    const property = fc.property(fc.jsonValue({ stringUnit: 'grapheme' }), (value) => {
      expect(decodeSmile(encodeSmile(value))).toEqual(value);
    });
    fc.assert(property, seeded(300));
  });

  it('starts the name table again when it is full', () => {
    const many = Array.from({ length: 2500 }, (_, n) => ({ [`name${n}`]: n, [`name${n >> 1}`]: n }));
    expect(decodeSmile(encodeSmile(many))).toEqual(many);
  });

  it('gives a repeated name a slot of its own', () => {
    const [a, b] = Buffer.from('ab');
    const bytes = smile(0xfa, 0x80, a, 0xfa, 0x80, a, 0xc2, 0x80, b, 0xc4, 0xfb, 0x42, 0xc6, 0xfb);
    expect(decodeSmile(bytes)).toEqual({ a: { a: 1, b: 2 }, b: 3 });
  });

  it('reads a float, and steps over binary values and big numbers', () => {
    const [float, raw] = [
      [0x28, 0x03, 0x7e, 0, 0, 0],
      [0xfd, 0x82, 0xf9, 0xf9],
    ];
    const [integer, decimal] = [
      [0x26, 0x87, ...Array(8).fill(1)],
      [0x2a, 0x82, 0x81, 1, 1],
    ];
    expect(decodeSmile(smile(0xf8, ...float, ...raw, ...integer, ...decimal, 0x23, 0xf9))).toEqual([
      1.5,
      null,
      null,
      null,
      true,
    ]);
  });

  it.each([
    ['nesting', Buffer.alloc(100_000, 0xf8), /nested beyond the limit/],
    ['values', Buffer.alloc(LIMITS.valuesInOneFile + 1, 0xc0).fill(0xf8, 0, 1), /over the limit/],
    ['a length', Buffer.from([0xfd, 0x7f, 0x7f, 0x7f, 0x7f, 0x7f, 0xbf]), /ends early/],
  ])('stops at absurd %s', (_, body, message) => {
    expect(() => decodeSmile(Buffer.concat([smile(), body]))).toThrow(message);
  });

  it('refuses random bytes with an error of its own, or reads them', () => {
    const property = fc.property(fc.uint8Array({ maxLength: 40 }), (bytes) => {
      expect(outcome(() => decodeSmile(smile(0xfa, ...bytes)))).toMatch(/^(read|unknown_layout)$/);
    });
    fc.assert(property, seeded(2000));
  });
});

describe('decompression', () => {
  const zstd = (windowByte: number, blocks: number, size: number) => {
    const run = (last: number) => [((size << 3) | 2 | last) & 0xff, (size >> 5) & 0xff, size >> 13, 0x41];
    const body = Array.from({ length: blocks }, (_, n) => run(Number(n === blocks - 1))).flat();
    return Buffer.from([...Buffer.from('ZSTD\0'), 0x28, 0xb5, 0x2f, 0xfd, 0, windowByte, ...body]);
  };

  it('expands a zstd frame', () => {
    expect(String(decompress(zstd(0x38, 2, 3)))).toBe('AAAAAA');
  });

  it.each([
    [
      'a deflate bomb',
      () => Buffer.concat([Buffer.from('DFL\0'), deflateRawSync(Buffer.alloc(LIMITS.metadataBytes + 1), { level: 1 })]),
      /limit of 64 MiB/,
    ],
    ['a zstd bomb', () => zstd(0x38, 600, 131_072), /limit of 64 MiB/],
    ['a huge zstd window', () => zstd(0xa0, 1, 1), /window is over the limit/],
    ['endless zstd blocks', () => zstd(0x38, 10_001, 1), /limit of 10000 blocks/],
    ['a second zstd frame', () => Buffer.concat([zstd(0x38, 1, 1), zstd(0xa0, 1, 1).subarray(5)]), /not exactly one/],
  ])('refuses %s', (_, body, message) => {
    expect(() => decompress(body())).toThrow(message);
  });
});

describe('checksums', () => {
  it('are the same however a file is cut into chunks', () => {
    const property = fc.property(
      fc.uint8Array({ maxLength: 300 }),
      fc.array(fc.nat(40), { maxLength: 30 }),
      (body, sizes) => {
        const file = framed('metadata', Buffer.from(body));
        const check = new FrameCheck();
        let at = 0;
        for (const size of [...sizes, file.length]) {
          check.write(file.subarray(at, at + size));
          at += size;
        }
        expect(check.verifyMetadata('metadata')).toBe(17);
      },
    );
    fc.assert(property, seeded(300));
  });

  it('catch a flip of any byte and a cut at any length', () => {
    const file = framed('snapshot', encodeSmile({ files: [] }));
    const harmed = [...file.keys()].flatMap((at) => [flipped(file, at), file.subarray(0, at)]);
    expect(new Set(harmed.map((bytes) => outcome(() => parseFileList(bytes))))).toEqual(new Set(['corrupt']));
  });
});

describe('the readers', () => {
  const repositories = RECORDED.map(recorded);
  const samples = (pattern: RegExp) =>
    repositories.flatMap(({ files, matching }) => matching(pattern).map((path) => files.get(path)));

  it.each([
    ['snapshot records', /^(prod\/search\/)?snap-/, parseSnapshotInfo],
    ['index metadata', /indices\/[^/]+\/meta-/, parseIndexMetadata],
    ['file lists', /\/\d\/snap-/, parseFileList],
    ['shard catalogues', /\/\d\/index-/, parseShardSizes],
  ])('never crash on, or call damaged, %s that were changed under a valid checksum', (_, pattern, parse) => {
    const property = fc.property(fc.constantFrom(...samples(pattern)), edits, (file, changes) => {
      expect(outcome(() => parse(sealed(edited(file.subarray(0, -16), changes))))).toMatch(/^(read|unknown_layout)$/);
    });
    fc.assert(property, seeded(400));
  });

  it('never crash on a changed catalogue or path file', () => {
    const property = fc.property(
      fc.constantFrom(...samples(/(^|search\/)index-\d+$|snapshot_path_/)),
      edits,
      (file, changes) => {
        expect(outcome(() => parseCatalogue(edited(file, changes)))).toMatch(/^(read|corrupt|unknown_layout)$/);
        expect(outcome(() => parsePathFile(edited(file, changes), 1))).toBe('read');
      },
    );
    fc.assert(property, seeded(600));
  });

  it.each([
    [10, [['__a', 10]]],
    [
      11,
      [
        ['__a.part0', 10],
        ['__a.part1', 1],
      ],
    ],
    [
      20,
      [
        ['__a.part0', 10],
        ['__a.part1', 10],
      ],
    ],
  ])('split %i bytes into parts of 10', (length, parts) => {
    expect([...partsOf({ name: '__a', length, part_size: 10, checksum: '' })].map(Object.values)).toEqual(parts);
  });
});
