import type { Failure } from '../connection/connection.js';
import { withoutStackTrace } from '../server-errors.js';

/** Why something did not restore. */
export interface Cause {
  /** The server says that a file of the snapshot is lost, corrupt or archived. Anything else may be the target's fault. */
  readonly isDamage: boolean;
  readonly text: string;
}

const DAMAGE = [
  'NoSuchFileException',
  'SnapshotMissingException',
  'CorruptIndexException',
  'CorruptStateException',
  'no_such_file_exception',
  'snapshot_missing_exception',
  'corrupt_index_exception',
  'corrupt_state_exception',
];
const UNPARSABLE = /^((json|x_content)_(e_o_f|parse)|parse|parsing)_exception$/;
const ARCHIVED = /InvalidObjectState|not valid for the object's storage class|BlobArchived/;

/** From a shard's `unassigned_info.details`: a stack trace on Elasticsearch 8, a `nested:` chain elsewhere. */
export function causeOfShardFailure(details: string): Cause {
  const links = details.split(/\nCaused by: |; nested: /).map((link) => link.split('\n')[0] ?? '');
  // A file that is missing outside the restore step is one of the node's own, such as a list of synonyms.
  const restoreStep = links.findIndex((link) => link.includes('IndexShardRestoreFailedException'));
  const causes = restoreStep < 0 ? [] : links.slice(restoreStep);
  const isDamage = causes.some((link) => DAMAGE.includes(exceptionOf(link)) || ARCHIVED.test(link));
  const innermost = (links.at(-1) ?? '').replace(/^(?:[a-z]\w*\.)+(?=[A-Z])/, '').replace(/; $/, '');
  return { isDamage, text: withoutStackTrace(innermost) };
}

function exceptionOf(link: string): string {
  return /^(?:\w+\.)*(\w+)/.exec(link)?.[1] ?? '';
}

/** For a request that reads a snapshot's metadata. */
export function reportsDamage({ errors }: Failure): boolean {
  // The server checks an index's settings by loading the node's own files, and calls a missing one a bad argument.
  if (errors.some(({ type }) => type === 'illegal_argument_exception')) return false;
  // The source replaces the catalogue with every snapshot, so a reader can find it gone for a moment.
  if (errors[0]?.type === 'repository_exception') return false;
  return errors.some(({ type, reason }) => DAMAGE.includes(type) || ARCHIVED.test(reason));
}

/** For a request that reads the catalogue. A transfer that breaks off gives an I/O error instead. */
export function reportsCorruptCatalogue({ errors }: Failure): boolean {
  return errors[0]?.type === 'repository_exception' && errors.some(({ type }) => UNPARSABLE.test(type));
}

/** For a failure of which only the description is left. */
export function describesDamage(cause: string): boolean {
  return DAMAGE.some((type) => cause.includes(`${type}:`)) || ARCHIVED.test(cause);
}
