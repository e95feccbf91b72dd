import { declareFindings } from '../report/declare-findings.js';
import { BLIND_FINDING_IDS } from '../report/finding.js';

export const DRILL_CHECKS = ['target', 'snapshot', 'restore', 'queries', 'cleanup'] as const;

/** CRITICAL is kept for evidence against the backup. What the target or the settings got wrong is UNKNOWN. */
const { ids, finding: drillFinding } = declareFindings({
  target_lacks_repository: { check: 'target', severity: 'UNKNOWN' },
  target_can_write: { check: 'target', severity: 'UNKNOWN' },
  target_lacks_space: { check: 'target', severity: 'UNKNOWN' },
  target_cannot_restore: { check: 'target', severity: 'UNKNOWN' },
  catalogue_corrupt: { check: 'snapshot', severity: 'CRITICAL' },
  no_good_snapshot: { check: 'snapshot', severity: 'CRITICAL' },
  index_not_in_snapshot: { check: 'snapshot', severity: 'CRITICAL' },
  nothing_to_restore: { check: 'snapshot', severity: 'UNKNOWN' },
  drilled_snapshot_old: { check: 'snapshot', severity: 'NOTICE' },
  snapshot_deleted: { check: 'snapshot', severity: 'UNKNOWN' },
  restore_failed: { check: 'restore', severity: 'CRITICAL' },
  restore_too_slow: { check: 'restore', severity: 'WARNING' },
  restore_timed_out: { check: 'restore', severity: 'UNKNOWN' },
  drill_interrupted: { check: 'restore', severity: 'UNKNOWN' },
  drill_state_unavailable: { check: 'restore', severity: 'UNKNOWN' },
  too_few_hits: { check: 'queries', severity: 'CRITICAL' },
  query_refused: { check: 'queries', severity: 'UNKNOWN' },
  cleanup_failed: { check: 'cleanup', severity: 'WARNING' },
});

export const DRILL_FINDING_IDS: readonly string[] = [...ids, ...BLIND_FINDING_IDS];
export { drillFinding };
