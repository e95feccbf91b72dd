import type { Failure } from '../../cluster/connection/connection.js';
import { type Repository, verifyRepository } from '../../cluster/repositories.js';
import { SnapshotRequests } from '../../cluster/snapshots/requests.js';
import type { CoreFacts, Verification } from '../facts.js';
import type { GatherContext } from './context.js';

type Known = Pick<CoreFacts, 'product' | 'registered'>;

export async function gatherVerification(
  repository: Repository,
  known: Known,
  context: GatherContext,
): Promise<Verification> {
  const { connection, settings, memory, now } = context;
  const { name, provider, location = '' } = repository;
  if (settings.skipVerify) return { result: 'skipped', reason: 'turned off with --skip-verify' };
  if (provider?.startsWith('amazon')) return { result: 'skipped', reason: 'Amazon manages this storage' };
  const last = memory.verified.get(name);
  if (last?.location === location && last.at <= now && now - last.at < (settings.verifyEvery ?? 0))
    return { result: 'passed', at: last.at };

  memory.verified.delete(name);
  const outcome = await verifyRepository(connection, name, 2 * settings.timeout);
  if (outcome.ok) {
    if (settings.verifyEvery) memory.verified.set(name, { at: now, location });
    return { result: 'passed', at: now };
  }
  const { failure } = outcome;
  return {
    result: 'failed',
    failure,
    snapshotRunning: timedOut(failure) && (await isAnySnapshotRunning(name, known, context)),
  };
}

/** A gateway before the cluster may give up before we do. */
function timedOut({ id, httpStatus }: Failure): boolean {
  return id === 'request_timed_out' || httpStatus === 504;
}

/** All repositories share the thread pool that `_verify` queues on. */
async function isAnySnapshotRunning(
  own: string,
  { product, registered }: Known,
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
