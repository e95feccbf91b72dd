import { resolve } from 'node:path';
import { STATUS_CODES } from '../lambda/report/finding.js';
import type { Job, Report } from '../lambda/report/report.js';
import { failureReport } from '../lambda/runtime/failure-report.js';
import { fromEnvironment, resolveSettings, SettingsError, type Source } from '../lambda/settings/resolve.js';
import type { Invocation } from './arguments.js';
import type { Command, Shell } from './command.js';
import { DEFAULT_COMMAND } from './command-list.js';
import { type Destination, deliver, explainFailure, withFindings } from './deliver.js';
import { clearProgress, confirm, showProgress, showRequest } from './interaction.js';
import { outputOptions } from './output-options.js';
import { print } from './print.js';
import { StateFile } from './state/state-file.js';

const STANDARD_OUTPUT = ['-', '/dev/stdout', '/dev/fd/1'];

/** Runs the command, shows what came of it, and gives the exit code. */
export async function runInvocation({ command, flags, mistake }: Invocation): Promise<number> {
  const sources = [flags, fromEnvironment(process.env)];
  const destination = destinationOf(command, sources);
  const attempt = mistake ? Promise.reject(new SettingsError(mistake)) : runCommand(command, sources);
  const result = await Promise.race([attempt, crash()]).catch((error) => reportOfError(error, command, destination));
  clearProgress();
  if (typeof result === 'string') {
    await print('stdout', result);
    return 0;
  }
  if (command.output === 'report') return STATUS_CODES[await deliver(result, destination)];
  // What such a command prints is headed for another program, which must not take an error for the text.
  await explainFailure(result);
  return STATUS_CODES.UNKNOWN;
}

async function runCommand(command: Command, sources: readonly Source[]): Promise<Report | string> {
  const shell: Shell = { sources, confirm, onProgress: showProgress };
  if (command.output === 'text') return command.run(shell);
  const { output, stateFile, verbose } = resolveSettings(outputOptions, ...sources);
  if (isSameFile(output, stateFile)) throw new SettingsError('--output and --state-file name the same file');
  const state = stateFile === undefined ? undefined : new StateFile(stateFile);
  const store = (await state?.prepare()) ? state : undefined;
  const result = await command.run({ ...shell, store, ...(verbose && { onRequest: showRequest }) });
  return typeof result === 'string' ? result : withFindings(result, state?.findings ?? []);
}

/** Takes each option by itself, so that one wrong option does not send its own report astray. */
function destinationOf(command: Command, sources: readonly Source[]): Destination {
  const text = (key: string): string | undefined => {
    const option = outputOptions[key as 'output'] ?? command.options[key];
    return option && sources.map((source) => String(source.read(key, option) ?? '').trim()).find(Boolean);
  };
  const [format, output] = [text('format')?.toLowerCase(), text('output')];
  return {
    format: format === 'json' || format === 'prometheus' ? format : 'text',
    file: STANDARD_OUTPUT.includes(output ?? '') || isSameFile(output, text('stateFile')) ? undefined : output,
    clusterName: text('clusterName'),
  };
}

function isSameFile(a: string | undefined, b: string | undefined): boolean {
  return a !== undefined && b !== undefined && resolve(a) === resolve(b);
}

/** Rejects when the process would otherwise die, or end, without a report. */
function crash(): Promise<never> {
  return new Promise((_, reject) => {
    process.on('uncaughtException', reject);
    process.on('unhandledRejection', reject);
    process.on('beforeExit', () => reject(new Error('the run stopped without a result')));
  });
}

function reportOfError(error: unknown, command: Command, { clusterName = '' }: Destination): Report {
  const help = `es-snapshot-check ${command === DEFAULT_COMMAND ? '' : `${command.name} `}--help`;
  return failureReport({ job: command.name as Job, cluster: clusterName, at: Date.now() }, error, {
    forSettings: `See the options with: ${help}`,
    forBug: 'This says nothing about the backups. Run it again with --verbose, and report the output as a bug.',
  });
}
