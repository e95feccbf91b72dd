import { declareFindings } from '../report/declare-findings.js';
import { STORAGE_FINDINGS } from '../repository/finding-ids.js';

export const AUDIT_CHECKS = ['restore_points', 'files', 'data', 'bucket'] as const;

export const { ids: AUDIT_FINDING_IDS, finding: auditFinding } = declareFindings({
  ...STORAGE_FINDINGS,
  restore_point_old: { check: 'restore_points' },
  policy_snapshot_old: { check: 'restore_points', severity: 'NOTICE' },
  snapshot_not_found: { check: 'restore_points', severity: 'CRITICAL' },
  snapshot_not_successful: { check: 'restore_points' },
  mounted_snapshot_absent: { check: 'files', severity: 'NOTICE' },
  bookkeeping_damaged: { check: 'files', severity: 'WARNING' },
  unreferenced_files: { check: 'files', severity: 'INFO' },
  lifecycle_rule: { check: 'bucket' },
  tiering_rule: { check: 'bucket' },
  bucket_safeguards: { check: 'files', severity: 'INFO' },
});
