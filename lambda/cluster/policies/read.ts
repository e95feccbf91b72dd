import { byName } from '../../util/order.js';
import type { Connection, Failure, Outcome } from '../connection/connection.js';
import type { Product } from '../product.js';
import type { Policies } from './policy.js';
import { readSlm } from './slm.js';
import { readSnapshotManagement } from './snapshot-management.js';

/** Asks whichever scheduler the product may have. Policies come back in name order. */
export async function readPolicies(connection: Connection, { family }: Product): Promise<Outcome<Policies>> {
  const readers = [
    ...(family === 'opensearch' ? [] : [readSlm]),
    ...(family === 'elasticsearch' ? [] : [readSnapshotManagement]),
  ];
  for (const read of readers) {
    const outcome = await read(connection);
    if (outcome.ok) {
      const policies = outcome.value.policies.toSorted(byName);
      return { ok: true, value: { ...outcome.value, policies } };
    }
    if (!isAbsent(outcome.failure)) return outcome;
  }
  return { ok: true, value: { engine: 'none', policies: [] } };
}

/** Where mapping types still exist, a path that no plugin claims is taken for a document in an index `_plugins`. */
function isAbsent({ route, errors }: Failure): boolean {
  const isDocumentRead = errors.some(
    ({ type, reason }) =>
      (/^(index_not_found|invalid_index_name)_exception$/.test(type) && /\[_(plugins|slm)\]/.test(reason)) ||
      /indices:data\/read\/get|unrecognized parameters?: \[from\]/.test(reason),
  );
  return route !== undefined || isDocumentRead;
}
