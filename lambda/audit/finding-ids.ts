import { declareFindings } from '../report/declare-findings.js';
export const AUDIT_CHECKS = ['restore_points', 'files', 'data', 'bucket'] as const;

export const { ids: AUDIT_FINDING_IDS, finding: auditFinding } = declareFindings({
  catalogue_missing: { check: 'restore_points', severity: 'CRITICAL' },
  catalogue_corrupt: { check: 'restore_points', severity: 'CRITICAL' },
  catalogue_behind: { check: 'restore_points', severity: 'NOTICE' },
  no_restore_point: { check: 'restore_points', severity: 'CRITICAL' },
  restore_point_old: { check: 'restore_points' },
  policy_snapshot_old: { check: 'restore_points', severity: 'NOTICE' },
  index_not_in_snapshot: { check: 'restore_points', severity: 'CRITICAL' },
  snapshot_not_found: { check: 'restore_points', severity: 'CRITICAL' },
  snapshot_not_successful: { check: 'restore_points' },
  file_missing: {},
  file_wrong_size: {},
  file_corrupt: {},
  file_archived: {},
  mounted_snapshot_absent: { check: 'files', severity: 'NOTICE' },
  bookkeeping_damaged: { check: 'files', severity: 'WARNING' },
  unreferenced_files: { check: 'files', severity: 'INFO' },
  lifecycle_rule: { check: 'bucket' },
  tiering_rule: { check: 'bucket' },
  bucket_safeguards: { check: 'files', severity: 'INFO' },
  storage_denied: { severity: 'UNKNOWN' },
  storage_unreadable: { severity: 'UNKNOWN' },
  layout_unknown: { severity: 'UNKNOWN' },
  audit_incomplete: { severity: 'UNKNOWN' },
});
