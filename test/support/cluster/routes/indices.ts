import { isElasticsearch, masterTimeoutParameters } from '../dialect.js';
import { idFor } from '../names.js';
import { apiError, type Refusal } from '../reply.js';
import { type Call, flag, type Route } from '../route.js';
import type { ClusterState, Index } from '../state.js';
import { wildcards } from '../wildcard.js';

const WILDCARD_PARAMETERS = ['expand_wildcards', 'ignore_unavailable', 'allow_no_indices'];

export const indexRoutes: Route[] = [
  {
    method: 'GET',
    path: /^\/_resolve\/index\/([^/]+)$/,
    action: 'indices:admin/resolve/index',
    parameters: () => WILDCARD_PARAMETERS,
    handle: resolveIndices,
  },
  {
    method: 'GET',
    path: /^(?:\/([^/]+))?\/_settings(?:\/([^/]+))?$/,
    action: 'indices:monitor/settings/get',
    parameters: (state) => [...WILDCARD_PARAMETERS, ...masterTimeoutParameters(state), 'flat_settings', 'local'],
    handle: indexSettings,
  },
];

export function indexNotFound(name: string, resourceType = 'index_or_alias'): Refusal {
  const resource = { 'resource.type': resourceType, 'resource.id': name, index_uuid: '_na_', index: name };
  return apiError(404, { type: 'index_not_found_exception', reason: `no such index [${name}]`, ...resource });
}

function resolveIndices(call: Call): object {
  const { byName, byStream } = matchers(call);
  const indices = permitted(call).toSorted((a, b) => (a.name < b.name ? -1 : 1));
  const streams = new Map<string, string[]>();
  for (const { name, dataStream = '' } of permitted(call).filter(byStream)) {
    if (!streams.get(dataStream)?.push(name)) streams.set(dataStream, [name]);
  }
  return {
    indices: indices.filter(byName).map((index) => ({
      name: index.name,
      aliases: index.aliases,
      attributes: attributesOf(call.state, index),
      data_stream: index.dataStream,
    })),
    aliases: [...new Set(indices.flatMap(({ aliases = [] }) => aliases))]
      .filter(wildcards(call.parts[0].split(',')))
      .map((name) => ({
        name,
        indices: indices.filter(({ aliases }) => aliases?.includes(name)).map((index) => index.name),
      })),
    data_streams: [...streams].map(([name, backing]) => ({
      name,
      backing_indices: backing,
      timestamp_field: '@timestamp',
    })),
  };
}

function attributesOf(state: ClusterState, index: Index): string[] {
  const isSystem = index.feature && isElasticsearch(state, '8.0');
  return [
    index.closed ? 'closed' : 'open',
    ...(isHidden(index) ? ['hidden'] : []),
    ...(isSystem ? ['system'] : []),
  ].sort();
}

function indexSettings(call: Call): object {
  const [expression = '', names] = call.parts;
  for (const name of expression.split(',').filter((pattern) => /^[^-_*][^*]*$/.test(pattern))) {
    const exists = call.state.indices.some((index) => index.name === name || index.dataStream === name);
    if (!exists && !flag(call.query, 'ignore_unavailable')) throw indexNotFound(name);
  }
  const { byName, byStream } = matchers(call);
  const isWanted = wildcards((names || '*').split(','));
  const shape = flag(call.query, 'flat_settings') ? Object.fromEntries : nest;
  const entries = permitted(call)
    .filter((index) => byName(index) || (byStream(index) && isExpanded(call, index)))
    .flatMap((index) => {
      const settings = Object.entries(settingsOf(call.state, index)).filter(([name]) => isWanted(name));
      return settings.length > 0 ? [[index.name, { settings: shape(settings) }]] : [];
    });
  return Object.fromEntries(entries);
}

/** An index is reached by its own name, or through its data stream, which is not hidden as the index is. */
function matchers(call: Call): Record<'byName' | 'byStream', (index: Index) => boolean> {
  const patterns = (call.parts[0] || '*').split(',');
  const matches = wildcards(patterns);
  const showsHidden = expands(call, 'hidden');
  return {
    byName: (index) =>
      patterns.includes(index.name) ||
      (matches(index.name) && isExpanded(call, index) && (showsHidden || !isHidden(index))),
    byStream: ({ dataStream, hidden }) => dataStream !== undefined && matches(dataStream) && (showsHidden || !hidden),
  };
}

function isExpanded(call: Call, index: Index): boolean {
  return expands(call, index.closed ? 'closed' : 'open');
}

function expands({ query: { expand_wildcards: kinds = 'open' } }: Call, kind: string): boolean {
  return kinds.includes(kind) || kinds.includes('all');
}

/** Wildcards silently leave out what the role does not name, and system indices. */
function permitted({ state, account }: Call): Index[] {
  if (!account?.role?.indices) return state.indices;
  const mayView = wildcards(account.role.indices.flatMap((grant) => grant.names));
  return state.indices.filter(
    (index) => !index.feature && (mayView(index.name) || mayView(index.dataStream ?? index.name)),
  );
}

function isHidden(index: Index): boolean {
  return Boolean(index.hidden || index.dataStream || index.feature);
}

function settingsOf(state: ClusterState, index: Index): Record<string, string> {
  return {
    'index.creation_date': String(index.createdAt),
    'index.number_of_shards': '1',
    'index.number_of_replicas': '0',
    'index.provided_name': index.name,
    'index.uuid': idFor(index.name),
    ...(isHidden(index) && { 'index.hidden': 'true' }),
    ...(index.closed && { 'index.verified_before_close': 'true' }),
    ...(index.mounted && mountSettings(state, index.mounted)),
    ...index.settings,
  };
}

function mountSettings(state: ClusterState, { repository, snapshot, uuid }: Index['mounted']): Record<string, string> {
  if (!isElasticsearch(state)) {
    return {
      'index.store.type': 'remote_snapshot',
      'index.searchable_snapshot.repository': repository,
      'index.searchable_snapshot.snapshot_id.name': snapshot,
      'index.searchable_snapshot.snapshot_id.uuid': uuid,
    };
  }
  return {
    'index.store.type': 'snapshot',
    'index.blocks.write': 'true',
    'index.store.snapshot.repository_name': repository,
    'index.store.snapshot.repository_uuid': idFor(repository),
    'index.store.snapshot.snapshot_name': snapshot,
    'index.store.snapshot.snapshot_uuid': uuid,
  };
}

function nest(settings: [string, string][]): object {
  const root: Record<string, unknown> = {};
  for (const [name, value] of settings) {
    const steps = name.split('.');
    let parent = root;
    for (const step of steps.slice(0, -1)) {
      parent[step] ??= {};
      parent = parent[step] as typeof root;
    }
    parent[steps.at(-1) ?? ''] = value;
  }
  return root;
}
