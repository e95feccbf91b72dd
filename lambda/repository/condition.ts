import type { Inspection, Inspections, StoredSnapshot } from './facts.js';
import { isDamage, type Problem } from './problem.js';

export type Condition = 'whole' | 'damaged' | 'unknown' | 'not audited';

export function hasIssues(inspection: Inspection | undefined): boolean {
  return (inspection?.issues.size ?? 0) > 0;
}

export function isWhole(inspection: Inspection | undefined): boolean {
  return inspection?.isComplete === true && !hasIssues(inspection);
}

export function isDamaged(inspection: Inspection | undefined): boolean {
  return [...(inspection?.issues.values() ?? [])].some(({ kind }) => isDamage(kind));
}

export function conditionOf(inspection: Inspection | undefined): Condition {
  if (hasIssues(inspection)) return isDamaged(inspection) ? 'damaged' : 'unknown';
  return isWhole(inspection) ? 'whole' : 'not audited';
}

/** `part` is an index or `GLOBAL_STATE`. */
export function problemOfPart(inspections: Inspections, snapshot: StoredSnapshot, part: string): Problem | undefined {
  return snapshot.obstacle ?? inspections.get(snapshot.uuid)?.parts.get(part)?.problem;
}

export function conditionOfPart(inspections: Inspections, snapshot: StoredSnapshot, part: string): Condition {
  const problem = problemOfPart(inspections, snapshot, part);
  if (problem) return isDamage(problem.kind) ? 'damaged' : 'unknown';
  return inspections.get(snapshot.uuid)?.parts.has(part) ? 'whole' : 'not audited';
}

/** Every index that some snapshot was found unable to restore, by name. */
export function damagedIndices(inspections: Inspections): string[] {
  const names = new Set<string>();
  for (const { issues } of inspections.values()) {
    for (const { kind, index } of issues.values()) if (index !== undefined && isDamage(kind)) names.add(index);
  }
  return [...names].sort();
}
