import pLimit from 'p-limit';
import { type Repository, verifyRepository } from '../../cluster/repositories.js';
import { SnapshotRequests } from '../../cluster/snapshots/requests.js';
import { isTimeOut } from '../../cluster/storage-faults.js';
import type { ClusterFacts, Verification } from '../facts.js';
import type { GatherContext } from './context.js';

/** Half of the requests in flight, so that storage that hangs cannot starve the listings. */
const VERIFICATIONS_AT_ONCE = 2;

/** All repositories share the thread pool that `_verify` queues on, so once one has queued, no more are sent. */
export async function gatherVerifications(
  repositories: readonly Repository[],
  cluster: ClusterFacts,
  context: GatherContext,
): Promise<Map<string, Verification>> {
  let isQueueing = false;
  async function attempt(repository: Repository): Promise<Verification> {
    if (isQueueing) return { result: 'queued' };
    const verification = await verify(repository, context);
    if (verification.result !== 'failed' || !isTimeOut(verification.failure)) return verification;
    if (await isAnySnapshotRunning(repository.name, cluster, context)) isQueueing = true;
    return isQueueing ? { result: 'queued' } : verification;
  }
  const results = await pLimit(VERIFICATIONS_AT_ONCE).map(
    repositories,
    async (repository) => [repository.name, withoutAsking(repository, context) ?? (await attempt(repository))] as const,
  );
  return new Map(results);
}

function withoutAsking(
  { name, provider, location = '' }: Repository,
  { settings, memory, now }: GatherContext,
): Verification | undefined {
  if (settings.skipVerify) return { result: 'skipped', reason: `turned off with ${settings.optionName('skipVerify')}` };
  if (provider?.startsWith('amazon')) return { result: 'skipped', reason: 'Amazon manages this storage' };
  const last = memory.verified.get(name);
  const stillStands = last?.location === location && last.at <= now && now - last.at < (settings.verifyEvery ?? 0);
  return stillStands ? { result: 'passed', at: last.at } : undefined;
}

async function verify(
  { name, location = '' }: Repository,
  { connection, settings, memory, now }: GatherContext,
): Promise<Verification> {
  memory.verified.delete(name);
  const outcome = await verifyRepository(connection, name, 2 * settings.timeout);
  if (!outcome.ok) return { result: 'failed', failure: outcome.failure };
  if (settings.verifyEvery) memory.verified.set(name, { at: now, location });
  return { result: 'passed', at: now };
}

async function isAnySnapshotRunning(
  own: string,
  { product, registered }: ClusterFacts,
  { connection }: GatherContext,
): Promise<boolean> {
  const writable = registered.ok ? registered.value.filter(({ readOnly }) => !readOnly).map(({ name }) => name) : [];
  for (const name of new Set([own, ...writable])) {
    const running = await new SnapshotRequests(connection, product, name).running();
    if (!running.ok && running.failure.id === 'request_timed_out') return false;
    if (running.ok && running.value.length > 0) return true;
  }
  return false;
}
