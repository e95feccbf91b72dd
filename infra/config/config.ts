import type { Settings } from '../../lambda/settings/declaration.js';
import { SettingsError } from '../../lambda/settings/resolve.js';
import { isMapping } from '../../lambda/util/json.js';
import { oneLine, truncate } from '../../lambda/util/phrases.js';
import { didYouMean } from '../../lambda/util/suggest.js';
import { regionOfCredentials, requiredRegion } from '../placement.js';
import type { WatchdogFleetProps } from '../props.js';
import { whereKeyBelongs } from '../settings/misplaced-keys.js';
import { deploymentOptions, fleetOptions, OPTIONAL_JOBS, optionsOf, placementOptions } from '../settings/options.js';
import { planFleet, planWatchdog } from '../settings/plan.js';
import { type Locate, Section, type Values } from '../settings/section.js';
import type { SnapshotWatchdogProps } from '../watchdog-props.js';
import { type ConfigDocument, type Path, readDocument } from './document.js';

interface ConfiguredCluster {
  readonly name: string;
  readonly stack?: string;
  readonly props: SnapshotWatchdogProps;
}

export interface Config extends Settings<typeof deploymentOptions> {
  readonly fleet: WatchdogFleetProps;
  readonly clusters: readonly ConfiguredCluster[];
}

const SMALLEST = 'clusters: [{name: prod, host: "https://search.example.com:9200", secret: es/prod}]';
const TOP_LEVEL_KEYS = [...Object.keys({ ...deploymentOptions, ...fleetOptions }), 'defaults', 'clusters', '$schema'];
const CLUSTER_KEYS = [...Object.keys({ ...optionsOf('check'), ...placementOptions }), ...OPTIONAL_JOBS];
const TEXT_KEYS = new Set(
  [deploymentOptions, fleetOptions, optionsOf('check'), ...OPTIONAL_JOBS.map(optionsOf)]
    .flatMap((table) => Object.entries(table))
    .filter(([, option]) => option.type.schema.type === 'string')
    .map(([key]) => key),
);

/** Throws a SettingsError that names the line, for whatever the constructs would refuse. */
export function readConfig(file: string): Config {
  const document = readDocument(file, TEXT_KEYS);
  if (!isMapping(document.content)) throw new SettingsError(`${file} holds no settings. The smallest is ${SMALLEST}`);
  const top = new Section(document.content, locator(file, document, [[]]));
  top.rejectUnknownKeys(TOP_LEVEL_KEYS, whereKeyBelongs);
  const deployment = top.settings(deploymentOptions);
  requiredRegion(top, planFleet(top), deployment.region ?? regionOfCredentials());
  const defaults = top.values.defaults === null ? undefined : top.child('defaults');
  if (defaults) checkDefaults(defaults);
  const entries = top.values.clusters;
  if (!Array.isArray(entries)) throw top.error('clusters', `must be a list, as in ${SMALLEST}`);

  const names = new Set<string>();
  const clusters = entries.map((entry: unknown, index) => {
    const locate = locator(file, document, [['clusters', index], ['defaults']], labelOf(entry, index));
    if (!isMapping(entry)) throw new SettingsError(`${locate([])}: must be a mapping with name, host and secret`);
    const section = new Section(withDefaults(entry, defaults?.values ?? {}), locate);
    const cluster = readCluster(section, locate, deployment.stacks);
    if (names.has(cluster.name)) throw section.error('name', 'is already that of another cluster; rename one');
    names.add(cluster.name);
    return cluster;
  });
  const fleet = Object.fromEntries(Object.entries(top.values).filter(([key]) => Object.hasOwn(fleetOptions, key)));
  return { ...deployment, fleet, clusters };
}

function readCluster(section: Section, locate: Locate, stacks: readonly string[]): ConfiguredCluster {
  section.rejectUnknownKeys(CLUSTER_KEYS, whereKeyBelongs);
  const { stack } = section.settings(placementOptions);
  if (stack !== undefined && !stacks.includes(stack)) {
    throw section.error('stack', `is not listed under "stacks" at the top level.${didYouMean(stack, stacks)}`);
  }
  const { stack: _, ...props } = section.values;
  const { name } = planWatchdog(new Section(props, locate)).check;
  return { name, stack, props: props as SnapshotWatchdogProps };
}

/** A slip must not go unseen just because every cluster happens to override it. */
function checkDefaults(defaults: Section): void {
  if ('name' in defaults.values) throw defaults.error('name', 'cannot be shared; each cluster has its own');
  defaults.rejectUnknownKeys(CLUSTER_KEYS, whereKeyBelongs);
  defaults.settings(optionsOf('check'));
  for (const job of OPTIONAL_JOBS) {
    const section = defaults.child(job);
    section?.rejectUnknownKeys(Object.keys(optionsOf(job)), whereKeyBelongs);
    section?.settings(optionsOf(job));
  }
}

/** A cluster's value replaces the default, lists included. The sections of jobs are merged key by key. */
function withDefaults(cluster: Values, defaults: Values): Values {
  const sections = OPTIONAL_JOBS.flatMap((job) => {
    const [own, shared] = [cluster[job], defaults[job]];
    return isMapping(own) && isMapping(shared) ? [[job, { ...shared, ...own }]] : [];
  });
  return { ...defaults, ...cluster, ...Object.fromEntries(sections) };
}

/** Finds a value under the first root that has it. For a missing one, it settles for the nearest parent. */
function locator(file: string, document: ConfigDocument, roots: readonly Path[], label = ''): Locate {
  const lineOf = (path: readonly string[]): number | undefined =>
    roots.map((root) => document.lineOf([...root, ...path])).find((line) => line !== undefined) ??
    (path.length > 0 ? lineOf(path.slice(0, -1)) : undefined);
  return (path) => `${[file, lineOf(path)].filter(Boolean).join(':')}${label}`;
}

function labelOf(entry: unknown, index: number): string {
  const name = isMapping(entry) && typeof entry.name === 'string' && truncate(oneLine(entry.name), 60);
  return name ? `, cluster "${name}"` : `, cluster ${index + 1}`;
}
