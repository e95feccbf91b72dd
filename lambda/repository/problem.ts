/** The storage itself shows that a file is of no use. */
export type Damage = 'missing' | 'wrong_size' | 'corrupt' | 'archived';

/** The audit could not tell. `late` means that its time ran out. */
export type BlindSpot = 'denied' | 'unreadable' | 'unknown_layout' | 'too_old' | 'late';

export function isDamage(kind: Damage | BlindSpot): kind is Damage {
  return kind === 'missing' || kind === 'wrong_size' || kind === 'corrupt' || kind === 'archived';
}

/** What is wrong with one file or folder. `detail` continues a sentence that starts with the path. */
export interface Problem {
  readonly kind: Damage | BlindSpot;
  readonly path: string;
  readonly detail: string;
}

/** Thrown by stores and readers, which know what is wrong but not what depends on it. */
export class BlobError extends Error {
  override readonly name = 'BlobError';

  constructor(
    readonly kind: Problem['kind'],
    detail: string,
    readonly path?: string,
  ) {
    super(detail);
  }
}

/** Anything but a BlobError is a fault of our own, and is thrown on. */
export function problemOf(error: unknown, path: string): Problem {
  if (!(error instanceof BlobError)) throw error;
  return { kind: error.kind, path: error.path ?? path, detail: error.message };
}

/** For what is only nice to know. */
export function unlessUnreadable<T>(reading: Promise<T>): Promise<T | undefined> {
  return reading.catch((error) => {
    if (error instanceof BlobError) return undefined;
    throw error;
  });
}
