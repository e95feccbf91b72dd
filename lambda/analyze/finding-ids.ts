import { BLIND_FINDING_IDS, type Severity } from '../report/finding.js';

export const ANALYSIS_SEVERITIES = {
  storage_misbehaves: 'CRITICAL',
  repository_damaged: 'CRITICAL',
  repository_missing: 'CRITICAL',
  analysis_unavailable: 'UNKNOWN',
  analysis_not_confirmed: 'UNKNOWN',
  analysis_timed_out: 'UNKNOWN',
  integrity_inconclusive: 'UNKNOWN',
} as const satisfies Record<string, Severity>;

export const ANALYSIS_FINDING_IDS: readonly string[] = [...Object.keys(ANALYSIS_SEVERITIES), ...BLIND_FINDING_IDS];
