import { setTimeout as sleep } from 'node:timers/promises';
import { describeFailure } from '../../cluster/blind.js';
import type { Failure } from '../../cluster/connection/connection.js';
import { deleteCopy, isBeingSnapshotted, listPrefixedIndices } from '../../cluster/restore/copies.js';
import type { Finding } from '../../report/finding.js';
import { MINUTE, SECOND } from '../../util/duration.js';
import { hasDied } from '../../util/holder.js';
import { listNames, namesIn } from '../../util/phrases.js';
import { drillFinding } from '../finding-ids.js';
import { disposableCopies, leaseOn } from '../ownership.js';
import type { Target } from '../target.js';

// No other code deletes anything.

const PAUSE_MS = 500;
/** A master drops a request that it has not begun within 30 seconds. */
const WAIT_FOR_LATE_COPY_MS = 35 * SECOND;
const WAIT_FOR_SNAPSHOT_MS = 10 * MINUTE;
const TIME_TO_REPORT_MS = 5 * SECOND;

/** Deletes the copies of `endedRuns`, and those that other drills have abandoned. */
export async function sweep(target: Target, endedRuns: readonly string[]): Promise<Finding[]> {
  const { connection, context, settings, unanswered } = target;
  const failed = (message: string, nextStep: string): Finding[] => [
    drillFinding('cleanup_failed', {
      subject: settings.repo,
      message,
      nextStep: `${nextStep} The next run tries again.`,
    }),
  ];
  const because = (what: string, failure: Failure): Finding[] =>
    failed(`${what} on the target, because ${describeFailure(failure)}.`, failure.nextStep);
  const startedAt = Date.now();
  const mayWait = (limit: number): boolean =>
    Date.now() < Math.min(startedAt + limit, context.deadline - TIME_TO_REPORT_MS);
  for (let pause = PAUSE_MS; ; pause = Math.min(10 * PAUSE_MS, pause * 1.5)) {
    const listed = await listPrefixedIndices(connection);
    if (!listed.ok) return because('Restored copies may be left', listed.failure);
    for (const { name } of listed.value) unanswered.delete(name);
    const left = await deleteCopies(target, disposableCopies(listed.value, { now: Date.now(), endedRuns, hasDied }));
    // Waiting for others' copies would only hold up this drill, and whoever stops it does not want to wait long.
    const awaitsSnapshot = endedRuns.length > 0 && [...left.values()].some(isBeingSnapshotted);
    const snapshotLimit = context.signal?.aborted ? WAIT_FOR_LATE_COPY_MS : WAIT_FOR_SNAPSHOT_MS;
    if ((awaitsSnapshot && mayWait(snapshotLimit)) || (unanswered.size > 0 && mayWait(WAIT_FOR_LATE_COPY_MS))) {
      await sleep(pause);
      continue;
    }
    const [failure] = left.values();
    if (failure) return because(`Restored copies (${listNames(left.keys())}) are left`, failure);
    if (unanswered.size === 0) return [];
    return failed(
      `The request to restore ${listNames(unanswered)} got no answer, and the target may still make that copy.`,
      `Raise ${settings.optionName('timeout')}.`,
    );
  }
}

/** A failed copy makes the target red, and any snapshot that takes it partial. What cannot be deleted now is swept later. */
export async function discardFailed(target: Target, run: string, names: readonly string[]): Promise<void> {
  const listed = await listPrefixedIndices(target.connection);
  if (!listed.ok) return;
  const own = listed.value.filter((index) => names.includes(index.name) && leaseOn(index)?.run === run);
  await deleteCopies(target, namesIn(own));
}

/** Gives those that are left, and why. */
async function deleteCopies({ connection, context }: Target, copies: readonly string[]): Promise<Map<string, Failure>> {
  const left = new Map<string, Failure>();
  for (const copy of copies) {
    context.onProgress?.(`Deleting ${copy}`);
    const deleted = await deleteCopy(connection, copy);
    if (!deleted.ok) left.set(copy, deleted.failure);
  }
  return left;
}
