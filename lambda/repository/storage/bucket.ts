import type { NotChecked } from '../../report/finding.js';
import type { BlobError } from '../problem.js';
import type { BlobEntry } from './listing.js';

/** A file with its whole key. */
export interface StoredFile extends BlobEntry {
  readonly path: string;
  /** Metadata is read by every audit, and data only in its turn. */
  readonly isData: boolean;
}

/** One thing that an enabled rule does to current files, and that a restore would not survive. */
export interface Threat {
  /** The rule's name, or its place in the list. A rule may hold several threats. */
  readonly rule: string;
  readonly kind: 'lifecycle' | 'tiering';
  readonly harm: 'delete' | 'archive';
  /** Continues a sentence that starts with the rule: "deletes files after 30 days". */
  readonly effect: string;
  /** It reaches the keys that start with one of these. */
  readonly prefixes: readonly string[];
  /** A file must have them all. */
  readonly tags: Readonly<Record<string, string>>;
  /**
   * What holds if it takes none of the present files: it will take later ones that have its prefix, it will if they
   * have the size that it asks for, or it will not.
   */
  readonly futureFiles: 'taken' | 'by size' | 'spared';
  /** For tiering: how long a file may go unread. */
  readonly idleMs?: number;
  /** When it takes a file that has its prefix and tags. Infinity if it spares this one, and would take a larger one in its place. */
  strikesAt(file: StoredFile): number | undefined;
  /** The command that shows it. */
  readonly inspect: string;
}

/** What keeps a deleted file. Undefined where the storage did not tell. */
export interface Safeguards {
  readonly versioning?: 'on' | 'off' | 'suspended';
  /** `on`, `off`, or the default retention in words. */
  readonly objectLock?: string;
}

/** A setting that could not be read. */
export type Unread = Omit<NotChecked, 'check'>;

/** What a bucket does to its files by itself. */
export interface BucketSettings {
  readonly threats: readonly Threat[];
  readonly safeguards: Safeguards;
  readonly unread: readonly Unread[];
}

/** The subject of a note that they were not read. Without them, the bucket counts as not checked. */
export const LIFECYCLE_RULES = 'lifecycle rules';

export function withoutSettings(note: Unread): BucketSettings {
  return { threats: [], safeguards: {}, unread: [note] };
}

/** A refusal lasts until someone grants the right. Any other failure may pass, so it must not resolve an incident. */
export function unreadSetting(subject: string | undefined, { kind, message }: BlobError, right?: string): Unread {
  if (kind === 'denied') return { subject, reason: `The bucket's settings ${message}. Grant ${right}.` };
  return hinderedBy(`The bucket's ${subject ?? 'settings'} ${message}.`);
}

/** It has no subject, because an open incident about any rule must wait for it. */
export function hinderedBy(reason: string): Unread {
  return { reason, hindered: true };
}
