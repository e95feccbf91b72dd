import { blindFinding } from '../../cluster/blind.js';
import type { Failure } from '../../cluster/connection/connection.js';
import { reportsDamage } from '../../cluster/restore/causes.js';
import { listPrefixedIndices, startRestore } from '../../cluster/restore/copies.js';
import { readDiskRoom } from '../../cluster/restore/disk.js';
import type { Finding } from '../../report/finding.js';
import { leaseOn, markFor } from '../ownership.js';
import { type Copy, type PlannedDrill, snapshotOf } from '../records.js';
import type { RestoreOutcome, RestoreOutcomes } from '../rules/copies.js';
import { judgeRoom } from '../rules/target.js';
import type { Target } from '../target.js';

export type Start = { readonly obstacles: readonly Finding[] } | { readonly notStarted: RestoreOutcomes };

export async function checkRoom({ connection, settings }: Target, copies: readonly Copy[]): Promise<Finding[]> {
  if (copies.length === 0) return [];
  const rooms = await readDiskRoom(connection);
  return rooms.ok ? judgeRoom(copies, rooms.value, settings) : [blindFinding(rooms.failure, 'target')];
}

/** Starts the restores that an earlier attempt at this plan has not. */
export async function startRestores(target: Target, plan: PlannedDrill): Promise<Start> {
  const listed = await listPrefixedIndices(target.connection);
  if (!listed.ok) return { obstacles: [blindFinding(listed.failure, 'target')] };
  const notStarted = new Map<Copy, RestoreOutcome>();
  const absent: Copy[] = [];
  for (const copy of plan.copies) {
    const existing = listed.value.find(({ name }) => name === copy.copy);
    const failed = plan.failed.find((earlier) => earlier.copy === copy.copy);
    if (failed) notStarted.set(copy, failed);
    else if (!existing) absent.push(copy);
    // The server would restore over it, were it closed.
    else if (!leaseOn(existing))
      notStarted.set(copy, { kind: 'refused', cause: `${copy.copy} is someone else's index` });
  }
  const obstacles = await checkRoom(target, absent);
  if (obstacles.length > 0) return { obstacles };
  for (const [position, copy] of absent.entries()) {
    const outcome = await startOne(target, plan, copy);
    // Whatever hid one restore from us would hide the rest, each after a wait of its own.
    if (outcome)
      for (const other of outcome.kind === 'unseen' ? absent.slice(position) : [copy]) notStarted.set(other, outcome);
    if (outcome?.kind === 'unseen' || target.context.signal?.aborted) break;
  }
  return { notStarted };
}

async function startOne(
  { connection, settings, context, unanswered }: Target,
  plan: PlannedDrill,
  planned: Copy,
): Promise<RestoreOutcome | undefined> {
  const { index, copy } = planned;
  context.onProgress?.(`Starting the restore of ${index}`);
  const started = await startRestore(connection, {
    repository: settings.repo,
    snapshot: snapshotOf(planned, plan).name,
    index,
    copy,
    mark: markFor(copy, plan.lease),
    knowsFeatureStates: plan.knowsFeatureStates,
  });
  if (started.ok) return undefined;
  const outcome = fateAfter(started.failure);
  if (outcome.kind === 'unseen' && (started.failure.httpStatus ?? 500) >= 500) unanswered.add(copy);
  return outcome;
}

function fateAfter(failure: Failure): RestoreOutcome {
  if (reportsDamage(failure)) return { kind: 'damaged', cause: failure.cause };
  const isServersRefusal = failure.id === 'request_failed' && failure.errors.length > 0;
  return isServersRefusal ? { kind: 'refused', cause: failure.cause } : { kind: 'unseen', failure };
}
