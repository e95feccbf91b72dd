import { spawnSync } from 'node:child_process';
import { appendFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describeFinding } from '../../../lambda/report/describe.js';
import { type BlindFindingId, type Finding, statusOf } from '../../../lambda/report/finding.js';
import { type JsonReport, toJsonReport } from '../../../lambda/report/json.js';
import { blindReport } from '../../../lambda/runtime/failure-report.js';
import { oneLine } from '../../../lambda/util/phrases.js';

const INPUT_PREFIX = 'GATE_';
const ANNOTATIONS = { OK: 'notice', WARNING: 'warning', CRITICAL: 'error', UNKNOWN: 'error' } as const;
/** A step's summary may take 1 MiB, and GitHub shows only its first ten annotations of each kind. */
const MAX_FINDINGS_SHOWN = 50;

/** The job's own ES_* variables hold unless an input replaces them. */
function checkEnvironment(): NodeJS.ProcessEnv {
  const inputs = Object.entries(process.env)
    .filter(([name, value]) => name.startsWith(`${INPUT_PREFIX}ES_`) && value?.trim())
    .map(([name, value]) => [name.slice(INPUT_PREFIX.length), value]);
  return { ...process.env, ...Object.fromEntries(inputs) };
}

function check(env: NodeJS.ProcessEnv): JsonReport {
  // GitHub does not enforce `required`, and a cluster on the runner's own localhost is not the one meant.
  if (!env.ES_HOST?.trim() && !env.ES_CLOUD_ID?.trim()) {
    return blind('settings_invalid', 'The es_host input is empty.', "Set it to the cluster's URL.");
  }
  const command = [fileURLToPath(new URL('cli.mjs', import.meta.url)), '--format=json', '--output=-'];
  const { stdout, stderr } = spawnSync(process.execPath, command, { env, encoding: 'utf8', maxBuffer: 2 ** 26 });
  try {
    return JSON.parse(stdout);
  } catch {
    return blind('internal_error', `The check gave no report: ${stdout || stderr}`, 'Run the job again.');
  }
}

function blind(id: BlindFindingId, message: string, nextStep: string): JsonReport {
  return toJsonReport(blindReport({ job: 'check', cluster: '', at: Date.now() }, { id, message, nextStep }));
}

/** The runner obeys `::` at the start of a line and `##[` anywhere in it. Our own words start every line. */
function inert(text: string): string {
  return oneLine(text).replaceAll('##[', '## [');
}

function annotation(finding: Finding): string {
  const text = inert(`${finding.message} Next: ${finding.nextStep}`).replaceAll('%', '%25');
  return `::${ANNOTATIONS[statusOf(finding)]} title=Backups (${finding.id})::${text}`;
}

/** In a code block, nothing from the cluster is Markdown or HTML, and a request can be pasted as it is. */
function summary(
  { label, messages, lastGoodBackup: last }: JsonReport,
  shown: readonly Finding[],
  passes: boolean,
): string {
  const lines = [
    `${label}: ${messages[0]}`,
    ...(last ? [`Last good backup: ${last.snapshot} in ${last.repository}, started ${last.startedAt}`] : []),
    ...shown.flatMap((finding) => ['', ...describeFinding(finding)]),
  ];
  const verdict = passes ? 'The deployment may go ahead.' : 'The deployment is blocked.';
  return [`### Backups: ${label}`, '', verdict, '', '```text', ...lines.map(oneLine), '```', ''].join('\n');
}

function append(variable: string, text: string): void {
  const file = process.env[variable];
  if (file) appendFileSync(file, text);
}

const report = check(checkEnvironment());
const passes = report.label === 'OK' || report.label === 'WARNING';
const shown = report.findings.slice(0, MAX_FINDINGS_SHOWN);
const annotations = shown.filter(({ severity, muted }) => severity !== 'INFO' && !muted).map(annotation);
console.log([inert(`${report.label}: ${report.messages[0]}`), ...annotations].join('\n'));
append('GITHUB_OUTPUT', `result=${report.label}\nreport=${JSON.stringify(report)}\n`);
append('GITHUB_STEP_SUMMARY', summary(report, shown, passes));
process.exitCode = passes ? 0 : report.status;
