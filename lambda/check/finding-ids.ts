import { declareFindings } from '../report/declare-findings.js';
import { BLIND_FINDING_IDS } from '../report/finding.js';

export const CORE_CHECKS = ['repositories', 'verify', 'policies', 'freshness'] as const;
export const OPTIONAL_CHECKS = ['coverage', 'cluster-state', 'size', 'retention', 'setup', 'credentials'] as const;
export const CHECKS = [...CORE_CHECKS, ...OPTIONAL_CHECKS] as const;
export type CheckName = (typeof CHECKS)[number];

const { ids, finding } = declareFindings({
  no_repositories: { check: 'repositories', severity: 'CRITICAL' },
  no_backup_repository: { check: 'repositories', severity: 'CRITICAL' },
  repository_missing: { check: 'repositories' },
  repository_unreadable: { check: 'repositories' },
  repository_disabled: { check: 'repositories' },
  snapshot_unreadable: { check: 'repositories' },
  provider_backups_only: { check: 'repositories', severity: 'NOTICE' },
  verify_failed: { check: 'verify' },
  no_policies: { check: 'policies', severity: 'INFO' },
  policy_missing: { check: 'policies', severity: 'CRITICAL' },
  slm_stopped: { check: 'policies', severity: 'CRITICAL' },
  policy_disabled: { check: 'policies', severity: 'WARNING' },
  policy_last_run_failed: { check: 'policies', severity: 'WARNING' },
  policy_run_missed: { check: 'policies', severity: 'WARNING' },
  policy_stalled: { check: 'policies', severity: 'CRITICAL' },
  policy_no_success_yet: { check: 'policies', severity: 'WARNING' },
  policy_unscheduled: { check: 'policies', severity: 'INFO' },
  policy_will_not_fire: { check: 'policies', severity: 'WARNING' },
  schedule_unreadable: { check: 'policies', severity: 'UNKNOWN' },
  no_good_snapshot: { check: 'freshness', severity: 'CRITICAL' },
  snapshot_too_old: { check: 'freshness' },
  snapshot_incomplete: { check: 'freshness', severity: 'WARNING' },
  snapshot_empty: { check: 'freshness' },
  snapshot_stuck: { check: 'freshness', severity: 'WARNING' },
  snapshot_in_future: { check: 'freshness' },
  snapshot_failed_audit: { check: 'freshness', severity: 'INFO' },
  repository_leftover: { check: 'freshness', severity: 'WARNING' },
  index_not_covered: { check: 'coverage' },
  index_left_out: { check: 'coverage', severity: 'NOTICE' },
  required_index_not_covered: { check: 'coverage' },
  closed_index_not_covered: { check: 'coverage', severity: 'NOTICE' },
  index_in_ultrawarm: { check: 'coverage', severity: 'NOTICE' },
  mounted_snapshot_lost: { check: 'coverage', severity: 'CRITICAL' },
  global_state_not_covered: { check: 'cluster-state' },
  security_state_not_covered: { check: 'cluster-state' },
  size_deviation: { check: 'size', severity: 'WARNING' },
  retention_overdue: { check: 'retention', severity: 'WARNING' },
  retention_missing: { check: 'retention', severity: 'WARNING' },
  too_few_snapshots: { check: 'retention', severity: 'WARNING' },
  restore_points_vanished: { check: 'retention', severity: 'WARNING' },
  shared_location: { check: 'setup', severity: 'WARNING' },
  archive_storage_class: { check: 'setup', severity: 'WARNING' },
  api_key_expiring: { check: 'credentials', severity: 'WARNING' },
  search_incomplete: { severity: 'UNKNOWN' },
});

export const CHECK_FINDING_IDS: readonly string[] = [...ids, ...BLIND_FINDING_IDS];
export { finding };
