import type { Failure } from './connection/connection.js';

export type StorageFault = 'unregistered' | 'disabled' | 'broken';

const ABOUT_STORAGE =
  /^(repository|repository_verification|snapshot|snapshot_missing|corrupt_state|blob_store)_exception$/;

/** Both spellings: a node's error reaches us as a type, or as Java text inside the master's reason. */
const ABOUT_THE_CLUSTER = new RegExp(
  [
    'node_?(disconnected|not_?connected|closed)',
    'no_?such_?node',
    '(connect|receive_?timeout|send_?request)_?transport',
    '(master|cluster_?manager)_?not_?discovered',
    'not_?(master|cluster_?manager)',
    'failed_?to_?commit_?cluster_?state',
    'process_?cluster_?event_?timeout',
    'rejected_?execution',
    'circuit_?breaking',
    'task_?cancelled',
  ]
    .map((kind) => `(?:${kind})_?exception`)
    .concat('repository is not in started state')
    .join('|'),
  'i',
);

const NODE_CANNOT_USE_STORAGE = /is not accessible on the node|cannot be accessed on the node/;

/** Storage is called broken only on the server's own word. A node that left, or an overloaded one, proves nothing. */
export function storageFaultOf({ errors, httpStatus }: Failure): StorageFault | undefined {
  if (httpStatus === 401 || httpStatus === 403 || httpStatus === 429) return undefined;
  if (errors.some(({ type }) => type === 'repository_missing_exception')) return 'unregistered';
  if (!errors.some(({ type }) => ABOUT_STORAGE.test(type))) return undefined;
  const text = errors.map(({ type, reason }) => `${type} ${reason}`).join(' ');
  if (text.includes('has been disabled')) return 'disabled';
  return ABOUT_THE_CLUSTER.test(text) && !NODE_CANNOT_USE_STORAGE.test(text) ? undefined : 'broken';
}

/** The role or the product rules the call out for good, as opposed to a call that went wrong. */
export function isUnsupported({ id, route, httpStatus = 0 }: Failure): boolean {
  return id === 'privilege_missing' || route !== undefined || [400, 404, 405, 410].includes(httpStatus);
}

/** The server could not read one snapshot's own metadata, as opposed to the repository as a whole. */
export function isAboutOneSnapshot(failure: Failure): boolean {
  return storageFaultOf(failure) === 'broken' && failure.errors.some(({ type }) => /^(snapshot|corrupt)_/.test(type));
}

/** A gateway before the cluster may give up before we do. */
export function isTimeOut({ id, httpStatus }: Failure): boolean {
  return id === 'request_timed_out' || httpStatus === 504;
}
