import { declareFindings } from '../report/declare-findings.js';
import { BLIND_FINDING_IDS } from '../report/finding.js';

const { ids, finding: analysisFinding } = declareFindings({
  storage_misbehaves: { severity: 'CRITICAL' },
  repository_damaged: { severity: 'CRITICAL' },
  repository_missing: { severity: 'CRITICAL' },
  analysis_unavailable: { severity: 'UNKNOWN' },
  analysis_not_confirmed: { severity: 'UNKNOWN' },
  analysis_timed_out: { severity: 'UNKNOWN' },
  integrity_inconclusive: { severity: 'UNKNOWN' },
});

export const ANALYSIS_FINDING_IDS: readonly string[] = [...ids, ...BLIND_FINDING_IDS];
export { analysisFinding };
