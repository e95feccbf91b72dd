import pLimit from 'p-limit';
import type { Failure } from '../../cluster/connection/connection.js';
import { PROVIDER_MANAGED } from '../../cluster/connection/reply-failures.js';
import { readPolicies } from '../../cluster/policies/read.js';
import { detectProduct } from '../../cluster/product.js';
import { describeRepository, listRepositories, type Repository } from '../../cluster/repositories.js';
import { namedRepositories, policiesInScope } from '../assess/scope.js';
import type { CoreFacts, RepositoryFacts } from '../facts.js';
import { gatherContents } from './contents.js';
import type { GatherContext } from './context.js';
import { gatherVerification } from './verification.js';

/** Each holds a catalogue in memory. */
const REPOSITORIES_AT_ONCE = 4;
/** Half of the requests in flight, so that storage that hangs cannot starve the listings. */
const VERIFICATIONS_AT_ONCE = 2;

const SERVERLESS: Failure = { ...PROVIDER_MANAGED, request: 'GET /_snapshot', errors: [] };

/** What the four checks need. `onReachable` lets independent requests start as soon as they are worth sending. */
export async function gatherCore(
  context: GatherContext,
  onReachable: (product: CoreFacts['product']) => void,
): Promise<CoreFacts> {
  const { connection, settings } = context;
  const [product, registered] = await Promise.all([detectProduct(connection), listRepositories(connection)]);
  if (product.family === 'serverless')
    return { product, registered: { ok: false, failure: SERVERLESS }, repositories: [] };
  // With no repository and no greeting, an empty object may have come from anything.
  if (registered.ok && registered.value.length === 0 && product.failure?.httpStatus === 200) {
    return { product, registered: { ok: false, failure: product.failure }, repositories: [] };
  }
  if (!registered.ok && product.failure && registered.failure.id !== 'privilege_missing')
    return { product, registered, repositories: [] };
  onReachable(product);

  const reading = settings.skipSlm ? undefined : readPolicies(connection, product);
  const known = async (): Promise<Omit<CoreFacts, 'repositories'>> => ({
    product,
    registered,
    policies: await reading,
  });
  // Most runs know their repositories without the policies, and need not wait for them.
  const needsPolicies = !registered.ok || settings.slmPolicy !== undefined;
  const toLookAt = repositoriesToLookAt(needsPolicies ? await known() : { product, registered }, context);
  const [listing, verifying] = [pLimit(REPOSITORIES_AT_ONCE), pLimit(VERIFICATIONS_AT_ONCE)];
  const repositories = await Promise.all(
    toLookAt.map(async (repository): Promise<RepositoryFacts> => {
      const [verification, listed] = await Promise.all([
        verifying(() => gatherVerification(repository, { product, registered }, context)),
        listing(() => gatherContents(repository, product, known(), context)),
      ]);
      return { repository, verification, ...listed };
    }),
  );
  return { ...(await known()), repositories };
}

function repositoriesToLookAt(
  known: Omit<CoreFacts, 'repositories'>,
  { settings }: GatherContext,
): readonly Repository[] {
  const named = namedRepositories(known, settings);
  if (known.registered.ok)
    return known.registered.value.filter(({ name }) => named.length === 0 || named.includes(name));
  // The list of repositories failed, but those that we know by name can still be judged.
  const ofPolicies = policiesInScope(known, settings).map(({ repository }) => repository);
  return [...new Set([...named, ...ofPolicies])].sort().map((name) => describeRepository(name));
}
