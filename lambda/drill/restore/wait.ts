import { setTimeout as sleep } from 'node:timers/promises';
import type { Outcome } from '../../cluster/connection/connection.js';
import { type PrimaryShard, readPrimaries, readTransfers } from '../../cluster/restore/shards.js';
import { formatDuration, SECOND } from '../../util/duration.js';
import { formatBytes } from '../../util/phrases.js';
import { totalBytes } from '../../util/sum.js';
import { prefixOfRun } from '../ownership.js';
import type { PlannedDrill } from '../records.js';
import type { Target } from '../target.js';

export type Primaries = ReadonlyMap<string, readonly PrimaryShard[]>;

const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 5 * SECOND;
/** A target that is busy restoring may miss a few polls. */
const FAILED_POLLS_TOLERATED = 5;

export function isRestoring(primaries: Primaries): boolean {
  return [...primaries.values()].flat().some(({ state }) => state === 'restoring');
}

/** The state of the copies' shards, once none is restoring or there is no more time to wait. `onPoll` sees each earlier one. */
export async function waitForShards(
  target: Target,
  plan: PlannedDrill,
  onPoll: (primaries: Primaries) => Promise<void>,
): Promise<Outcome<Primaries>> {
  const { connection, context } = target;
  const until = Math.min(target.stopAt, plan.giveUpAt);
  let failedPolls = 0;
  for (let pause = FIRST_PAUSE_MS; ; pause = Math.min(LONGEST_PAUSE_MS, pause * 1.5)) {
    const primaries = await readPrimaries(connection, prefixOfRun(plan.lease.run));
    failedPolls = primaries.ok ? 0 : failedPolls + 1;
    const isSettled = primaries.ok ? !isRestoring(primaries.value) : failedPolls > FAILED_POLLS_TOLERATED;
    if (isSettled || Date.now() >= until || context.signal?.aborted) return primaries;
    if (primaries.ok) await onPoll(primaries.value);
    if (primaries.ok) await showProgress(target, plan, primaries.value);
    const timeLeft = Math.max(0, until - Date.now());
    await sleep(Math.min(pause, timeLeft), undefined, { signal: context.signal }).catch(() => undefined);
  }
}

async function showProgress({ connection, context }: Target, plan: PlannedDrill, primaries: Primaries): Promise<void> {
  if (!context.onProgress) return;
  const transfers = await readTransfers(connection, prefixOfRun(plan.lease.run));
  const shards = [...primaries.values()].flat();
  const parts = [
    `${shards.filter(({ state }) => state === 'started').length} of ${shards.length} shards`,
    ...(transfers.ok ? [`${formatBytes(totalBytes(transfers.value))} of ${formatBytes(totalBytes(plan.copies))}`] : []),
    formatDuration(Date.now() - plan.startedAt),
  ];
  context.onProgress(`Restoring: ${parts.join(', ')}`);
}
