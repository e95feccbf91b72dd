import { renderConsole } from '../lambda/report/console.js';
import type { Finding, Status } from '../lambda/report/finding.js';
import { toJsonReport } from '../lambda/report/json.js';
import { renderPrometheus } from '../lambda/report/prometheus.js';
import { type Report, withFindings } from '../lambda/report/report.js';
import { renderText } from '../lambda/report/text.js';
import { errorMessage } from '../lambda/util/phrases.js';
import { writeAtomically } from './atomic-file.js';
import { allowsEscapeCodes } from './interaction.js';
import type { OutputSettings } from './output-options.js';
import { print } from './print.js';

export interface Destination {
  readonly format: OutputSettings['format'];
  readonly file?: string;
  readonly verbose?: boolean;
  /** Only a name that the user chose becomes a Prometheus label. */
  readonly clusterName?: string;
}

/** Gives the status to exit with, which a report that could not be written makes worse. */
export async function deliver(report: Report, destination: Destination): Promise<Status> {
  const { file, format } = destination;
  if (file) {
    try {
      writeAtomically(file, render(report, destination));
    } catch (error) {
      return deliver(withFindings(report, [unwritable(file, error)]), { ...destination, file: undefined });
    }
  }
  const isForEyes = Boolean(file) || (format === 'text' && report.job !== 'plan');
  if (process.stdout.isTTY && isForEyes) await showInTerminal(report, destination);
  else if (!file) await print('stdout', render(report, destination));
  // Whoever mistyped an option should not have to open the file, or decipher metrics, to learn of it.
  const isUnexplained = file ? !process.stdout.isTTY : format === 'prometheus';
  if (isUnexplained && (report.checks.run ?? 'OK') !== 'OK') await explainFailure(report);
  return report.status;
}

export function explainFailure({ findings }: Report): Promise<void> {
  const failure = findings.find(({ check }) => check === 'run');
  return print('stderr', `${failure?.severity}: ${failure?.message} ${failure?.nextStep}\n`);
}

function render(report: Report, { format, clusterName }: Destination): string {
  if (format === 'prometheus') return renderPrometheus(report, clusterName);
  if (format === 'json') return `${JSON.stringify(toJsonReport(report))}\n`;
  return report.job === 'plan' ? renderConsole(report) : renderText(report);
}

async function showInTerminal(report: Report, { verbose }: Destination): Promise<void> {
  const { renderTerminal } = await import('../lambda/report/terminal.js');
  const view = { width: process.stdout.columns || 80, colour: allowsEscapeCodes(process.stdout), verbose };
  await print('stdout', renderTerminal(report, view));
}

function unwritable(file: string, error: unknown): Finding {
  // Node goes on to name the system call and the draft file, neither of which the user asked for.
  const [cause] = errorMessage(error).split(',');
  return {
    id: 'settings_invalid',
    severity: 'UNKNOWN',
    check: 'run',
    message: `The report could not be written to ${file}: ${cause}.`,
    nextStep: 'Give --output a file in a directory that exists and that this user may write to.',
  };
}
