import { BLIND_FINDING_IDS, type Finding, type Severity } from '../report/finding.js';

export const DRILL_CHECKS = ['target', 'snapshot', 'restore', 'queries', 'cleanup'] as const;
type DrillCheck = (typeof DRILL_CHECKS)[number];

/** CRITICAL is kept for evidence against the backup. What the target or the settings got wrong is UNKNOWN. */
const FINDINGS = {
  target_lacks_repository: ['target', 'UNKNOWN'],
  target_can_write: ['target', 'UNKNOWN'],
  target_lacks_space: ['target', 'UNKNOWN'],
  target_cannot_restore: ['target', 'UNKNOWN'],
  no_good_snapshot: ['snapshot', 'CRITICAL'],
  index_not_in_snapshot: ['snapshot', 'CRITICAL'],
  nothing_to_restore: ['snapshot', 'UNKNOWN'],
  drilled_snapshot_old: ['snapshot', 'NOTICE'],
  snapshot_deleted: ['snapshot', 'UNKNOWN'],
  restore_failed: ['restore', 'CRITICAL'],
  restore_timed_out: ['restore', 'UNKNOWN'],
  drill_interrupted: ['restore', 'UNKNOWN'],
  drill_state_unavailable: ['restore', 'UNKNOWN'],
  too_few_hits: ['queries', 'CRITICAL'],
  query_refused: ['queries', 'UNKNOWN'],
  cleanup_failed: ['cleanup', 'WARNING'],
} as const satisfies Record<string, readonly [DrillCheck, Severity]>;

export const DRILL_FINDING_IDS: readonly string[] = [...Object.keys(FINDINGS), ...BLIND_FINDING_IDS];

export function drillFinding(id: keyof typeof FINDINGS, subject: string, message: string, nextStep: string): Finding {
  const [check, severity] = FINDINGS[id];
  return { id, severity, check, subject, message, nextStep };
}
