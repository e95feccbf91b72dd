import { resolve } from 'node:path';
import { CHANNEL_NAMES, type Channel, resolveChannels } from '../lambda/notify/options.js';
import { STATUS_CODES } from '../lambda/report/finding.js';
import { type Job, type Report, withFindings } from '../lambda/report/report.js';
import { withSettingsFindings } from '../lambda/report/settings-findings.js';
import { failureReport } from '../lambda/runtime/failure-report.js';
import { resolveSettings, SettingsError, type Source } from '../lambda/settings/resolve.js';
import { isOn } from '../lambda/settings/values.js';
import type { CommandLine } from './arguments.js';
import type { Command, Shell } from './command.js';
import { DEFAULT_COMMAND } from './command-list.js';
import { type Destination, deliver, explainFailure } from './deliver.js';
import { ALL_VARIABLES, environmentFor } from './environment.js';
import { clearProgress, confirm, showProgress, showRequest, watchWait } from './interaction.js';
import { optionsOf, outputOptions } from './output-options.js';
import { print } from './print.js';
import { StateFile } from './state/state-file.js';

// Runs that look at different things, or to different depths, must not resolve each other's incidents. A name stands in for the address.
const SCOPE_KEYS = [
  ...['location', 'repo', 'slmPolicy', 'snapshot', 'index', 'requireIndex'],
  ...['skip', 'skipVerify', 'skipSlm', 'all', 'readData', 'query', 'queryFile', 'integrity', 'readContents'],
];
const ADDRESS_KEYS = ['host', 'cloudId', 'target', 'targetCloudId', 's3Endpoint', 'azureAccount', 'gcsEndpoint'];

const STANDARD_OUTPUT = ['-', '/dev/stdout', '/dev/fd/1'];

/** Runs the command, shows what came of it, and gives the exit code. */
export async function runCommandLine({ command, flags, mistake }: CommandLine): Promise<number> {
  const sources = [flags, environmentFor(command)];
  const destination = destinationOf(command, sources);
  const attempt = mistake ? Promise.reject(new SettingsError(mistake)) : runCommand(command, sources);
  const result = await Promise.race([attempt, crash()]).catch((error) => reportOfError(error, command, destination));
  clearProgress();
  if (typeof result === 'string') {
    await print('stdout', result);
    return 0;
  }
  if (command.output === 'report') {
    const given = { options: optionsOf(command), sources, environment: process.env, otherVariables: ALL_VARIABLES };
    const report = await withNotifications(withSettingsFindings(result, given), command, sources);
    return STATUS_CODES[await deliver(report, destination)];
  }
  // What such a command prints is headed for another program, which must not take an error for the text.
  await explainFailure(result);
  return STATUS_CODES.UNKNOWN;
}

async function runCommand(command: Command, sources: readonly Source[]): Promise<Report | string> {
  const shell: Shell = { sources, confirm, onProgress: showProgress, onWait: watchWait };
  if (command.output === 'text') return command.run(shell);
  const { output, stateFile, verbose } = resolveSettings(outputOptions, ...sources);
  if (isSameFile(output, stateFile)) throw new SettingsError('--output and --state-file name the same file');
  const state = stateFile === undefined ? undefined : new StateFile(stateFile);
  const store = (await state?.prepare()) ? state : undefined;
  const result = await command.run({ ...shell, store, ...(verbose && { onRequest: showRequest }) });
  return typeof result === 'string' ? result : withFindings(result, state?.findings ?? []);
}

/** Also tells of a run whose settings are wrong, since a broken cron line would otherwise fail in silence. */
async function withNotifications(report: Report, command: Command, sources: readonly Source[]): Promise<Report> {
  const { channels, mistakes } = resolveChannels(...sources);
  const isAsked = mistakes.length > 0 || Object.keys(CHANNEL_NAMES).some((key) => channels[key as Channel]);
  if (!command.notifies || report.isRehearsal || !isAsked) return report;
  const text = (key: string): string | undefined => textOf(key, command, sources);
  const [stateFile, clusterName] = [text('stateFile'), text('clusterName')];
  const scope = [...SCOPE_KEYS, ...(clusterName === undefined ? ADDRESS_KEYS : [])].map((key) =>
    (text(key) ?? '').replace(/[^/,]*@|\?[^,]*|\/+(?=,|$)/g, ''),
  );
  const { notify } = await import('./notify.js');
  return notify(report, {
    channels,
    mistakes,
    store: stateFile === undefined || isSameFile(text('output'), stateFile) ? undefined : new StateFile(stateFile),
    clusterName,
    scope,
    onWait: watchWait,
    ...(isOn(text('verbose') ?? '') && { onRequest: showRequest }),
  });
}

/** Takes an option by itself and unparsed, so that one wrong option does not send its own report astray. */
function textOf(key: string, command: Command, sources: readonly Source[]): string | undefined {
  const option = optionsOf(command)[key] ?? outputOptions[key as 'output'];
  return option && sources.map((source) => String(source.read(key, option) ?? '').trim()).find(Boolean);
}

function destinationOf(command: Command, sources: readonly Source[]): Destination {
  const text = (key: string): string | undefined => textOf(key, command, sources);
  const [format, output] = [text('format')?.toLowerCase(), text('output')];
  return {
    format: format === 'json' || format === 'prometheus' ? format : 'text',
    file: STANDARD_OUTPUT.includes(output ?? '') || isSameFile(output, text('stateFile')) ? undefined : output,
    verbose: isOn(text('verbose') ?? ''),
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
