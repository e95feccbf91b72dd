import { readFileSync } from 'node:fs';
import { Stack } from 'aws-cdk-lib';
import { COMMANDS } from '../../cli/command-list.js';
import { synopsisOf } from '../../cli/help.js';
import { optionsOf } from '../../cli/output-options.js';
import * as cdk from '../../dist/cdk.mjs';
import * as library from '../../dist/index.mjs';
import { variableOf } from '../../lambda/settings/declaration.js';
import manifest from '../../package.json' with { type: 'json' };
import schema from '../../watchdog.config.schema.json' with { type: 'json' };
import { EVERYTHING } from '../infra/support/everything.js';
import { appFor, cluster, newApp, type Synthesized, synthesize } from '../infra/support/templates.js';
import { runBinary } from '../support/binary.js';
import { serve } from '../support/check.js';
import { healthyCluster, MINUTE } from '../support/cluster/index.js';
import { clusterAt } from '../support/verdict-clusters.js';
import { startInstallation } from './installation.js';

/** Every name that a user's program may rely on, by kind. */
export async function publicSurface(): Promise<Record<string, string[]>> {
  const names = { ...optionNames(), configKeys: configKeys(schema), ...deployedNames(), ...(await reportedNames()) };
  return Object.fromEntries(Object.entries(names).map(([kind, list]) => [kind, [...new Set(list)].sort()]));
}

function optionNames() {
  const options = COMMANDS.flatMap((command) =>
    Object.entries(optionsOf(command)).map(([key, option]) => ({ job: command.name, key, option })),
  );
  return {
    flags: options.flatMap(({ job, key, option }) => {
      const flags = synopsisOf(key, option).match(/(?<!\S)-[\w-]+/g);
      const choices = (option.type.schema.enum ?? []).map((choice) => `${flags.at(-1)} ${choice}`);
      return [...flags, ...choices].map((flag) => `${job} ${flag}`);
    }),
    variables: options.map(({ job, key, option }) => `${job} ${variableOf(key, option)}`),
    findingIds: options
      .filter(({ key }) => key === 'mute')
      .flatMap(({ job, option }) => option.type.schema.pattern.match(/\w+/g).map((id) => `${job} ${id}`)),
  };
}

function configKeys(node: unknown, path = ''): string[] {
  if (typeof node !== 'object' || node === null) return [];
  return Object.entries(node).flatMap(([key, child]) =>
    key === 'properties'
      ? Object.entries(child).flatMap(([name, value]) => [path + name, ...configKeys(value, `${path}${name}.`)])
      : configKeys(child, key === 'definitions' ? 'cluster.' : path),
  );
}

function deployedNames() {
  const app = newApp();
  const watchdog = new cdk.SnapshotWatchdog(new Stack(app, 'Mine'), 'Watchdog', {
    ...cluster('prod'),
    audit: { location: 's3://backups' },
    drill: { target: 'https://scratch.example.com', secret: 'es/scratch', repo: 'backups' },
  });
  const deployments = { construct: synthesize(app), config: synthesize(appFor(EVERYTHING)) };
  const each = (names: (deployment: Synthesized) => string[]) =>
    Object.entries(deployments).flatMap(([way, deployment]) => names(deployment).map((name) => `${way} ${name}`));
  const declared = (file: string, pattern: RegExp) => readFileSync(`dist/types/${file}.d.ts`, 'utf8').match(pattern);
  const typeNames = (file: string) => declared(file, /(?<=^export .*)\b[A-Z]\w+(?=,| }| =)/gm);
  const members = (file: string) => declared(file, /(?<=^ {4}(?<!@internal.*\n {4})readonly )\w+/gm);
  return {
    exports: [
      ...Object.keys(manifest.exports),
      ...Object.keys(manifest.bin),
      ...[...Object.keys(library), ...typeNames('cli/library')].map((name) => `. ${name}`),
      ...[...Object.keys(cdk), ...typeNames('infra/index')].map((name) => `./cdk ${name}`),
      ...members('infra/watchdog').map((name) => `SnapshotWatchdog.${name}`),
      ...members('infra/fleet').map((name) => `WatchdogFleet.${name}`),
      ...Object.keys(watchdog.alarms).map((name) => `SnapshotWatchdog.alarms.${name}`),
    ],
    alarms: each(({ ofType }) => ofType('CloudWatch::Alarm').map(({ Properties }) => Properties.AlarmName)),
    logicalIds: each(({ resources }) =>
      resources.filter(({ Type }) => /::(Table|Topic|Key|LogGroup|Alarm|Dashboard)$/.test(Type)).map(({ id }) => id),
    ),
    functionVariables: each(({ ofType }) =>
      ofType('Lambda::Function').flatMap(({ Properties }) => Object.keys(Properties.Environment?.Variables ?? {})),
    ),
  };
}

function keyPaths(value: unknown, path: string): string[] {
  if (typeof value !== 'object' || value === null) return [];
  if (Array.isArray(value)) return value.flatMap((item) => keyPaths(item, `${path}[]`));
  return Object.entries(value).flatMap(([key, child]) => [`${path}.${key}`, ...keyPaths(child, `${path}.${key}`)]);
}

async function reportedNames() {
  const { aws, cluster, scratch, shell, invoke, passDays } = await startInstallation();
  await passDays();
  const names = { jsonKeys: [], prometheus: [], performanceData: [], cloudWatch: [] };
  async function observe(job, variables = {}) {
    // Of two runs that start at the same time, the second may count as late, and then sends no alert.
    cluster.state.now += MINUTE;
    const text = await shell(job, { ...variables, ES_FORMAT: 'text' });
    const samples = (await shell(job, { ...variables, ES_FORMAT: 'prometheus' })).match(/^\w+(\{.*\})?/gm);
    names.performanceData.push(...(text.match(/'[^']+'(?==)/g) ?? []).map((label) => `${job} ${label}`));
    names.prometheus.push(...samples.map((sample) => sample.replace(/="(\\.|[^"])*"/g, '')));
    names.jsonKeys.push(...keyPaths(await shell(job, variables), job), ...keyPaths(await invoke(job, variables), job));
    names.jsonKeys.push(...aws.alerts.flatMap(({ json }) => keyPaths(json, `${job} alert`)));
    names.cloudWatch.push(
      ...aws.metrics.map(({ namespace, name, dimensions }) => `${namespace} ${name} ${Object.keys(dimensions)}`),
    );
  }
  await observe('check');
  await observe('check', { ES_HOST: (await serve(clusterAt('OK'))).url, ES_MUTE: 'no_policies' });
  await observe('audit', { ES_AUDIT_ALL: 'true', ES_AUDIT_READ_DATA: '100' });
  await observe('drill');
  scratch.fates = {};
  await observe('drill', { CLUSTER_NAME: 'other', ES_QUERY: '{"index":"a"}' });

  const body = { issues_detected: [], summary: { write: { count: 1, total_size_bytes: 1 }, read: { count: 1 } } };
  const { url } = await serve(healthyCluster(), { intercept: () => ({ status: 200, body }) });
  const analysis = await runBinary(['analyze', '--host', url, '--repo', 'backups', '--yes', '--format', 'json']);
  names.jsonKeys.push(...keyPaths(JSON.parse(analysis.stdout), 'analyze'));
  return names;
}
