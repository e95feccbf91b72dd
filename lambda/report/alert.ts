import { formatTime } from '../util/duration.js';
import { count, oneLine, truncate } from '../util/phrases.js';
import { describeProtection, describeRestorePoint, findingKey } from './describe.js';
import type { Finding } from './finding.js';
import { toJsonReportWithin } from './json.js';
import { type Job, problemsOf, type Report } from './report.js';

export type AlertKind = 'problem' | 'reminder' | 'recovery';

export interface Links {
  readonly dashboard?: string;
  /** A page with a heading for each finding id. */
  readonly runbook?: string;
}

export interface Alert {
  readonly subject: string;
  /** For e-mail. */
  readonly text: string;
  /** For queues and webhooks. */
  readonly json: string;
}

const MAX_SUBJECT_LENGTH = 99;
const MAX_FINDINGS_IN_TEXT = 10;
const MAX_LINE_LENGTH = 1600;
// SNS allows 262,144 bytes for both bodies, and quoting them inside its JSON envelope can double their size.
const MAX_JSON_BYTES = 64_000;

const RUNBOOKS: Readonly<Record<Job, string>> = {
  check: 'checks.md',
  audit: 'audit.md',
  drill: 'drill.md',
  analyze: 'analyze.md',
  plan: 'restore.md',
};

export function renderAlert(report: Report, kind: AlertKind, links: Links): Alert {
  const verdict = { problem: report.status, reminder: `Still ${report.status}`, recovery: 'Recovered' }[kind];
  const title = `${verdict}: ${truncate(oneLine(report.cluster), 40)} ${report.job === 'check' ? 'backups' : `backup ${report.job}`}`;
  return {
    subject: truncate(oneLine(`${title}: ${report.headline}`), MAX_SUBJECT_LENGTH),
    text: renderText(report, kind, links),
    json: JSON.stringify({ ...toJsonReportWithin(report, MAX_JSON_BYTES), alert: kind, links }),
  };
}

/** Short paragraphs and no columns, so that it reads on a phone. */
function renderText(report: Report, kind: AlertKind, links: Links): string {
  const problems = problemsOf(report);
  const unlisted = problems.length - MAX_FINDINGS_IN_TEXT;
  const remark = { problem: '', reminder: ' (unchanged since the last alert)', recovery: ' (recovered)' }[kind];
  const [lastGood = `Last good backup: ${report.status === 'CRITICAL' && !report.blind ? 'none found' : 'not known'}`] =
    describeRestorePoint(report);
  const paragraphs = [
    [`Cluster: ${report.cluster}`, `Verdict: ${report.status}${remark}`, lastGood, ...describeProtection(report)],
    ...(problems.length === 0
      ? [[report.headline]]
      : problems.slice(0, MAX_FINDINGS_IN_TEXT).map((problem) => describeProblem(problem, links))),
    ...(unlisted > 0 ? [[`And ${count(unlisted, 'more finding')}, in the function's log.`]] : []),
    [
      ...(links.dashboard ? [`Dashboard: ${links.dashboard}`] : []),
      `Runbook: ${links.runbook ?? `docs/${RUNBOOKS[report.job]} of es-snapshot-check`}`,
      `Time of this ${report.job}: ${formatTime(report.at)}`,
    ],
  ];
  return paragraphs
    .map((lines) => lines.map((line) => truncate(oneLine(line), MAX_LINE_LENGTH)).join('\n'))
    .join('\n\n');
}

function describeProblem(problem: Finding, { runbook }: Links): string[] {
  const reference = runbook && !runbook.includes('#') ? `${runbook}#${problem.id}` : truncate(findingKey(problem), 200);
  return [`${problem.severity}: ${problem.message}`, `Next step: ${problem.nextStep}`, `Finding: ${reference}`];
}
