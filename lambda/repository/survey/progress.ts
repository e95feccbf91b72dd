import { count, formatBytes } from '../../util/phrases.js';
import type { Coverage } from '../facts.js';

/** The line that shows how far a run is. The bytes read are those of the whole run, so they never fall. */
export class Progress {
  private bytesToRead = 0;
  private bytesRead = 0;
  private shown = '';

  constructor(private readonly onProgress: ((line: string) => void) | undefined) {}

  show(line: string): void {
    if (line !== this.shown) this.onProgress?.(line);
    this.shown = line;
  }

  showCoverage(activity: string, { indices, indicesWanted, shards, files }: Coverage): void {
    const read = this.bytesRead > 0 ? `, ${this.share} read` : '';
    this.show(
      `${activity}: ${indices} of ${count(indicesWanted, 'index', 'indices')}, ${count(shards, 'shard')}, ${count(files, 'file')}${read}`,
    );
  }

  expect(bytes: number): void {
    this.bytesToRead += bytes;
  }

  /** Gives a function to tell how far into the file the reading is. A second try counts only what goes further. */
  startFile(length: number): (position: number) => void {
    let reached = 0;
    return (position) => {
      const step = Math.max(0, Math.min(position, length) - reached);
      reached += step;
      this.bytesRead += step;
      if (this.onProgress) this.show(`Reading data: ${this.share}`);
    };
  }

  private get share(): string {
    return `${formatBytes(this.bytesRead)} of ${formatBytes(Math.max(this.bytesRead, this.bytesToRead))}`;
  }
}
