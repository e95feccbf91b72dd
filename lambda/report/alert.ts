import * as v from 'valibot';
import { formatTime } from '../util/duration.js';
import { count, oneLine, truncate } from '../util/phrases.js';
import { describeProtection, describeRestorePoint, findingKey } from './describe.js';
import { type AlertKind, type Digest, digestShape, type Links } from './digest.js';
import { toJsonReportWithin } from './json.js';
import { problemsOf, type Report } from './report.js';

export interface Alert {
  readonly subject: string;
  /** For e-mail. */
  readonly text: string;
  /** For queues and webhooks. */
  readonly json: string;
  readonly digest: Digest;
}

const MAX_SUBJECT_LENGTH = 99;
const MAX_LINE_LENGTH = 1600;
// SNS allows 262,144 bytes for both bodies, and quoting them inside its JSON envelope can double their size.
const MAX_JSON_BYTES = 64_000;

export function renderAlert(report: Report, kind: AlertKind, links: Links): Alert {
  const { blind, protection } = report;
  const json = {
    ...toJsonReportWithin(report, MAX_JSON_BYTES),
    alert: kind,
    problemCount: problemsOf(report).length,
    blind,
    protection,
    links,
  };
  const digest = v.parse(digestShape, json);
  return { subject: subjectOf(digest), text: renderText(digest, report.at), json: JSON.stringify(json), digest };
}

/** The point comes first, since a phone shows only the start. */
export function subjectOf({ alert, label, job, cluster, findings: [worst], problemCount, blind }: Digest): string {
  const point = worst
    ? (worst.brief ?? [worst.id.replaceAll('_', ' '), worst.subject].filter(Boolean).join(': '))
    : label === 'OK'
      ? 'Recovered'
      : label;
  const verdict = [job !== 'check' && job, alert === 'reminder' && 'still', label].filter(Boolean).join(' ');
  const end = ` (${verdict}${problemCount > 1 ? `, ${problemCount} findings` : ''})`;
  const lead = blind && label === 'UNKNOWN' ? 'cannot see the backups, ' : '';
  return truncate(oneLine(`${truncate(cluster, 40)}: ${lead}${point}`), MAX_SUBJECT_LENGTH - end.length) + end;
}

export function describeLastGoodBackup({ lastGoodBackup, label, blind }: Digest, at: number): string {
  const known = lastGoodBackup && { ...lastGoodBackup, startedAt: Date.parse(lastGoodBackup.startedAt) };
  return (
    describeRestorePoint({ lastGoodBackup: known, at })[0] ??
    `Last good backup: ${label === 'CRITICAL' && !blind ? 'none found' : 'not known'}`
  );
}

export function describeUnlisted({ problemCount, findings }: Digest): string[] {
  return problemCount > findings.length
    ? [`And ${count(problemCount - findings.length, 'more finding')}, in the full report.`]
    : [];
}

export function listLinks({ dashboard, log, runbook }: Links): [label: string, url: string][] {
  return Object.entries({ Dashboard: dashboard, Log: log, Runbook: runbook }).filter(
    (entry): entry is [string, string] => entry[1] !== undefined,
  );
}

/** Short paragraphs and no columns, so that it reads on a phone. */
function renderText(digest: Digest, at: number): string {
  const { alert, cluster, label, job, findings, messages, links } = digest;
  const remark = { problem: '', reminder: ' (unchanged since the last alert)', recovery: ' (recovered)' }[alert];
  const paragraphs = [
    [
      `Cluster: ${cluster}`,
      `Verdict: ${label}${remark}`,
      describeLastGoodBackup(digest, at),
      ...describeProtection(digest),
    ],
    ...(findings.length === 0 ? [messages] : findings.map((problem) => describeProblem(problem, links))),
    describeUnlisted(digest),
    [...listLinks(links).map((link) => link.join(': ')), `Time of this ${job}: ${formatTime(at)}`],
  ];
  return paragraphs
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.map((line) => truncate(oneLine(line), MAX_LINE_LENGTH)).join('\n'))
    .join('\n\n');
}

function describeProblem(problem: Digest['findings'][number], { runbook }: Links): string[] {
  const reference = runbook && !runbook.includes('#') ? `${runbook}#${problem.id}` : truncate(findingKey(problem), 200);
  return [`${problem.severity}: ${problem.message}`, `Next step: ${problem.nextStep}`, `Finding: ${reference}`];
}
