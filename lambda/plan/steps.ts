import type { Registration } from '../cluster/registration.js';
import * as runbook from '../cluster/restore/runbook.js';
import type { PrintedRequest, Script } from '../report/report.js';
import { type Group, groupBy } from '../util/group-by.js';
import { count } from '../util/phrases.js';
import { metadataOf, type Restore } from './arrange.js';
import type { PlanFacts } from './gather.js';

type Step = Script['steps'][number];

export interface NewRepository {
  readonly repository: string;
  readonly registration: Registration;
}

/** The order matters: each step's purpose says why it stands where it does. */
export function stepsFor(
  restores: readonly Restore[],
  facts: PlanFacts,
  { repository, registration }: NewRepository,
): Step[] {
  if (restores.length === 0) return [];
  const state = restores.find(({ item }) => item.kind === 'global state');
  const features = restores.filter(({ item }) => item.kind === 'feature state');
  const data = restores.filter(({ item }) => !item.kind.endsWith('state'));
  const hasSecurityPlugin = facts.holdings.uuidsOf(runbook.SECURITY_INDEX).length > 0;
  const steps: [string, (PrintedRequest | undefined)[]][] = [
    [
      'Register the repository read-only, because two clusters that write to one repository corrupt it.',
      namesNeeded(repository, restores, facts).map((name) => runbook.registerReadOnly(name, registration)),
    ],
    [
      `Restore the global state, which replaces this cluster's templates, pipelines, lifecycle policies and persistent settings.${hasSecurityPlugin ? " OpenSearch's security plugin allows this only with the admin certificate." : ''}`,
      [state && runbook.restoreGlobalState(sourceOf(state, repository))],
    ],
    [
      "Drop the old cluster's allocation rules and blocks, which came back with it and would keep shards off the new nodes.",
      [state && runbook.resetObstacles(state.source.contents.state?.settings)],
    ],
    [
      'Hold back the policies, which would delete restored indices and old snapshots for their age. Restoring the global state can start them, so this comes after it.',
      holdBack(restores, state),
    ],
    ...[
      ...groupBy(
        data.filter((restore) => !isOwn(restore)),
        ({ source }) => source.snapshot,
      ),
    ].map(([{ name }, group]): [string, PrintedRequest[]] => [
      `Restore ${describeKinds(group)} from ${name}. The reply is 200 even when shards fail, so see that shards.failed is 0. If it times out, the restore goes on.`,
      [...groupBy(group, treatmentKey).values()].map((alike) => restoreRequest(alike, repository)),
    ]),
    [
      "Restore the product's own indices, one by one. If a request is refused because this cluster has made that one for itself, delete it and send the request again, or do without.",
      data.filter(isOwn).map((restore) => restoreRequest([restore], repository)),
    ],
    [
      'Give older indices those of their aliases that do not clash with newer ones, and then any block that would have been in the way.',
      [aliasRequest(data), ...data.map(blockRequest)],
    ],
    [
      'Restore the feature states. They replace the users, roles and API keys, so from here on use a login of the old cluster, or a file-based user.',
      [...groupBy(features, ({ source }) => source.snapshot).values()].map((group) =>
        runbook.restoreFeatures(sourceOf(group[0], repository), namesOf(group), placementSettings(group)),
      ),
    ],
    [
      'Confirm it: the status must not be red, and every index and data stream named above must be listed. Look over the aliases too.',
      [runbook.AWAIT_HEALTH, runbook.LIST_INDICES, runbook.LIST_NAMES],
    ],
  ];
  return steps
    .map(([purpose, requests]) => ({ purpose, requests: requests.filter((request) => request !== undefined) }))
    .filter(({ requests }) => requests.length > 0);
}

/** OpenSearch finds a mounted index's data by the name that the repository had. */
function namesNeeded(repository: string, restores: readonly Restore[], { mounts }: PlanFacts): string[] {
  const restored = new Set(restores.flatMap(({ source }) => [...source.parts.values()]));
  const pointers = mounts.flatMap(
    ({ part, source }) => (source && restored.has(part) && part.metadata?.mountedFrom) || [],
  );
  return [...new Set([repository, ...pointers.flatMap((from) => (from.repositoryUuid ? [] : from.repository))])];
}

