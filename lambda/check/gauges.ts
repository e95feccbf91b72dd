import type { Gauge } from '../report/report.js';

/** What the check measures. The renderers add each job's status and the time of its run. */
export const checkGauges = {
  repositoryCount: {
    prometheus: 'es_snapshot_repository_count',
    cloudWatch: 'RepositoryCount',
    perfData: 'repositories',
    unit: 'count',
    help: 'Registered snapshot repositories.',
  },
  repositoryVerified: {
    prometheus: 'es_snapshot_repository_verified',
    cloudWatch: 'RepositoryVerified',
    unit: 'count',
    help: '1 if every node can use the storage, 0 if the cluster says that one cannot.',
  },
  repositoryReadable: {
    prometheus: 'es_snapshot_repository_readable',
    unit: 'count',
    help: '1 if its snapshots can be listed and read, 0 if the cluster says that they cannot.',
  },
  successCount: {
    prometheus: 'es_snapshot_success_count',
    cloudWatch: 'SuccessCount',
    perfData: 'snapshots',
    unit: 'count',
    help: 'SUCCESS snapshots that the repository holds.',
  },
  latestSuccessAge: {
    prometheus: 'es_snapshot_latest_success_age_seconds',
    cloudWatch: 'LatestSuccessAgeSeconds',
    perfData: 'age',
    unit: 'seconds',
    help: 'Time since the newest good snapshot started; -1 if there is none.',
  },
  warnAge: {
    prometheus: 'es_snapshot_warn_age_seconds',
    unit: 'seconds',
    help: 'The age above which the repository is WARNING; absent while none applies.',
  },
  critAge: {
    prometheus: 'es_snapshot_crit_age_seconds',
    unit: 'seconds',
    help: 'The age above which the repository is CRITICAL; absent while none applies.',
  },
  policyLastSuccessAge: {
    prometheus: 'es_slm_policy_last_success_age_seconds',
    cloudWatch: 'PolicyLastSuccessAgeSeconds',
    perfData: 'policy_age',
    unit: 'seconds',
    help: "Time since the policy's newest good snapshot started; -1 if there is none.",
  },
  policyMissedRuns: {
    prometheus: 'es_slm_policy_missed_runs',
    unit: 'count',
    help: 'Scheduled runs in a row that left no good snapshot.',
  },
  policyMissedRunsLimit: {
    prometheus: 'es_slm_policy_missed_runs_limit',
    unit: 'count',
    help: 'The number of missed runs that is CRITICAL.',
  },
  unprotectedIndices: {
    prometheus: 'es_snapshot_unprotected_indices',
    cloudWatch: 'UnprotectedIndices',
    perfData: 'unprotected',
    unit: 'count',
    help: 'Indices that are late or in no snapshot, less those left out on purpose.',
  },
  oldestRecoveryPointAge: {
    prometheus: 'es_snapshot_oldest_recovery_point_age_seconds',
    cloudWatch: 'OldestRecoveryPointAgeSeconds',
    perfData: 'oldest_recovery_point',
    unit: 'seconds',
    help: 'Age of the oldest recovery point among active indices; -1 if one of them is unsaved and none is saved.',
  },
} as const satisfies Record<string, Gauge>;
