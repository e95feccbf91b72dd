import type { Registration } from '../../cluster/registration.js';
import type { Checksummed } from '../format/frame.js';
import type { BucketSettings } from './bucket.js';
import type { BlobEntry } from './listing.js';

/** All that the audit can do to storage. Paths are joined with slashes, and a folder's path is empty or ends in one. */
export interface BlobStore {
  /** The folder that holds the catalogue. */
  readonly home: string;
  /** A path as the user would write it. */
  describe(path: string): string;
  /** How a cluster registers the repository whose folder is `root + base`. */
  registration(root: string, base: string): Registration;
  /** What is directly in a folder, page by page. A folder that does not exist is empty. */
  list(folder: string, signal: AbortSignal): AsyncIterable<readonly BlobEntry[]>;
  /** A chunk may be overwritten once the next is asked for. */
  read(path: string, signal: AbortSignal): AsyncIterable<Uint8Array>;
  /** Reads a file without handing it over, except for its footer. Present where that is quicker than `read`. */
  checksum?(path: string, signal: AbortSignal): AsyncIterable<Checksummed>;
  /** What cannot be read is listed in the result. Absent where the storage has no rules of its own. */
  settings?(signal: AbortSignal): Promise<BucketSettings>;
  /** Present where a rule can choose files by their tags. */
  tags?(path: string, signal: AbortSignal): Promise<Readonly<Record<string, string>>>;
  close(): void;
}

/** The setting for a folder within the storage, if there is one. */
export function basePath(folder: string): { base_path?: string } {
  return folder === '' ? {} : { base_path: folder.replace(/\/$/, '') };
}
