import { declareFindings } from '../report/declare-findings.js';

/** What every job that reads storage can report. The audit's page of the manual has their headings. */
export const STORAGE_FINDINGS = {
  catalogue_missing: { check: 'restore_points', severity: 'CRITICAL' },
  catalogue_corrupt: { check: 'restore_points', severity: 'CRITICAL' },
  catalogue_behind: { check: 'restore_points', severity: 'NOTICE' },
  no_restore_point: { check: 'restore_points', severity: 'CRITICAL' },
  index_not_in_snapshot: { check: 'restore_points', severity: 'CRITICAL' },
  file_missing: {},
  file_wrong_size: {},
  file_corrupt: {},
  file_archived: {},
  storage_denied: { severity: 'UNKNOWN' },
  storage_unreadable: { severity: 'UNKNOWN' },
  layout_unknown: { severity: 'UNKNOWN' },
  audit_incomplete: { severity: 'UNKNOWN' },
} as const;

export const { finding: storageFinding } = declareFindings(STORAGE_FINDINGS);
