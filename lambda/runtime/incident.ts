import * as v from 'valibot';
import { findingKey } from '../report/describe.js';
import type { AlertKind } from '../report/digest.js';
import { problemsOf, type Report } from '../report/report.js';
import { DAY, MINUTE } from '../util/duration.js';
import { hashOf } from '../util/hash.js';
import { streaksShape } from './streaks.js';

const openCriticalShape = v.object({
  check: v.string(),
  subject: v.optional(v.string()),
  /** It was found by a run that could not read the policies. */
  withoutPolicies: v.optional(v.literal(true)),
});

export const incidentShape = v.object({
  version: v.literal(1),
  /** The last alert that was published. An empty fingerprint stands for no problems. */
  sent: v.optional(v.object({ fingerprint: v.string(), at: v.number() })),
  /** A run is publishing this just now; if it dies, the claim lapses. */
  claim: v.optional(v.object({ fingerprint: v.string(), run: v.string(), until: v.number() })),
  /** CRITICAL findings that no run has yet seen fixed. */
  open: v.array(openCriticalShape),
  streaks: v.optional(streaksShape),
});

/** What people have been told about a cluster. */
export type Incident = v.InferOutput<typeof incidentShape>;
export const NO_INCIDENT: Incident = { version: 1, open: [] };

/** Stands for the last alert while it is not known which that was. Whatever a run finds then is news. */
export const UNSETTLED = 'unsettled';

/** Runs jitter; without slack, each reminder would come one run later than the one before. */
const REMIND_AFTER = DAY - 5 * MINUTE;
const MAX_OPEN = 300;

/** Changes with the set of findings, and not with the ages and counts in their messages. */
export function fingerprintOf(report: Report): string {
  const keys = problemsOf(report).map((finding) => `${finding.severity} ${finding.check} ${findingKey(finding)}`);
  return keys.length === 0 ? '' : hashOf(JSON.stringify(keys.sort()));
}

/** A slow run must not follow newer news with older. */
export function isOvertaken(report: Report, { sent }: Incident): boolean {
  return sent !== undefined && report.at < sent.at && sent.at - report.at < DAY;
}

export function alertDue(report: Report, { sent, open }: Incident): AlertKind | undefined {
  const fingerprint = fingerprintOf(report);
  if (fingerprint === '' && stillOpen(report, open).length > 0) return undefined;
  if (fingerprint !== (sent?.fingerprint ?? '')) return fingerprint === '' ? 'recovery' : 'problem';
  return fingerprint !== '' && isReminderDue(report, sent) ? 'reminder' : undefined;
}

export function isReminderDue({ at }: Report, sent: Incident['sent']): boolean {
  return at - (sent?.at ?? 0) >= REMIND_AFTER;
}

/** This run's CRITICAL findings, and the earlier ones that it could not look at. */
export function stillOpen(report: Report, before: Incident['open']): Incident['open'] {
  const problems = problemsOf(report);
  const lacksPolicies = report.notChecked.some((note) => note.hindered && note.check === 'policies' && !note.subject);
  const isUnseen = ({ check, subject, withoutPolicies }: Incident['open'][number]): boolean =>
    report.blind ||
    // Policies decide which repositories matter, and how old is too old.
    (lacksPolicies && !withoutPolicies && check !== 'verify') ||
    // Only the check says exactly what each failure hid from it.
    problems.some(
      (problem) =>
        problem.severity === 'UNKNOWN' &&
        (report.job !== 'check' || (problem.check === check && problem.subject === subject)),
    ) ||
    report.notChecked.some((note) => note.hindered && note.check === check && (note.subject ?? subject) === subject);
  const found = problems
    .filter(({ severity }) => severity === 'CRITICAL')
    .map(({ check, subject }) => ({ check, subject, withoutPolicies: lacksPolicies || undefined }));
  const distinct = new Map(
    [...before.filter(isUnseen), ...found].map((entry) => [`${entry.check} ${entry.subject}`, entry]),
  );
  return [...distinct.values()].slice(0, MAX_OPEN);
}

/** What the paging alarm is told. A run that could not look says nothing, and so never resolves an incident. */
export function isCritical(report: Report, before: Incident['open'] | undefined): boolean | undefined {
  if (report.status === 'CRITICAL') return true;
  const mayBeOpen = before
    ? stillOpen(report, before).length > 0
    : report.status === 'UNKNOWN' || report.notChecked.some(({ hindered }) => hindered);
  return report.blind || mayBeOpen ? undefined : false;
}
