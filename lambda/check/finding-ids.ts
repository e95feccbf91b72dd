import { BLIND_FINDING_IDS } from '../report/finding.js';

export const CORE_CHECKS = ['repositories', 'verify', 'policies', 'freshness'] as const;
export const OPTIONAL_CHECKS = ['coverage', 'cluster-state', 'size', 'retention', 'setup', 'credentials'] as const;
export const CHECKS = [...CORE_CHECKS, ...OPTIONAL_CHECKS] as const;
export type CheckName = (typeof CHECKS)[number];

/** Every finding of the check job, and the check that reports it. */
export const FINDING_CHECKS = {
  no_repositories: 'repositories',
  no_backup_repository: 'repositories',
  repository_missing: 'repositories',
  repository_unreadable: 'repositories',
  repository_disabled: 'repositories',
  snapshot_unreadable: 'repositories',
  verify_failed: 'verify',
  no_policies: 'policies',
  policy_missing: 'policies',
  slm_stopped: 'policies',
  policy_disabled: 'policies',
  policy_last_run_failed: 'policies',
  policy_run_missed: 'policies',
  policy_stalled: 'policies',
  policy_no_success_yet: 'policies',
  policy_unscheduled: 'policies',
  policy_will_not_fire: 'policies',
  schedule_unreadable: 'policies',
  no_good_snapshot: 'freshness',
  snapshot_too_old: 'freshness',
  snapshot_incomplete: 'freshness',
  snapshot_empty: 'freshness',
  snapshot_stuck: 'freshness',
  repository_leftover: 'freshness',
  index_not_covered: 'coverage',
  index_left_out: 'coverage',
  required_index_not_covered: 'coverage',
  global_state_not_covered: 'cluster-state',
  security_state_not_covered: 'cluster-state',
  size_deviation: 'size',
  retention_overdue: 'retention',
  retention_missing: 'retention',
  too_few_snapshots: 'retention',
  shared_location: 'setup',
  archive_storage_class: 'setup',
  api_key_expiring: 'credentials',
} as const satisfies Record<string, CheckName>;
export type FindingId = keyof typeof FINDING_CHECKS;

export const CHECK_FINDING_IDS: readonly string[] = [...Object.keys(FINDING_CHECKS), ...BLIND_FINDING_IDS];
