import { declareFindings } from '../report/declare-findings.js';

export const PLAN_CHECKS = ['restore_points', 'files'] as const;

/** Beside these, a plan reports the audit's findings about the catalogue and about being unable to look. */
export const { ids: PLAN_FINDING_IDS, finding: planFinding } = declareFindings({
  cannot_be_restored: { check: 'files', severity: 'CRITICAL' },
  falls_back: { check: 'files', severity: 'WARNING' },
  mounted_elsewhere: { check: 'files', severity: 'WARNING' },
  restored_under_another_name: { check: 'restore_points', severity: 'NOTICE' },
  alias_may_have_moved: { check: 'restore_points', severity: 'NOTICE' },
  no_global_state: { check: 'restore_points', severity: 'NOTICE' },
  newer_partial_snapshot: { check: 'restore_points', severity: 'NOTICE' },
});
