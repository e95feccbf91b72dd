import type { Finding, NotChecked } from '../../report/finding.js';
import { formatDuration, SECOND } from '../../util/duration.js';
import { formatBytes } from '../../util/phrases.js';
import { drillFinding } from '../finding-ids.js';
import type { DrillSettings } from '../options.js';
import type { DrillResult } from '../records.js';

/** Below both of these, a restore's time is mostly that of opening shards, and says little about a large one. */
const TELLING_BYTES = 1024 ** 3;
const TELLING_MS = 30 * SECOND;

type TotalTransfer = NonNullable<DrillResult['transfer']>;

interface Speed {
  readonly restoreSeconds: number;
  readonly bytesPerSecond: number;
  readonly estimatedFullRestoreSeconds: number;
}

export function speedOf({ transfer, snapshot }: DrillResult): Speed | undefined {
  if (!transfer || !snapshot) return undefined;
  const restoreSeconds = transfer.durationMs / SECOND;
  const bytesPerSecond = transfer.bytes / restoreSeconds;
  return {
    restoreSeconds,
    bytesPerSecond: Math.round(bytesPerSecond),
    estimatedFullRestoreSeconds: Math.ceil(snapshot.bytes / bytesPerSecond),
  };
}

export function isTelling({ bytes, durationMs }: TotalTransfer, whole: { readonly bytes: number }): boolean {
  return bytes >= Math.min(TELLING_BYTES, whole.bytes / 2) || durationMs >= TELLING_MS;
}

export function judgeRecoveryTime(
  result: DrillResult,
  { rto, repo, optionName }: DrillSettings,
): { findings: Finding[]; notChecked: NotChecked[] } {
  const { transfer, snapshot } = result;
  if (rto === undefined || !snapshot) return { findings: [], notChecked: [] };
  const untold = (reason: string): ReturnType<typeof judgeRecoveryTime> => ({
    findings: [],
    notChecked: [{ check: 'restore', subject: 'recovery time', reason }],
  });
  if (!transfer) return untold('no restore was timed');
  // However small the sample, the whole takes no less than it did.
  if (!isTelling(transfer, snapshot) && transfer.durationMs <= rto)
    return untold(`the sample is too small to tell; raise ${optionName('maxSize')} and ${optionName('maxIndices')}`);
  const estimate = transfer.durationMs * Math.max(1, snapshot.bytes / transfer.bytes);
  if (estimate <= rto) return { findings: [], notChecked: [] };
  const finding = drillFinding('restore_too_slow', {
    subject: repo,
    message: `A full restore of ${formatBytes(snapshot.bytes)} would take about ${formatDuration(estimate)} on a cluster like the target, where ${formatBytes(transfer.bytes)} took ${formatDuration(transfer.durationMs)}; the limit is ${formatDuration(rto)}.`,
    nextStep:
      "Plan to restore into more nodes, or raise indices.recovery.max_bytes_per_sec and the repository's max_restore_bytes_per_sec.",
  });
  return { findings: [finding], notChecked: [] };
}
