// The requests that bring a cluster back. They are printed for a person to send, and never sent from here.

import type { PrintedRequest } from '../../report/report.js';
import { encodePath } from '../connection/encode.js';
import type { Registration } from '../registration.js';

export const SECURITY_INDEX = '.opendistro_security';
export const ISM_INDEX = '.opendistro-ism-config';

/** A restored index has this before its name where it cannot have its own. */
export const RECOVERED_PREFIX = 'recovered-';

export const ANY_INDEX_PLACEMENT = 'index.routing.allocation.*';
const TIER_PREFERENCE = 'index.routing.allocation.include._tier_preference';
const CLUSTER_PLACEMENT =
  /^cluster\.routing\.allocation\.((awareness|require|include|exclude)\.|(enable|total_shards_per_node)$)/;
const CLUSTER_BLOCKS = /^cluster\.blocks\./;
/** No alias can be added to an index that has one of these. */
const METADATA_BLOCKS = ['index.blocks.read_only', 'index.blocks.read_only_allow_delete', 'index.blocks.metadata'];
/** For where the global state could not be decoded. */
const ANY_CLUSTER_PLACEMENT = [
  'awareness.*',
  'require.*',
  'include.*',
  'exclude.*',
  'enable',
  'total_shards_per_node',
].map((rest) => `cluster.routing.allocation.${rest}`);

export interface RestoreSource {
  readonly repository: string;
  readonly snapshot: string;
  /** A server that does not know feature states refuses to be told to leave them out. */
  readonly knowsFeatureStates: boolean;
}

export interface Treatment {
  readonly ignoredSettings: readonly string[];
  readonly withAliases: boolean;
  readonly isRenamed: boolean;
}

export function registerReadOnly(name: string, { type, settings }: Registration): PrintedRequest {
  return {
    method: 'PUT',
    path: encodePath(['_snapshot', name]),
    body: { type, settings: { ...settings, readonly: true } },
  };
}

function restore({ repository, snapshot, knowsFeatureStates }: RestoreSource, body: object): PrintedRequest {
  return {
    method: 'POST',
    path: `${encodePath(['_snapshot', repository, snapshot, '_restore'])}?wait_for_completion=true`,
    body: {
      indices: '-*',
      include_global_state: false,
      ...(knowsFeatureStates && { feature_states: ['none'] }),
      ...body,
    },
  };
}

export function restoreGlobalState(source: RestoreSource): PrintedRequest {
  return restore(source, { include_global_state: true });
}

export function restoreFeatures(
  source: RestoreSource,
  features: readonly string[],
  ignoredSettings: readonly string[],
): PrintedRequest {
  return restore(source, { feature_states: features, ...ignoring(ignoredSettings) });
}

/** `names` are indices and data streams. */
export function restoreIndices(source: RestoreSource, names: readonly string[], treatment: Treatment): PrintedRequest {
  const { ignoredSettings, withAliases, isRenamed } = treatment;
  return restore(source, {
    indices: names,
    ...(!withAliases && { include_aliases: false }),
    ...(isRenamed && { rename_pattern: '(?s)(.+)', rename_replacement: `${RECOVERED_PREFIX}$1` }),
    // A lifecycle policy would expect the old name, and a backing index is hidden.
    ...ignoring([...ignoredSettings, ...(isRenamed ? ['index.hidden', 'index.lifecycle.name'] : [])]),
  });
}

function ignoring(settings: readonly string[]): object {
  return settings.length > 0 ? { ignore_index_settings: settings } : {};
}

/** The settings that tie an index to the old nodes. Every cluster has a hot and a content tier, so those may stay. */
export function placementSettingsOf(settings: Readonly<Record<string, unknown>>, isMounted: boolean): string[] {
  const staysOnItsTier = isMounted || /data_(hot|content)/.test(String(settings[TIER_PREFERENCE]));
  return Object.keys(settings).filter(
    (key) => key.startsWith('index.routing.allocation.') && !(key === TIER_PREFERENCE && staysOnItsTier),
  );
}

/** Undefined if none of the restored persistent `settings` ties shards to the old nodes or blocks the cluster. */
export function resetObstacles(settings: readonly string[] | undefined): PrintedRequest | undefined {
  const keys =
    settings?.filter((key) => CLUSTER_PLACEMENT.test(key) || CLUSTER_BLOCKS.test(key)) ?? ANY_CLUSTER_PLACEMENT;
  return keys.length > 0 ? putSettings(Object.fromEntries(keys.map((key) => [key, null]))) : undefined;
}

function putSettings(persistent: object): PrintedRequest {
  return { method: 'PUT', path: '/_cluster/settings', body: { persistent } };
}

export const STOP_ILM: PrintedRequest = { method: 'POST', path: '/_ilm/stop' };
export const STOP_SLM: PrintedRequest = { method: 'POST', path: '/_slm/stop' };
export const STOP_ISM = putSettings({ 'plugins.index_state_management.enabled': false });

export function metadataBlocksOf(settings: Readonly<Record<string, unknown>>): string[] {
  return METADATA_BLOCKS.filter((key) => settings[key] === 'true');
}

export function setBlocks(index: string, blocks: readonly string[]): PrintedRequest {
  return {
    method: 'PUT',
    path: encodePath([index, '_settings']),
    body: Object.fromEntries(blocks.map((key) => [key, true])),
  };
}

export function addAliases(aliases: readonly object[]): PrintedRequest {
  return { method: 'POST', path: '/_aliases', body: { actions: aliases.map((add) => ({ add })) } };
}

export const AWAIT_HEALTH: PrintedRequest = {
  method: 'GET',
  path: '/_cluster/health?wait_for_status=yellow&timeout=25s',
};
export const LIST_INDICES: PrintedRequest = {
  method: 'GET',
  path: '/_cat/indices?v=true&s=health:desc,index&h=health,index,docs.count,pri.store.size&expand_wildcards=all',
};
export const LIST_NAMES: PrintedRequest = { method: 'GET', path: '/_resolve/index/*?filter_path=aliases,data_streams' };
