import { setImmediate as yieldTurn } from 'node:timers/promises';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { BlobError } from '../../lambda/repository/problem.js';
import { dailySample, rotatedForDay } from '../../lambda/repository/sample.js';
import { DAY, HOUR } from '../../lambda/util/duration.js';
import { memoryStore, watched } from './support/recorded.js';
import { audit, verdicts } from './support/run.js';
import { syntheticFiles } from './support/synthetic.js';

afterEach(() => vi.useRealTimers());

/** A store that uses up the run's time at the first request for which `isTooSlow` holds. */
function slowAt(files, isTooSlow: (path: string) => boolean) {
  vi.useFakeTimers({ toFake: ['Date'], now: 0 });
  return watched(memoryStore(files), (path) => isTooSlow(path) && vi.setSystemTime(HOUR - 20_000));
}

describe('the cost of an audit', () => {
  it('follows the shards, not the files', async () => {
    const few = await audit(memoryStore(syntheticFiles(3, 2)));
    const many = await audit(memoryStore(syntheticFiles(3, 3500)));

    expect(many).toMatchObject({ label: 'OK', coverage: { files: 10_500 }, traffic: { listings: 7, reads: 12 } });
    expect(few.traffic).toMatchObject({ listings: 7, reads: 12 });
  });

  it('keeps to the concurrency, and uses it', async () => {
    let [open, most] = [0, 0];
    const store = watched(memoryStore(syntheticFiles(12, 5)), async () => {
      most = Math.max(most, ++open);
      await yieldTurn();
      open--;
    });

    await audit(store, { concurrency: 4, readData: 100 });

    expect(most).toBe(4);
  });

  it('is shown as it goes', async () => {
    const lines = [];
    await audit(memoryStore(syntheticFiles(2, 5)), { concurrency: 1 }, { onProgress: (line) => lines.push(line) });

    expect(lines.at(-1)).toBe('Checking: 1 of 2 indices, 2 shards, 10 files');
  });

  it('counts bytes towards a total, within a file too, and never falls back', async () => {
    const whole = memoryStore(syntheticFiles(2, 2));
    let hasBrokenOff = false;
    const store = {
      ...whole,
      async *read(path, signal) {
        for await (const bytes of whole.read(path, signal)) {
          yield bytes.subarray(0, 10);
          if (path.includes('/__') && !hasBrokenOff) {
            hasBrokenOff = true;
            throw new BlobError('unreadable', 'broke off');
          }
          yield bytes.subarray(10);
        }
      },
    };
    const lines = [];

    await audit(store, { concurrency: 1, readData: 100 }, { onProgress: (line) => lines.push(line) });

    expect(lines.slice(lines.findIndex((line) => line.startsWith('Reading data')))).toEqual(
      [10, 23, 33, 46, 56, 69, 79, 92].map((bytes) => `Reading data: ${bytes} B of 92 B`),
    );
  });

  it('stops growing when the storage is down', async () => {
    let failures = 0;
    const store = watched(memoryStore(syntheticFiles(500, 0)), (path) => {
      if (path.startsWith('indices/')) throw new BlobError('unreadable', `could not be read (${++failures})`);
    });

    expect(verdicts(await audit(store))).toEqual(['UNKNOWN storage_unreadable']);
    // Trying every index would take 2,000 requests.
    expect(failures).toBeLessThan(400);
  });
});

describe('past the deadline', () => {
  const options = { concurrency: 1 };

  it('the audit is UNKNOWN and says how much it covered', async () => {
    const store = slowAt(syntheticFiles(10, 5), (path) => path.includes('index-4/'));

    const report = await audit(store, options, { deadline: HOUR });

    expect(report.messages).toEqual([
      'The audit of snapshot nightly is incomplete: time ran out after 4 of 10 indices (4 shards, 20 files).',
    ]);
    expect(report.lastGoodBackup).toBeUndefined();
  });

  it('a loss that was seen is still confirmed and reported', async () => {
    const files = syntheticFiles(10, 5);
    files.delete('indices/index-1/meta-m.dat');

    const report = await audit(
      slowAt(files, (path) => path.includes('index-4/')),
      options,
      { deadline: HOUR },
    );

    expect(verdicts(report)).toEqual(['CRITICAL file_missing:index-1', 'UNKNOWN audit_incomplete']);
  });

  it('a slow sample has not kept any file from being looked for', async () => {
    const store = slowAt(syntheticFiles(10, 5), (path) => path.includes('index-1/0/__'));

    const report = await audit(store, { ...options, readData: 100 }, { deadline: HOUR });

    expect(report.messages).toEqual([
      'Time ran out while reading the sample of data, after 5 files (115 B) of 50 (1.1 KiB).',
    ]);
    expect(report.checks).toMatchObject({ files: 'OK', data: 'UNKNOWN' });
  });

  it('a request that hangs is given up', async () => {
    const store = watched(memoryStore(new Map()), () => new Promise(() => {}));

    expect(verdicts(await audit(store, {}, { deadline: Date.now() + 50 }))).toEqual(['UNKNOWN audit_incomplete']);
    expect((await audit(store, { timeout: 0.01 })).messages[0]).toContain('no answer for');
  });

  it("the next day's run starts elsewhere", () => {
    const firsts = [1, 2, 3].map((day) => rotatedForDay([...Array(100).keys()], day * DAY)[0]);
    expect(firsts).toEqual([61, 23, 85]);
  });
});

describe('the sample', () => {
  const names = Array.from({ length: 1000 }, (_, n) => `__${n}`);

  it.each([100, 30, 12.5])('of %d percent reads about that share, and everything in turn', (percent) => {
    const days = Array.from({ length: Math.ceil(100 / percent) }, (_, day) => (20_000 + day) * DAY);
    const samples = days.map((now) => names.filter(dailySample(percent, now, new Set())));

    expect(new Set(samples.flat()).size).toBe(names.length);
    for (const sample of samples) expect(Math.abs(sample.length / 10 - percent)).toBeLessThan(4);
  });
});
