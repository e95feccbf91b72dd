import { blindFinding } from '../../cluster/blind.js';
import type { Failure } from '../../cluster/connection/connection.js';
import type { Transfer } from '../../cluster/restore/shards.js';
import type { Finding } from '../../report/finding.js';
import { formatDuration } from '../../util/duration.js';
import { totalBytes } from '../../util/sum.js';
import { drillFinding } from '../finding-ids.js';
import type { DrillSettings } from '../options.js';
import { type Copy, type DrillResult, type PlannedDrill, snapshotOf } from '../records.js';

/** What became of one copy. */
export type RestoreOutcome =
  | { readonly kind: 'restored'; readonly documents: number }
  | { readonly kind: 'damaged' | 'refused'; readonly cause: string }
  | { readonly kind: 'unfinished'; readonly shardsStarted: number }
  /** Its snapshot was deleted under it. */
  | { readonly kind: 'withdrawn' }
  | { readonly kind: 'unseen'; readonly failure: Failure };

export type RestoreOutcomes = ReadonlyMap<Copy, RestoreOutcome>;

export function judgeOutcomes(
  outcomes: RestoreOutcomes,
  plan: PlannedDrill,
  settings: DrillSettings,
  now: number,
): Finding[] {
  const findings = [...outcomes].flatMap(([copy, outcome]) => judgeOutcome(copy, outcome, plan, settings, now));
  // One lost connection is one finding, however many copies it hid.
  return findings.filter(
    ({ id, subject }, at) => findings.findIndex((f) => f.id === id && f.subject === subject) === at,
  );
}

function judgeOutcome(
  copy: Copy,
  outcome: RestoreOutcome,
  plan: PlannedDrill,
  settings: DrillSettings,
  now: number,
): Finding[] {
  const { index, dataStream, shards } = copy;
  const what = `${dataStream ? `${index} (data stream ${dataStream})` : index} from snapshot ${snapshotOf(copy, plan).name}`;
  switch (outcome.kind) {
    case 'restored':
      return [];
    case 'damaged':
      return [restoreFailed(index, `Index ${what}`, outcome.cause)];
    case 'refused':
      return [targetCannotRestore(index, what, outcome.cause)];
    case 'unfinished':
      return [
        drillFinding('restore_timed_out', {
          subject: index,
          message: `The restore of ${what} had ${outcome.shardsStarted} of ${shards} shards ready when time ran out after ${formatDuration(now - plan.startedAt)}.`,
          nextStep: `Raise ${settings.optionName('giveUpAfter')} or restore less. The target's indices.recovery.max_bytes_per_sec limits its speed.`,
        }),
      ];
    case 'withdrawn':
      return [snapshotDeleted(settings.repo, snapshotOf(copy, plan).name)];
    case 'unseen':
      return [blindFinding(outcome.failure, 'restore')];
  }
}

const AFTER_DAMAGE =
  'Take a snapshot into a new repository now: later snapshots in this one can reuse the damaged file. Then run "es-snapshot-check audit" to see what else is lost.';

export function restoreFailed(subject: string, what: string, cause: string): Finding {
  return drillFinding('restore_failed', {
    subject,
    message: `${what} does not restore: ${cause}.`,
    nextStep: AFTER_DAMAGE,
  });
}

export function restoreStillFails(index: string, earlier: string): Finding {
  const message = `Index ${index} has not restored since an earlier drill found this: ${earlier}`;
  return drillFinding('restore_failed', { subject: index, message, nextStep: AFTER_DAMAGE });
}

export function targetCannotRestore(subject: string, what: string, cause: string): Finding {
  return drillFinding('target_cannot_restore', {
    subject,
    message: `The target could not restore ${what}: ${cause}.`,
    nextStep:
      "This does not show that the backup is bad. Fix that cause and drill again: the target needs the source's version, plugins and analysis files, and read access to the storage.",
  });
}

export function snapshotDeleted(repository: string, snapshot: string): Finding {
  return drillFinding('snapshot_deleted', {
    subject: repository,
    message: `Snapshot ${snapshot} was deleted while the drill was reading it.`,
    nextStep: 'Drill again. If retention did it, keep snapshots for longer than a drill takes.',
  });
}

export function interrupted(repository: string, before: string): Finding {
  const message = `The drill was told to stop before ${before}.`;
  return drillFinding('drill_interrupted', { subject: repository, message, nextStep: 'Run it again.' });
}

/** Counts only the time during which some shard was being restored: neither our polling nor a pause between runs. */
export function sumUp(transfers: readonly Transfer[]): DrillResult['transfer'] {
  let [durationMs, reached] = [0, 0];
  for (const transfer of transfers.toSorted((a, b) => a.startedAt - b.startedAt)) {
    const end = transfer.startedAt + transfer.durationMs;
    durationMs += Math.max(0, end - Math.max(reached, transfer.startedAt));
    reached = Math.max(reached, end);
  }
  const bytes = totalBytes(transfers);
  return bytes > 0 ? { bytes, durationMs: Math.max(1, durationMs) } : undefined;
}
