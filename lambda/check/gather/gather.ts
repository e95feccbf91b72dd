import pLimit from 'p-limit';
import type { Connection, Failure } from '../../cluster/connection/connection.js';
import { PROVIDER_MANAGED } from '../../cluster/connection/reply-failures.js';
import { listIndices } from '../../cluster/indices.js';
import { readPolicies } from '../../cluster/policies/read.js';
import { detectProduct } from '../../cluster/product.js';
import { describeRepository, listRepositories, type Repository } from '../../cluster/repositories.js';
import { readOwnApiKey, readSecurity } from '../../cluster/security.js';
import { assess } from '../assess/assess.js';
import { currentSnapshots } from '../assess/current.js';
import type { CheckInput } from '../assess/input.js';
import { namedRepositories, policiesInScope } from '../assess/scope.js';
import type { ClusterFacts, Facts } from '../facts.js';
import type { CheckName } from '../finding-ids.js';
import { openRepository } from './contents.js';
import type { GatherContext } from './context.js';
import { gatherHistory } from './history.js';
import { gatherMounted } from './mounted.js';
import { gatherRecovery } from './recovery.js';
import { gatherSizes } from './sizes.js';
import { gatherVerifications } from './verification.js';

const REPOSITORIES_AT_ONCE = 4;
const SERVERLESS: Failure = { ...PROVIDER_MANAGED, request: 'GET /_snapshot', errors: [] };

/** Asks the cluster what the checks need to know, and no more. It never rejects over a request. */
export async function gather(context: GatherContext): Promise<Facts> {
  const { connection, settings, now } = context;
  const wants = (check: CheckName): boolean => !settings.skip.some((skipped) => skipped === check);
  const assessed = (facts: Facts): CheckInput => ({ facts, settings, now, ...assess(facts, settings, now) });

  const [product, registered] = await Promise.all([detectProduct(connection), listRepositories(connection)]);
  const outage = outageIn({ product, registered });
  if (outage) return { product, registered: { ok: false, failure: outage }, repositories: [] };

  // Requests start as soon as they can, and are waited for only where their answers are needed.
  const policies = settings.skipSlm ? undefined : readPolicies(connection, product);
  const indices = wants('coverage') ? listIndices(connection) : undefined;
  const wantsIdentity = product.family !== 'opensearch' && (wants('credentials') || wants('cluster-state'));
  const identity = wantsIdentity ? readIdentity(connection) : undefined;
  const cluster = async (): Promise<ClusterFacts> => ({ product, registered, policies: await policies });
  const needsPolicies = !registered.ok || settings.slmPolicy !== undefined;
  const toLookAt = repositoriesToLookAt(needsPolicies ? await cluster() : { product, registered }, context);
  const verifications = gatherVerifications(toLookAt, { product, registered }, context);
  const opened = await pLimit(REPOSITORIES_AT_ONCE).map(toLookAt, (repository) =>
    openRepository(repository, product, cluster(), context),
  );

  // Finding recovery points reads more snapshots, so the repositories are described again after it.
  const described = async (): Promise<Facts> => ({
    ...(await cluster()),
    indices: await indices,
    repositories: await Promise.all(opened.map((repository) => repository.describe())),
  });
  const input = assessed(await described());
  const [recovery, mounted] = input.facts.indices?.ok
    ? await Promise.all([gatherRecovery(opened, input, context), gatherMounted(opened, input, context)])
    : [];
  const history = context.histories && (await gatherHistory(opened, input.facts, context.histories, now));
  const facts = { ...(await described()), recovery, mounted, history };
  for (const repository of opened) repository.remember();
  const sizes =
    wants('size') && context.memory.sizes
      ? await gatherSizes(currentSnapshots(assessed(facts)), product, context)
      : undefined;
  return { ...facts, ...(await identity), sizes, verifications: await verifications };
}

/** Why asking on would be of no use, if it would not. */
function outageIn({ product, registered }: ClusterFacts): Failure | undefined {
  if (product.family === 'serverless') return SERVERLESS;
  if (!product.failure) return undefined;
  // With no repository and no greeting, an empty object may have come from anything.
  if (registered.ok)
    return registered.value.length === 0 && product.failure.httpStatus === 200 ? product.failure : undefined;
  const { failure } = registered;
  return failure.id === 'privilege_missing' || failure.route === 'blocked' ? undefined : failure;
}

function repositoriesToLookAt(cluster: ClusterFacts, { settings }: GatherContext): readonly Repository[] {
  const named = namedRepositories(cluster, settings);
  if (cluster.registered.ok)
    return cluster.registered.value.filter(({ name }) => named.length === 0 || named.includes(name));
  // The list of repositories failed, but those that we know by name can still be judged.
  const ofPolicies = policiesInScope(cluster, settings).map(({ repository }) => repository);
  return [...new Set([...named, ...ofPolicies])].sort().map((name) => describeRepository(name));
}

/** A key that the cluster can look up lives in the security index, which answers the second question already. */
async function readIdentity(connection: Connection): Promise<Pick<Facts, 'apiKey' | 'security'>> {
  const apiKey = connection.apiKeyId === undefined ? undefined : await readOwnApiKey(connection, connection.apiKeyId);
  const isKnown = apiKey?.ok && apiKey.value;
  return { apiKey, security: isKnown ? { ok: true, value: { hasIndex: true } } : await readSecurity(connection) };
}
