import type { Product } from '../../cluster/product.js';
import type { Repository } from '../../cluster/repositories.js';
import { SnapshotRequests } from '../../cluster/snapshots/requests.js';
import { failuresOf } from '../../recovery-points/newest-good.js';
import { SnapshotReader } from '../../recovery-points/reader.js';
import { namedRepositories, policiesWritingTo } from '../assess/scope.js';
import type { ClusterFacts, Contents, RepositoryFacts } from '../facts.js';
import type { GatherContext } from './context.js';
import { describeContents } from './describe-contents.js';
import { NewestSearch, NOT_SEARCHED } from './newest.js';

/** A repository whose newest snapshots have been found, and that can be asked more. */
export interface OpenRepository {
  readonly name: string;
  /** Absent where its catalogue could not be listed. */
  readonly search?: NewestSearch;
  /** What is known by now. */
  describe(): Promise<RepositoryFacts>;
  /** Leaves what was learnt for the next run. */
  remember(): void;
}

const CHEAP_READS = 4;

export async function openRepository(
  repository: Repository,
  product: Product,
  whenKnown: Promise<ClusterFacts>,
  context: GatherContext,
): Promise<OpenRepository> {
  const { connection, settings, memory, now } = context;
  const { name } = repository;
  const requests = new SnapshotRequests(connection, product, name);
  const catalogue = await requests.catalogue();
  if (!catalogue.ok) return { name, describe: async () => ({ repository, failure: catalogue.failure }), remember() {} };

  const cluster = await whenKnown;
  const policies = policiesWritingTo(name, cluster, settings);
  const stored = memory.times.get(name);
  const reader = new SnapshotReader(requests, catalogue.value, { policies, stored, now });
  const search = new NewestSearch(reader, policies, cluster, context);
  const isNoBackup = repository.readOnly || repository.provider === 'amazon-ultrawarm';
  const isAskedAbout = policies.length > 0 || namedRepositories(cluster, settings).includes(name);
  const found = isNoBackup && !isAskedAbout ? NOT_SEARCHED : await search.run();
  let described: { revision: number; contents: Contents } | undefined;
  return {
    name,
    search,
    async describe() {
      if (described?.revision !== reader.revision)
        described = { revision: reader.revision, contents: await describeContents(search, found, context) };
      return { repository, contents: described.contents, failure: reader.failure };
    },
    remember() {
      // A policy's record shows the order as well as remembered times would.
      const isCheapWithout =
        policies.length > 0 &&
        reader.read.size <= CHEAP_READS + policies.length &&
        !failuresOf(reader).some((entry) => reader.read.has(entry));
      if (memory.isKept && found !== NOT_SEARCHED && (stored || !isCheapWithout))
        memory.times.set(name, reader.toStored());
    },
  };
}