/** Only what the backup shows to be in use, since a server without the plugin refuses the request. */
function holdBack(restores: readonly Restore[], state: Restore | undefined): PrintedRequest[] {
  const { hasIlmPolicies, hasSlmPolicies } = state?.source.contents.state ?? {};
  const isManaged = restores.flatMap(metadataOf).some(({ settings }) => settings['index.lifecycle.name']);
  return [
    ...(hasIlmPolicies || isManaged ? [runbook.STOP_ILM] : []),
    ...(hasSlmPolicies ? [runbook.STOP_SLM] : []),
    ...(restores.some(({ item }) => item.name === runbook.ISM_INDEX) ? [runbook.STOP_ISM] : []),
  ];
}

/** A new cluster may have made one of that name already, and one clash fails a whole request. */
function isOwn({ item: { kind, name }, source }: Restore): boolean {
  return kind !== 'backing index' && (name.startsWith('.') || source.contents.dataStreams.get(name)?.isHidden === true);
}

/** A mounted index keeps its tier, and needs a licence or a search node, whose lack must not fail the others. */
function treatmentKey(restore: Restore): string {
  return String([
    restore.isRenamed,
    restore.aliases === undefined,
    blocksInTheWay(restore),
    metadataOf(restore).some(({ mounted }) => mounted),
  ]);
}

function restoreRequest(alike: Group<Restore>, repository: string): PrintedRequest {
  const [first] = alike;
  const treatment = {
    isRenamed: first.isRenamed,
    withAliases: first.aliases === undefined,
    ignoredSettings: [...placementSettings(alike), ...new Set(alike.flatMap(blocksInTheWay))],
  };
  return runbook.restoreIndices(sourceOf(first, repository), namesOf(alike), treatment);
}

function aliasRequest(restores: readonly Restore[]): PrintedRequest | undefined {
  const aliases = restores.flatMap(({ item, aliases: own = [] }) =>
    own.map(([alias, definition]) => ({ ...definition, index: item.name, alias })),
  );
  return aliases.length > 0 ? runbook.addAliases(aliases) : undefined;
}

function blocksInTheWay(restore: Restore): string[] {
  return restore.aliases?.length
    ? metadataOf(restore).flatMap(({ settings }) => runbook.metadataBlocksOf(settings))
    : [];
}

function blockRequest(restore: Restore): PrintedRequest | undefined {
  const blocks = blocksInTheWay(restore);
  return blocks.length > 0 ? runbook.setBlocks(restore.item.name, blocks) : undefined;
}

/** Where an index's metadata could not be read, all that it may have. */
function placementSettings(restores: readonly Restore[]): string[] {
  if (restores.some(({ source }) => source.doubt)) return [runbook.ANY_INDEX_PLACEMENT];
  return [
    ...new Set(
      restores.flatMap(metadataOf).flatMap(({ settings, mounted }) => runbook.placementSettingsOf(settings, mounted)),
    ),
  ].sort();
}

function sourceOf({ source }: Restore, repository: string): runbook.RestoreSource {
  return { repository, snapshot: source.snapshot.name, knowsFeatureStates: source.contents.features !== undefined };
}

function namesOf(restores: readonly Restore[]): string[] {
  return restores.map(({ item }) => item.name);
}

/** As in "3 indices and 1 data stream". */
export function describeKinds(restores: readonly Restore[]): string {
  const amount = (...kinds: string[]): number => restores.filter(({ item }) => kinds.includes(item.kind)).length;
  const [indices, streams, features] = [
    amount('index', 'backing index'),
    amount('data stream'),
    amount('feature state'),
  ];
  const phrases = [
    indices > 0 && count(indices, 'index', 'indices'),
    streams > 0 && count(streams, 'data stream'),
    features > 0 && count(features, 'feature state'),
    amount('global state') > 0 && 'the global state',
  ].filter(Boolean);
  return [phrases.slice(0, -1).join(', '), phrases.at(-1)].filter(Boolean).join(' and ');
}
