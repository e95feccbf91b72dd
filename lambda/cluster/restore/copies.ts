import * as v from 'valibot';
import { chunks } from '../../util/group-by.js';
import type { Connection, Failure, Outcome } from '../connection/connection.js';

/** Every copy's name starts with this, so that a role can be limited to them. */
export const COPY_PREFIX = 'es-snapshot-drill-';

/**
 * A restore can set nothing on an index but its settings, and archives those it does not know. An allocation filter
 * takes any text, and one on an attribute that no node has changes nothing. So the mark is born with the index.
 */
const MARK_SETTING = 'index.routing.allocation.exclude.es_snapshot_drill';

const SETTINGS_LEFT_BEHIND = [
  // A lifecycle policy would go by the original's age, and move or delete the copy or its snapshot.
  'index.lifecycle.*',
  'index.plugins.index_state_management.*',
  'index.opendistro.index_state_management.*',
  // The target need not have the source's nodes and tiers.
  'index.routing.allocation.*',
  // A block would keep us from counting or deleting, and searches skip frozen indices.
  'index.blocks.*',
  'index.frozen',
  'index.search.throttled',
];

const COPY_SETTINGS = {
  // Out of reach of wildcard searches, and of the patterns by which OpenSearch attaches state policies.
  'index.hidden': true,
  'index.number_of_replicas': 0,
  'index.auto_expand_replicas': 'false',
  // A shard that moves loses the record of its restore, which we time it by.
  'index.routing.rebalance.enable': 'none',
};

/** Keeps a request line far below the server's limit of 4,096 bytes. */
const NAMES_PER_REQUEST = 50;

export interface PrefixedIndex {
  readonly name: string;
  readonly mark: string | undefined;
  /** From a source-only repository: it has the documents, but no index of their fields. */
  readonly isSourceOnly?: boolean;
}

const settingsShape = v.record(v.string(), v.object({ settings: v.record(v.string(), v.unknown()) }));

/** Every index that has our prefix, open, closed or hidden, and those behind an alias that has it. */
export async function listPrefixedIndices(connection: Connection): Promise<Outcome<PrefixedIndex[]>> {
  const reply = await connection.ask(
    {
      // Every index has a uuid, so the unmarked ones are listed too.
      path: [`${COPY_PREFIX}*`, '_settings', [MARK_SETTING, 'index.uuid', 'index.source_only']],
      query: { expand_wildcards: 'all', flat_settings: true, ignore_unavailable: true },
    },
    settingsShape,
  );
  if (!reply.ok) return reply;
  const value = Object.entries(reply.value).map(([name, { settings }]) => {
    const mark = settings[MARK_SETTING];
    return {
      name,
      mark: typeof mark === 'string' ? mark : undefined,
      isSourceOnly: settings['index.source_only'] === 'true',
    };
  });
  return { ok: true, value };
}

export interface RestoreOrder {
  readonly repository: string;
  readonly snapshot: string;
  readonly index: string;
  readonly copy: string;
  readonly mark: string;
  /** A server that does not know feature states refuses to be told to leave them out. */
  readonly knowsFeatureStates: boolean;
}

export function startRestore(connection: Connection, order: RestoreOrder): Promise<Outcome<unknown>> {
  const body = {
    indices: [order.index],
    rename_pattern: '(?s).+',
    rename_replacement: order.copy,
    include_aliases: false,
    include_global_state: false,
    ...(order.knowsFeatureStates && { feature_states: ['none'] }),
    partial: false,
    ignore_index_settings: SETTINGS_LEFT_BEHIND,
    index_settings: { ...COPY_SETTINGS, [MARK_SETTING]: order.mark },
  };
  return connection.ask(
    { method: 'POST', path: ['_snapshot', order.repository, order.snapshot, '_restore'], body, noRetry: true },
    v.object({ accepted: v.literal(true) }),
  );
}

/** Also cancels the copy's restore. One that is already gone counts as deleted. */
export async function deleteCopy(connection: Connection, name: string): Promise<Outcome<unknown>> {
  const reply = await connection.ask({ method: 'DELETE', path: [name] }, v.object({ acknowledged: v.boolean() }));
  return !reply.ok && reply.failure.errors[0]?.type === 'index_not_found_exception' ? { ok: true, value: {} } : reply;
}

/** No index can be deleted while a snapshot is taking it. */
export function isBeingSnapshotted({ errors }: Failure): boolean {
  return errors.some(({ type }) => type === 'snapshot_in_progress_exception');
}

export interface Count {
  readonly hits: number;
  readonly shardsAnswered: number;
}

const countShape = v.object({ count: v.number(), _shards: v.object({ successful: v.number() }) });

/** `query` is Query DSL or a query string; without one, every document counts. */
export async function countHits(
  connection: Connection,
  copies: readonly string[],
  query?: string | object,
): Promise<Outcome<Count>> {
  const body = query && { query: typeof query === 'string' ? { query_string: { query } } : query };
  const total = { hits: 0, shardsAnswered: 0 };
  for (const batch of chunks(copies, NAMES_PER_REQUEST)) {
    const path = [batch, '_count'];
    const reply = await connection.ask({ method: 'POST', path, body }, countShape);
    if (!reply.ok) return reply;
    total.hits += reply.value.count;
    total.shardsAnswered += reply.value._shards.successful;
  }
  return { ok: true, value: total };
}
