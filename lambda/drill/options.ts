import type { Registration } from '../cluster/registration.js';
import { connectionOptions } from '../settings/connection-options.js';
import { type OptionTable, withVariables } from '../settings/declaration.js';
import { type JobSettings, resolveJobSettings, SettingsError, type Source } from '../settings/resolve.js';
import {
  age,
  byteSize,
  hostUrl,
  indexPattern,
  text,
  timeLimit,
  toggle,
  type ValueType,
  wholeNumber,
} from '../settings/values.js';
import { verdictOptions } from '../settings/verdict-options.js';
import { isMapping, parseJson } from '../util/json.js';
import { DRILL_FINDING_IDS } from './finding-ids.js';
import { queryValue } from './query.js';

const registration: ValueType<Registration> = {
  ...text('JSON'),
  parse(value) {
    const body = parseJson(value);
    if (isMapping(body) && typeof body.type === 'string' && isMapping(body.settings))
      return { type: body.type, settings: body.settings };
    throw new Error('must be JSON with the "type" and "settings" of the repository');
  },
};

const { host, cloudId, timeout, ...accessOptions } = connectionOptions;

/** The check's flags under variables of their own, so that no address or credential of the source is picked up. */
const targetOptions = {
  target: {
    type: hostUrl,
    help: 'The scratch cluster to restore into. Several addresses are tried in turn.',
    repeatable: true,
    sensitive: true,
  },
  targetCloudId: { type: text('ID'), help: "The scratch cluster's Elastic Cloud ID, in place of a URL." },
  ...withVariables('ES_TARGET', accessOptions),
  timeout: { ...timeout, help: 'The time limit for one request.', default: '60' },
} as const satisfies OptionTable;

export const drillOptions = {
  ...targetOptions,
  repo: { type: text('NAME'), help: 'The repository, by the name that the target has for it. Required.' },
  register: {
    type: registration,
    help: 'Register the repository, read-only, on a target that has none: {"type":"s3","settings":{"bucket":"backups"}}.',
    variable: 'ES_TARGET_REGISTER',
    shellOnly: true,
    sensitive: true,
  },
  waitForTarget: {
    type: timeLimit,
    help: 'Wait this long for a target that is still starting.',
    whenUnset: 'it must be up',
    shellOnly: true,
  },
  targetExitFile: {
    type: text('FILE'),
    help: "Stop waiting once this file appears, and report its text as the target's last errors.",
    shellOnly: true,
  },
  slmPolicy: { type: text('NAME'), help: "Drill only this policy's snapshots.", whenUnset: 'any' },
  snapshot: {
    type: text('NAME'),
    help: 'Drill this snapshot.',
    whenUnset: 'the newest good one of each index',
    shellOnly: true,
  },
  index: {
    type: indexPattern,
    help: 'Restore every index or data stream that matches, whatever its size.',
    whenUnset: 'a rotating sample',
    repeatable: true,
  },
  all: {
    type: toggle,
    help: 'Draw the sample from every index in the repository, not only from those of the current backups.',
    default: 'false',
    variable: 'ES_DRILL_ALL',
  },
  maxSize: { type: byteSize, help: 'The most data in a sample.', default: '5gb' },
  maxIndices: { type: wholeNumber(1, 100), help: 'The most indices in a sample.', default: '5' },
  query: {
    type: queryValue,
    help: 'A search that the copy must answer: {"index":"orders","query":"status:paid","minHits":100}.',
    repeatable: true,
  },
  queryFile: { type: text('FILE'), help: 'A list of such searches, as YAML or JSON.', shellOnly: true },
  allowWritableRepo: {
    type: toggle,
    help: 'Restore into a cluster that can write to the repository, which is usually the source itself.',
    default: 'false',
  },
  rto: {
    type: age,
    help: 'WARNING when a full restore is estimated to take longer. A bare number is hours.',
    whenUnset: 'not judged',
  },
  giveUpAfter: { type: age, help: 'The time limit for one drill. A bare number is hours.', default: '6h' },
  every: { type: age, help: 'How often the scheduled function drills.', default: '7d' },
  dryRun: { type: toggle, help: 'Show the plan and change nothing.', default: 'false', shellOnly: true },
  ...verdictOptions(DRILL_FINDING_IDS),
} as const satisfies OptionTable;

export type DrillSettings = JobSettings<typeof drillOptions> & { readonly repo: string };

export function resolveDrillSettings(...sources: Source[]): DrillSettings {
  const settings = resolveJobSettings(drillOptions, sources);
  const nameOf = (key: keyof typeof drillOptions): string => sources[0]?.nameOf(key, drillOptions[key]) ?? key;
  const { repo, target, targetCloudId } = settings;
  if (target.length === 0 && targetCloudId === undefined) {
    throw new SettingsError(`${nameOf('target')} is required: the scratch cluster to restore into`);
  }
  if (target.length > 0 && targetCloudId !== undefined) {
    throw new SettingsError(`give ${nameOf('target')} or ${nameOf('targetCloudId')}, not both`);
  }
  if (repo === undefined) throw new SettingsError(`${nameOf('repo')} is required: the repository to restore from`);
  if (/[,*]|^_all$/.test(repo)) throw new SettingsError(`${nameOf('repo')} must name one repository`);
  if (settings.snapshot !== undefined && settings.slmPolicy !== undefined) {
    throw new SettingsError(`give ${nameOf('snapshot')} or ${nameOf('slmPolicy')}, not both`);
  }
  if (/[,*]|^_/.test(settings.snapshot ?? '')) throw new SettingsError(`${nameOf('snapshot')} must name one snapshot`);
  if (settings.register && settings.dryRun) {
    throw new SettingsError(`${nameOf('dryRun')} changes nothing, so it cannot be combined with ${nameOf('register')}`);
  }
  if (settings.targetExitFile && !settings.waitForTarget) {
    throw new SettingsError(`${nameOf('targetExitFile')} needs ${nameOf('waitForTarget')}`);
  }
  for (const key of ['giveUpAfter', 'every', 'maxSize', 'rto'] as const) {
    if (settings[key] === 0) throw new SettingsError(`${nameOf(key)} must be more than zero`);
  }
  return { ...settings, repo };
}
