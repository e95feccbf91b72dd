import { describeFailure } from '../cluster/blind.js';
import type { Failure } from '../cluster/connection/connection.js';
import { deleteCopy, listPrefixedIndices } from '../cluster/restore/copies.js';
import type { Finding } from '../report/finding.js';
import { listNames } from '../util/phrases.js';
import { drillFinding } from './finding-ids.js';
import { hasDied } from './holder.js';
import { disposableCopies } from './ownership.js';
import type { Target } from './target.js';

/** Deletes the copies of `endedRuns`, and those that other drills have abandoned. No other code deletes anything. */
export async function sweep(
  { connection, context, settings }: Target,
  endedRuns: readonly string[],
): Promise<Finding[]> {
  const failed = (what: string, failure: Failure): Finding[] => [
    drillFinding('cleanup_failed', {
      subject: settings.repo,
      message: `${what} on the target, because ${describeFailure(failure)}.`,
      nextStep: `${failure.nextStep} The next run tries again.`,
    }),
  ];
  const listed = await listPrefixedIndices(connection);
  if (!listed.ok) return failed('Restored copies may be left', listed.failure);
  const left = new Map<string, Failure>();
  for (const copy of disposableCopies(listed.value, { now: Date.now(), endedRuns, hasDied })) {
    context.onProgress?.(`Deleting ${copy}`);
    const deleted = await deleteCopy(connection, copy);
    if (!deleted.ok) left.set(copy, deleted.failure);
  }
  const [failure] = left.values();
  return failure ? failed(`Restored copies (${listNames(left.keys())}) are left`, failure) : [];
}
