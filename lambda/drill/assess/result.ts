import { type Finding, worstStatus } from '../../report/finding.js';
import { applySettings, type VerdictSettings } from '../../report/report.js';
import type { DrillResult, PlannedDrill } from '../records.js';

/** Of a drill that ended before it had a plan. */
export function resultWithoutPlan(findings: readonly Finding[], startedAt: number, finishedAt: number): DrillResult {
  return { startedAt, finishedAt, copies: [], queries: [], findings: [...findings], notChecked: [] };
}

/** Of a drill in which nothing is known to have restored. */
export function resultOf(plan: PlannedDrill, findings: readonly Finding[], finishedAt: number): DrillResult {
  const { snapshot, copies, notChecked } = plan;
  return {
    ...resultWithoutPlan([...plan.findings, ...findings], plan.startedAt, finishedAt),
    snapshot,
    copies,
    notChecked,
  };
}

export function restoredCopies({ copies }: DrillResult): DrillResult['copies'] {
  return copies.filter(({ documents }) => documents !== undefined);
}

/** No mute makes a pass of a drill that restored nothing. */
export function hasPassed(result: DrillResult, settings: VerdictSettings): boolean {
  const status = worstStatus(result.findings.map((finding) => applySettings(finding, settings)));
  return (status === 'OK' || status === 'WARNING') && restoredCopies(result).length > 0;
}
