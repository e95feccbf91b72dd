import { idFor, policySnapshot } from './names.js';
import { recordRun } from './policy-runs.js';
import type { ClusterState, Index, Policy, Repository, Snapshot } from './state.js';
import { wildcards } from './wildcard.js';

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** No repository, policy or index. The default is Elasticsearch 8.19 at the present time. */
export function emptyCluster(overrides: Partial<ClusterState> = {}): ClusterState {
  return {
    now: Date.now(),
    product: 'elasticsearch',
    version: overrides.product === 'opensearch' ? '2.19.6' : '8.19.21',
    health: 'green',
    policyPlugin: 'installed',
    slmMode: 'RUNNING',
    repositories: [],
    policies: [],
    indices: [],
    ...overrides,
  };
}

/** Index `orders`, repository `backups`, and the daily policy `nightly`, whose last of seven runs began 3 hours ago. */
export function healthyCluster(options: Partial<ClusterState> & { policy?: PolicyOptions } = {}): ClusterState {
  const { policy, ...overrides } = options;
  const state = emptyCluster(overrides);
  if (!overrides.indices) addIndex(state, { name: 'orders' });
  if (!overrides.repositories) addRepository(state, { name: policy?.repository ?? 'backups' });
  if (!overrides.policies) addPolicy(state, policy);
  return state;
}

export function addIndex(state: ClusterState, options: Partial<Index> & { name: string }): Index {
  const index = { createdAt: state.now - 400 * DAY, ...options };
  state.indices.push(index);
  return index;
}

export function addRepository(state: ClusterState, options: Partial<Repository> = {}): Repository {
  const { name = 'backups' } = options;
  const settings = { location: `/mnt/snapshots/${name}` };
  const repository: Repository = { name, type: 'fs', settings, storage: 'healthy', snapshots: [], ...options };
  state.repositories.push(repository);
  return repository;
}

export interface PolicyOptions extends Partial<Policy> {
  /** How many successful runs it has behind it. The default is 7. */
  runs?: number;
  /** The gap between them. Unless given, the schedule fits it: a day, a week, or a divisor of an hour or a day. */
  every?: number;
  /** How long ago the last of them started. The default is 3 hours, or half of `every` if that is less. */
  lastRunAgo?: number;
  /** What each of those snapshots differs in from the default. */
  snapshot?: SnapshotOptions;
}

/** Adds a policy, by default to the first repository, with the snapshots of its past runs. */
export function addPolicy(state: ClusterState, options: PolicyOptions = {}): Policy {
  const { runs = 7, every = DAY, lastRunAgo = Math.min(3 * HOUR, every / 2), snapshot, ...overrides } = options;
  const policy: Policy = {
    name: 'nightly',
    repository: state.repositories[0]?.name ?? 'backups',
    schedule: scheduleThrough(state, state.now - lastRunAgo, every),
    retention: { expire_after: `${Math.max(30, Math.ceil((runs * every) / DAY) + 1)}d`, min_count: 5 },
    modifiedAt: state.now - lastRunAgo - runs * every - MINUTE,
    stats: { taken: 0, failed: 0, deleted: 0 },
    enabled: true,
    timezone: 'UTC',
    ...overrides,
  };
  state.policies.push(policy);
  const contents = contentsOf(state, policy.config);
  for (let run = runs - 1; run >= 0; run--) {
    store(state, contents, { policy, ago: lastRunAgo + run * every, ...snapshot });
  }
  return Object.assign(policy, overrides);
}

export interface SnapshotOptions extends Partial<Snapshot> {
  /** How long ago it started. The default is 3 hours. */
  ago?: number;
  /** The policy that took it, which gives it its name, metadata, contents and repository, and records the run. */
  policy?: Policy | string;
  /** The default is the policy's, or else the first. */
  repository?: string;
}

export function addSnapshot(state: ClusterState, options: SnapshotOptions = {}): Snapshot {
  const { policy: wanted } = options;
  const policy = typeof wanted === 'string' ? named(state.policies, wanted) : wanted;
  return store(state, contentsOf(state, policy?.config), { ...options, policy });
}

