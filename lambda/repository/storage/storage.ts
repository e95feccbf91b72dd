import { availableParallelism } from 'node:os';
import pLimit, { type LimitFunction } from 'p-limit';
import type { RequestContext } from '../../cluster/connection/connection.js';
import { formatDuration } from '../../util/duration.js';
import { formatBytes } from '../../util/phrases.js';
import { TimedOut, withTimeLimit } from '../../util/time-limit.js';
import { type Codec, FrameCheck } from '../format/frame.js';
import { LIMITS } from '../format/limits.js';
import { BlobError } from '../problem.js';
import type { BlobStore } from './blob-store.js';
import { type BucketSettings, type Threat, unreadSetting, withoutSettings } from './bucket.js';
import { Listing } from './listing.js';

interface Pace {
  readonly concurrency: number;
  /** Milliseconds that the storage may stay silent. */
  readonly timeout: number;
}

interface Sink {
  write(chunk: Uint8Array): void;
}

export interface Traffic {
  listings: number;
  reads: number;
  bytesRead: number;
}

/** After this many failures in a row the storage is down, and waiting for each further request helps nobody. */
const MAX_FAILURES_IN_A_ROW = 50;
/** One for each core, up to the four that Node itself reads files with. */
const CHECKSUM_THREADS = Math.min(4, Math.max(2, availableParallelism()));
/** A smaller file is read sooner than a thread starts. */
const LARGE_FILE_BYTES = 4 * 1024 * 1024;

/** A blob store under the audit's rules: few requests at a time, none that hangs, and none past the deadline. */
export class Storage {
  readonly traffic: Traffic = { listings: 0, reads: 0, bytesRead: 0 };
  readonly home: string;
  readonly concurrency: number;
  private readonly timeout: number;
  private readonly inTurn: LimitFunction;
  private readonly onThread = pLimit(CHECKSUM_THREADS);
  private failuresInARow = 0;
  private lastFailure?: BlobError;
  private keepsEntries = false;

  constructor(
    private readonly store: BlobStore,
    { concurrency, timeout }: Pace,
    /** Epoch milliseconds. */
    private deadline: number,
    private readonly onWait?: RequestContext['onWait'],
  ) {
    this.home = store.home;
    this.concurrency = concurrency;
    this.timeout = timeout;
    this.inTurn = pLimit(concurrency);
  }

  /** Each phase has its own deadline, and gives storage that seemed to be down another chance. */
  startPhase(deadline: number): void {
    this.deadline = deadline;
    this.failuresInARow = 0;
  }

  get late(): boolean {
    return Date.now() >= this.deadline;
  }

  /** If the bucket has a harmful rule, listings from then on keep what it goes by. */
  async settings(): Promise<BucketSettings> {
    const { settings } = this.store;
    if (!settings) return withoutSettings({ reason: 'A folder has no lifecycle rules.' });
    try {
      const found = await this.inTime(this.home, settings);
      this.keepsEntries = found.threats.length > 0;
      return found;
    } catch (error) {
      if (!(error instanceof BlobError)) throw error;
      return withoutSettings(unreadSetting(undefined, error));
    }
  }

  tags(path: string): Promise<Threat['tags']> {
    return this.twice(path, (signal) =>
      this.inTurn(() => this.inTime(path, async () => this.store.tags?.(path, signal) ?? {})),
    );
  }

  /** `afterPage` may hold the listing back; it takes no request slot while it does. */
  list(folder: string, afterPage?: (listing: Listing) => Promise<void>): Promise<Listing> {
    return this.twice(folder, async (signal) => {
      const listing = new Listing(folder, this.keepsEntries);
      const pages = this.store.list(folder, signal)[Symbol.asyncIterator]();
      for (;;) {
        const page = await this.inTurn(() => this.inTime(folder, () => pages.next()));
        if (page.done) return listing;
        this.traffic.listings++;
        for (const entry of page.value) listing.add(entry);
        await afterPage?.(listing);
      }
    });
  }

  /** Feeds files, one after the other, to a new sink. */
  private stream<S extends Sink>(paths: readonly string[], newSink: () => S): Promise<S> {
    return this.twice(paths[0] ?? '', async (signal) => {
      const sink = newSink();
      const take = (chunk: Uint8Array): void => {
        this.traffic.bytesRead += chunk.length;
        sink.write(chunk);
      };
      for (const path of paths) await this.inTurn(() => this.pump(path, this.store.read(path, signal), take));
      return sink;
    });
  }

