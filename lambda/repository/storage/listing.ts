import type { Problem } from '../problem.js';

export interface BlobEntry {
  /** A folder's name ends in a slash. */
  readonly name: string;
  readonly size: number;
  readonly storageClass?: string | undefined;
  /** A server cannot read it as it is. */
  readonly isArchived?: boolean;
  /** The times that lifecycle rules count from, in epoch milliseconds. Only Google has the second. */
  readonly createdAt?: number | undefined;
  readonly customTime?: number | undefined;
}

/** Copied, because a slice would keep the page's whole XML in memory. */
export function nameIn(folder: string, key = ''): string {
  return Buffer.from(key.slice(folder.length)).toString();
}

/** What one folder held, kept small, since a folder can hold very many files. */
export class Listing {
  readonly sizes = new Map<string, number>();
  readonly folders: string[] = [];
  /** Whether it has files in Intelligent-Tiering, whose archive tiers a listing does not show. */
  tiered = false;
  /** Only while a bucket's rules are to be held against the files. */
  readonly entries: Map<string, BlobEntry> | undefined;
  private readonly archived = new Map<string, string>();

  constructor(
    readonly folder: string,
    keepsEntries = false,
  ) {
    this.entries = keepsEntries ? new Map() : undefined;
  }

  add(entry: BlobEntry): void {
    const { name, size, storageClass, isArchived } = entry;
    if (name.endsWith('/')) this.folders.push(name);
    else this.sizes.set(name, size);
    this.entries?.set(name, entry);
    if (isArchived && storageClass) this.archived.set(name, storageClass);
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