/** The repository, policy, snapshot or index of that name. */
export function named<T extends { name: string }>(items: T[], name: string): T {
  const found = items.find((item) => item.name === name);
  if (!found) throw new Error(`The simulated cluster has nothing called ${name}.`);
  return found;
}

type Contents = Pick<Snapshot, 'indices' | 'dataStreams' | 'includeGlobalState' | 'featureStates'>;

function store(state: ClusterState, contents: Contents, options: SnapshotOptions): Snapshot {
  const { ago = 3 * HOUR, policy: owner, repository: given, ...overrides } = options;
  const policy = owner as Policy | undefined;
  const repository = named(state.repositories, given ?? policy?.repository ?? state.repositories[0]?.name ?? '');
  const startedAt = overrides.startedAt ?? Math.round(state.now - ago);
  const manualName = () => `manual-${idFor(`${startedAt}/${repository.snapshots.length}`).slice(0, 8).toLowerCase()}`;
  // The spreads come last: V8 is several times slower at building an object that has fields after one.
  const snapshot: Snapshot = {
    uuid: idFor(`${repository.name}/${repository.snapshots.length}/${startedAt}`),
    state: overrides.failures?.length ? 'PARTIAL' : 'SUCCESS',
    startedAt,
    durationMs: Math.min(MINUTE, Math.max(0, state.now - startedAt)),
    failures: overrides.state === 'PARTIAL' ? [{ index: (overrides.indices ?? contents.indices)[0] ?? 'orders' }] : [],
    shardsPerIndex: 1,
    ...(policy ? policySnapshot(state.product, policy, startedAt) : { name: overrides.name ?? manualName() }),
    ...contents,
    ...overrides,
  };
  repository.snapshots.push(snapshot);
  if (policy) recordRun(policy, snapshot);
  return snapshot;
}

/** What a snapshot with this configuration would hold of the indices that the cluster has now. */
function contentsOf(state: ClusterState, config: Policy['config'] = {}): Contents {
  const isWanted = wildcards([config.indices ?? '*'].flat().join(',').split(','));
  const includeGlobalState = String(config.include_global_state) !== 'false';
  const features = config.feature_states as string[] | undefined;
  const keepsClosed = state.product === 'elasticsearch' && !state.version.startsWith('7.');
  const held = state.indices.filter(({ name, closed, dataStream, feature }) => {
    if (feature) return features?.length ? features.includes(feature) : includeGlobalState;
    return (keepsClosed || !closed) && isWanted(dataStream ?? name);
  });
  const featureStates: Contents['featureStates'] = {};
  for (const { feature, name } of held) if (feature) featureStates[feature] = [...(featureStates[feature] ?? []), name];
  const dataStreams = [...new Set(held.flatMap((index) => index.dataStream ?? []))];
  return { indices: held.map((index) => index.name), dataStreams, includeGlobalState, featureStates };
}

/** A schedule in the product's grammar that fires in the minute of `time`, and at that gap before and after. */
function scheduleThrough({ product }: ClusterState, time: number, every: number): string {
  const date = new Date(time);
  const stepped = (value: number, unit: number, last: number): string =>
    every === unit ? '*' : `${value % (every / unit)}-${last}/${every / unit}`;
  const minute = every < HOUR ? stepped(date.getUTCMinutes(), MINUTE, 59) : date.getUTCMinutes();
  const hour = every < HOUR ? '*' : every < DAY ? stepped(date.getUTCHours(), HOUR, 23) : date.getUTCHours();
  const weekday = every === 7 * DAY ? date.toUTCString().slice(0, 3).toUpperCase() : undefined;
  if (product === 'opensearch') return `${minute} ${hour} * * ${weekday ?? '*'}`;
  return `0 ${minute} ${hour} ${weekday ? `? * ${weekday}` : '* * ?'}`;
}
