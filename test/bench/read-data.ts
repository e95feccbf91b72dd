import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { encodeSmile, framed, sealed } from '../audit/support/encode.js';
import { writeTree } from '../audit/support/files.js';
import { repositoryOf } from '../audit/support/jobs.js';
import { BINARY } from '../support/binary.js';
import { medians, megabytes, type Row } from './measure.js';

/** Like a shard's segments: one large file, a few middling ones and many small. */
const SIZES_IN_A_SHARD = [100e6, 40e6, 20e6, 10e6, 10e6, 5e6, ...Array(6).fill(1e6), ...Array(30).fill(25e3)];
const INDICES = ['a', 'b', 'c', 'd'];
const TARGET = 3.5;

/** `--read-data 100` on a folder in the page cache, beside `cksum` over the same files. */
export async function measureReadData(): Promise<Row[]> {
  const root = mkdtempSync(join(tmpdir(), 'es-snapshot-check-bench-'));
  try {
    writeTree(root, repositoryOf([{ name: 'nightly', daysAgo: 0, indices: INDICES }]).files);
    const paths = INDICES.flatMap((index) => fillShard(join(root, 'indices', index, '0')));
    const audit = () => {
      const { coverage } = JSON.parse(
        String(
          execFileSync(process.execPath, [BINARY, 'audit', root, '--read-data', '100', '--format', 'json'], {
            env: {},
          }),
        ),
      );
      if (coverage.filesRead !== paths.length) throw new Error('The audit did not read every file.');
      return coverage.bytesRead;
    };
    const times = await medians({ audit, cksum: () => execFileSync('cksum', paths) }, 21);
    const ratio = times.audit / times.cksum;
    return [
      {
        what: `Reading ${megabytes(audit())} MB in ${paths.length} files, against cksum`,
        measured: `${ratio.toFixed(1)} times (${Math.round(times.audit)} ms and ${Math.round(times.cksum)} ms)`,
        target: `${TARGET} times`,
        met: ratio <= TARGET,
      },
    ];
  } finally {
    rmSync(root, { recursive: true });
  }
}

function fillShard(folder: string): string[] {
  const files = SIZES_IN_A_SHARD.map((size, n) => {
    const bytes = sealed(randomBytes(size));
    writeFileSync(join(folder, `__${n}`), bytes);
    return { name: `__${n}`, length: bytes.length, checksum: bytes.readUInt32BE(bytes.length - 4).toString(36) };
  });
  writeFileSync(join(folder, 'snap-nightly.dat'), framed('snapshot', encodeSmile({ files })));
  return files.map(({ name }) => join(folder, name));
}