  /** Reads a data file, whose parts are `length` bytes in all, in the quickest way that the store has. */
  checkData(paths: readonly string[], length: number, onProgress: (position: number) => void): Promise<FrameCheck> {
    const { checksum } = this.store;
    const [path = ''] = paths;
    if (!checksum || paths.length > 1 || length < LARGE_FILE_BYTES)
      return this.stream(paths, () => new FrameCheck(onProgress));
    return this.twice(path, async (signal) => {
      const check = new FrameCheck(onProgress);
      await this.onThread(() =>
        this.inTurn(() => this.pump(path, checksum(path, signal), (step) => check.advanceTo(step))),
      );
      this.traffic.bytesRead += length;
      return check;
    });
  }

  async read(path: string, maxBytes: number = LIMITS.metadataBytes): Promise<Buffer> {
    const { chunks } = await this.stream([path], () => {
      let size = 0;
      const chunks: Uint8Array[] = [];
      const write = (chunk: Uint8Array): void => {
        size += chunk.length;
        if (size > maxBytes) throw new BlobError('unknown_layout', `is over the limit of ${formatBytes(maxBytes)}`);
        chunks.push(Buffer.from(chunk));
      };
      return { chunks, write };
    });
    return Buffer.concat(chunks);
  }

  readListed(listing: Listing, name: string, maxBytes?: number): Promise<Buffer> {
    return this.fromListing(listing, name, (path) => this.read(path, maxBytes));
  }

  /** Verifies a metadata file's checksum without holding the file. */
  async verifyListed(listing: Listing, name: string, codec: Codec): Promise<void> {
    (await this.fromListing(listing, name, (path) => this.stream([path], () => new FrameCheck()))).verifyMetadata(
      codec,
    );
  }

  /**
   * Reads a file of a folder that was listed. A listing is not of one moment, and can lack a file that was written while
   * it ran, so the file itself is asked for before it is called missing.
   */
  private async fromListing<T>(listing: Listing, name: string, read: (path: string) => Promise<T>): Promise<T> {
    const problem = listing.problemWith(name);
    const listed = problem && new BlobError(problem.kind, problem.detail, problem.path);
    if (listed && listed.kind !== 'missing') throw listed;
    try {
      return await read(listing.folder + name);
    } catch (error) {
      // S3 may answer a request for a missing file with "access denied".
      throw listed && error instanceof BlobError && error.kind === 'denied' ? listed : error;
    }
  }

  private async pump<Chunk>(path: string, source: AsyncIterable<Chunk>, take: (chunk: Chunk) => void): Promise<void> {
    const chunks = source[Symbol.asyncIterator]();
    try {
      for (;;) {
        const chunk = await this.inTime(path, () => chunks.next());
        if (chunk.done) break;
        take(chunk.value);
      }
      this.traffic.reads++;
    } finally {
      // Not awaited: a store that hangs would hang here too.
      chunks.return?.().catch(() => {});
    }
  }

  /** A second try covers what no client retries by itself: a transfer that breaks off or stalls. */
  private async twice<T>(path: string, request: (signal: AbortSignal) => Promise<T>, isRetry = false): Promise<T> {
    if (this.lastFailure && this.failuresInARow >= MAX_FAILURES_IN_A_ROW) throw this.lastFailure;
    const controller = new AbortController();
    try {
      const result = await request(controller.signal);
      this.failuresInARow = 0;
      return result;
    } catch (error) {
      controller.abort();
      if (!(error instanceof BlobError)) throw error;
      const located = new BlobError(error.kind, error.message, path);
      if (error.kind !== 'unreadable') throw located;
      if (!isRetry) return this.twice(path, request, true);
      this.failuresInARow++;
      this.lastFailure = located;
      throw located;
    }
  }

  private async inTime<T>(path: string, step: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const left = this.deadline - Date.now();
    const endWait = this.onWait?.(this.store.describe(path));
    try {
      return await withTimeLimit(Math.min(left, this.timeout), step);
    } catch (error) {
      if (!(error instanceof TimedOut)) throw error;
      if (left <= this.timeout) throw new BlobError('late', 'was not reached in time');
      throw new BlobError('unreadable', `could not be read (no answer for ${formatDuration(this.timeout)})`);
    } finally {
      endWait?.();
    }
  }
}
