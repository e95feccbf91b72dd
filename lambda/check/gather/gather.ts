import type { Connection } from '../../cluster/connection/connection.js';
import { listOpenIndices, withCreation } from '../../cluster/indices.js';
import { readOwnApiKey, readSecurity } from '../../cluster/security.js';
import { assess } from '../assess/assess.js';
import { currentSnapshots } from '../assess/current.js';
import { unheldIndices } from '../assess/held-indices.js';
import type { CheckInput } from '../assess/input.js';
import type { Facts } from '../facts.js';
import type { CheckName } from '../finding-ids.js';
import type { GatherContext } from './context.js';
import { gatherCore } from './core.js';
import { gatherSizes } from './sizes.js';

/** Asks the cluster what the checks need to know, and no more. It never rejects over a request. */
export async function gather(context: GatherContext): Promise<Facts> {
  const { connection, settings, now } = context;
  const wants = (check: CheckName): boolean => !settings.skip.some((skipped) => skipped === check);
  let listing: Promise<Facts['indices']> | undefined;
  let identity: Promise<Pick<Facts, 'apiKey' | 'security'>> | undefined;
  const core = await gatherCore(context, ({ family }) => {
    if (wants('coverage')) listing = listOpenIndices(connection, settings.requireIndex.length > 0);
    if (family !== 'opensearch' && (wants('credentials') || wants('cluster-state')))
      identity = readIdentity(connection);
  });

  const assessments = { ...assess(core, settings, now), settings, now };
  const [indices, sizes] = await Promise.all([
    withCreationIfNeeded(await listing, assessments, context),
    wants('size') ? gatherSizes(currentSnapshots(assessments), core.product, context) : undefined,
  ]);
  return { ...core, ...(await identity), indices, sizes };
}

/** Creation dates take another listing of every index, which is needed only if one is in no snapshot. */
function withCreationIfNeeded(
  indices: Facts['indices'],
  assessments: Omit<CheckInput, 'facts'>,
  { connection }: GatherContext,
): Promise<Facts['indices']> | Facts['indices'] {
  const isNeeded =
    indices?.ok && currentSnapshots(assessments).length > 0 && unheldIndices(indices.value, assessments).length > 0;
  return isNeeded ? withCreation(connection, indices.value) : indices;
}

/** A key that the cluster can look up lives in the security index, which answers the second question already. */
async function readIdentity(connection: Connection): Promise<Pick<Facts, 'apiKey' | 'security'>> {
  const apiKey = connection.apiKeyId === undefined ? undefined : await readOwnApiKey(connection, connection.apiKeyId);
  const isKnown = apiKey?.ok && apiKey.value;
  return { apiKey, security: isKnown ? { ok: true, value: { hasIndex: true } } : await readSecurity(connection) };
}
