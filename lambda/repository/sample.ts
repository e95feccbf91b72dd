import { DAY } from '../util/duration.js';
import { numberFrom } from '../util/hash.js';

/** Decides by its name whether a data file is read. */
export type DataSample = (fileName: string) => boolean;

/**
 * Each file has a fixed place on a circle, and each day's sample is the arc after the day before's. So daily runs
 * read everything within 100 / percent days, with no stored state. `suspects` are read whatever the day.
 */
export function dailySample(percent: number, now: number, suspects: ReadonlySet<string>): DataSample | undefined {
  if (percent === 0 && suspects.size === 0) return undefined;
  const start = (Math.floor(now / DAY) * percent) % 100;
  return (fileName) => {
    const place = (numberFrom(fileName) / 2 ** 32) * 100;
    return (place - start + 100) % 100 < percent || suspects.has(fileName);
  };
}

const GOLDEN_RATIO = 0.618034;

/** Starts somewhere else each day, so that runs which hit their deadline do not always miss the same part. */
export function rotatedForDay<Item>(items: readonly Item[], now: number): Item[] {
  const start = Math.floor(((Math.floor(now / DAY) * GOLDEN_RATIO) % 1) * items.length);
  return [...items.slice(start), ...items.slice(0, start)];
}
