import type { Finding } from '../../report/finding.js';
import { applySettings } from '../../report/report.js';
import { truncate } from '../../util/phrases.js';
import type { DrillSettings } from '../options.js';
import type { DrillResult, PlannedDrill, Rotation } from '../records.js';
import { restoreStillFails } from '../rules/copies.js';
import { restoredCopies } from './result.js';

const MAX_SUSPECTS = 50;
const MAX_MESSAGE_LENGTH = 400;

type Failures = NonNullable<Rotation['failures']>;

/** A snapshot that is named may be an old one, which says nothing about an index's recovery point. */
export function openFailures({ failures = [] }: Rotation, { snapshot }: DrillSettings): Failures {
  return snapshot === undefined ? failures : [];
}

/** A failure stays until that very index has restored, or has left the repository. */
export function withOpenFailures(
  result: DrillResult,
  before: Rotation,
  plan: PlannedDrill | undefined,
  settings: DrillSettings,
): DrillResult {
  const isSettled = (index: string): boolean =>
    plan?.departed.includes(index) ||
    restoredCopies(result).some((copy) => copy.index === index) ||
    result.findings.some(({ id, subject }) => id === 'restore_failed' && subject === index);
  const open = openFailures(before, settings).filter(({ index }) => !isSettled(index));
  return {
    ...result,
    findings: [...open.map(({ index, message }) => restoreStillFails(index, message)), ...result.findings],
  };
}

/** `result` is the drill's own, without the failures that are still open. */
export function rotationAfter(
  before: Rotation,
  plan: PlannedDrill,
  result: DrillResult,
  settings: DrillSettings,
): Rotation {
  const own = (index: string): Finding[] =>
    result.findings.filter(({ subject }) => subject === index).map((finding) => applySettings(finding, settings));
  const failed = result.copies.filter(({ index, documents }) => documents === undefined && own(index).length > 0);
  const restored = restoredCopies(result);
  // A drill that tried nothing moves nothing on.
  const cursor = failed.length === 0 && restored.length === 0 ? before.cursor : plan.nextCursor;
  if (settings.snapshot !== undefined) return { ...before, cursor };

  const damaged = failed.flatMap(({ index }) =>
    own(index).flatMap(({ id, message }) =>
      id === 'restore_failed' ? { index, message: truncate(message, MAX_MESSAGE_LENGTH) } : [],
    ),
  );
  const failures = new Map([...(before.failures ?? []), ...damaged].map((failure) => [failure.index, failure]));
  // One that was merely slow is no suspect, and must stay subject to the cap.
  const drawn = failed.filter(
    ({ index, reason }) => reason === 'sampled' && own(index).some(({ id }) => id !== 'restore_timed_out'),
  );
  const isMuted = (index: string): boolean =>
    failures.has(index)
      ? applySettings(restoreStillFails(index, ''), settings).muted === true
      : own(index).some(({ muted }) => muted);
  const suspects = [...new Set([...failures.keys(), ...before.suspects, ...drawn.map(({ index }) => index)])]
    .filter(
      (index) => !restored.some((copy) => copy.index === index) && !plan.departed.includes(index) && !isMuted(index),
    )
    .slice(0, MAX_SUSPECTS);
  return { cursor, suspects, failures: suspects.flatMap((index) => failures.get(index) ?? []) };
}
