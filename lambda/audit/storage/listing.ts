import type { Problem } from '../problem.js';
import type { BlobEntry } from './blob-store.js';

/** A server cannot read these. Glacier Instant Retrieval (GLACIER_IR) it can. */
const ARCHIVE_CLASSES = ['GLACIER', 'DEEP_ARCHIVE'];

/** What one folder held, kept small, since a folder can hold very many files. */
export class Listing {
  readonly sizes = new Map<string, number>();
  readonly folders: string[] = [];
  /** Whether it has files in Intelligent-Tiering, whose archive tiers a listing does not show. */
  tiered = false;
  private readonly archived = new Map<string, string>();

  constructor(readonly folder: string) {}

  add({ name, size, storageClass }: BlobEntry): void {
    if (name.endsWith('/')) this.folders.push(name);
    else this.sizes.set(name, size);
    const archiveClass = ARCHIVE_CLASSES.find((candidate) => candidate === storageClass);
    if (archiveClass) this.archived.set(name, archiveClass);
    if (storageClass === 'INTELLIGENT_TIERING') this.tiered = true;
  }

  /** Why a server could not use this file, as far as a listing shows. */
  problemWith(name: string, expectedSize?: number): Problem | undefined {
    const size = this.sizes.get(name);
    const archiveClass = this.archived.get(name);
    const problem = (kind: Problem['kind'], detail: string): Problem => ({ kind, path: this.folder + name, detail });
    if (size === undefined) return problem('missing', 'is missing');
    if (size !== (expectedSize ?? size)) return problem('wrong_size', `has ${size} bytes instead of ${expectedSize}`);
    return archiveClass ? problem('archived', `is in the storage class ${archiveClass}`) : undefined;
  }

  bytesOf(isCounted: (name: string) => boolean): number {
    let bytes = 0;
    for (const [name, size] of this.sizes) if (isCounted(name)) bytes += size;
    return bytes;
  }
}
