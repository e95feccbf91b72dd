import { setTimeout as sleep } from 'node:timers/promises';
import type { Failure } from '../../cluster/connection/connection.js';
import { type LiveIndex, listIndices, type MountSource } from '../../cluster/indices.js';
import { SnapshotRequests } from '../../cluster/snapshots/requests.js';
import { storageFaultOf } from '../../cluster/storage-faults.js';
import { DAY, MINUTE, SECOND } from '../../util/duration.js';
import { addTo } from '../../util/group-by.js';
import { byUuid } from '../../util/order.js';
import { liveIndices } from '../assess/indices-in-view.js';
import type { CheckInput } from '../assess/input.js';
import { matchesIndex } from '../assess/patterns.js';
import { namedRepositories } from '../assess/scope.js';
import type { Facts, MountedFacts } from '../facts.js';
import type { OpenRepository } from './contents.js';
import type { GatherContext } from './context.js';

type MountedIndex = MountSource & { readonly index: string };

/** ILM deletes a snapshot just before its index, so a loss counts only if the index is still there after this. */
const SECOND_LOOK_AFTER = SECOND;
const USUAL_INTERVAL = 15 * MINUTE;

/** Checks every mounted index against the catalogue, and reads one of their snapshots in each repository. */
export async function gatherMounted(
  opened: readonly OpenRepository[],
  { facts, settings }: CheckInput,
  context: GatherContext,
): Promise<MountedFacts[]> {
  const named = namedRepositories(facts, settings);
  const isInView = (index: LiveIndex, repository: string): boolean =>
    named.length === 0 ||
    named.includes(repository) ||
    settings.requireIndex.some((pattern) => matchesIndex(pattern, index));
  const byRepository = new Map<string, MountedIndex[]>();
  for (const index of liveIndices(facts)) {
    const repository = index.mountedFrom && repositoryOf(index.mountedFrom, facts);
    if (!index.mountedFrom || repository === undefined || !isInView(index, repository)) continue;
    addTo(byRepository, repository, { ...index.mountedFrom, index: index.name });
  }

  const found: MountedFacts[] = [];
  for (const [repository, mounts] of byRepository) {
    const requests = new SnapshotRequests(context.connection, facts.product, repository);
    const known = opened.find(({ name }) => name === repository)?.search?.reader.entries;
    found.push({
      repository,
      indices: mounts.map(({ index }) => index),
      ...(await findLosses(mounts, requests, known, context)),
    });
  }
  return found.some(({ lost }) => lost.length > 0) ? lookAgain(found, context) : found;
}

function repositoryOf({ repository, repositoryUuid }: MountSource, { registered }: Facts): string {
  const twins = registered.ok
    ? registered.value.filter(({ uuid }) => uuid !== undefined && uuid === repositoryUuid)
    : [];
  return twins.some(({ name }) => name === repository) ? repository : (twins[0]?.name ?? repository);
}

async function findLosses(
  mounts: readonly MountedIndex[],
  requests: SnapshotRequests,
  known: readonly { readonly uuid: string }[] | undefined,
  context: GatherContext,
): Promise<Pick<MountedFacts, 'lost' | 'failure'>> {
  const losses = (lost: readonly MountedIndex[], cause: string): MountedFacts['lost'] =>
    lost.map(({ index, snapshot }) => ({ index, snapshot, cause }));
  const failed = (affected: readonly MountedIndex[], failure: Failure): Pick<MountedFacts, 'lost' | 'failure'> =>
    storageFaultOf(failure) ? { lost: losses(affected, failure.cause) } : { lost: [], failure };

  const catalogue = known ? { ok: true as const, value: known } : await requests.catalogue();
  if (!catalogue.ok) return failed(mounts, catalogue.failure);
  const uuids = new Set(catalogue.value.map(({ uuid }) => uuid));
  const gone = losses(
    mounts.filter(({ uuid }) => !uuids.has(uuid)),
    'it is no longer in the catalogue',
  );
  const listed = mounts.filter(({ uuid }) => uuids.has(uuid));
  const [due, next] = takeTurn(listed, requests.repository, context);
  if (!due) return { lost: gone };

  const read = await requests.read([due.snapshot]);
  // The turn stays with one that could not be read, so that its finding does not clear as the turn moves on.
  context.memory.mounted.set(requests.repository, ((read.ok && next) || due).uuid);
  if (read.ok) return { lost: gone };
  const { lost, failure } = failed(
    listed.filter(({ uuid }) => uuid === due.uuid),
    read.failure,
  );
  return { lost: [...gone, ...lost], failure };
}

/** The one to read, and the one after it. Without stored state the clock gives the turn, and shifts it daily. */
function takeTurn(
  mounts: readonly MountedIndex[],
  repository: string,
  { memory, now }: GatherContext,
): (MountedIndex | undefined)[] {
  const ring = [...new Map(mounts.map((mount) => [mount.uuid, mount])).values()].sort(byUuid);
  const stored = memory.mounted.get(repository);
  const turn =
    stored === undefined
      ? Math.floor(now / USUAL_INTERVAL) + Math.floor(now / DAY)
      : ring.filter(({ uuid }) => uuid < stored).length;
  return [ring[turn % ring.length], ring[(turn + 1) % ring.length]];
}

async function lookAgain(found: readonly MountedFacts[], { connection }: GatherContext): Promise<MountedFacts[]> {
  await sleep(SECOND_LOOK_AFTER);
  const indices = await listIndices(connection);
  if (!indices.ok)
    return found.map((own) => (own.lost.length > 0 ? { ...own, lost: [], failure: indices.failure } : own));
  const sources = new Map(indices.value.map(({ name, mountedFrom }) => [name, mountedFrom?.snapshot]));
  return found.map((own) => ({
    ...own,
    lost: own.lost.filter(({ index, snapshot }) => sources.get(index) === snapshot),
  }));
}
