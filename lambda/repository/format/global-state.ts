import * as v from 'valibot';
import { entriesOf } from '../../util/entries-of.js';
import { decodeMetadata } from './frame.js';
import { withShape } from './shapes.js';

export interface StoredDataStream {
  /** Those of its failure store included. */
  readonly indices: readonly string[];
  readonly isHidden: boolean;
}

/** As much of a snapshot's global state as bears on restoring it. */
export interface GlobalState {
  /** The names of the persistent settings. */
  readonly settings: readonly string[];
  readonly dataStreams: ReadonlyMap<string, StoredDataStream>;
  readonly hasIlmPolicies: boolean;
  readonly hasSlmPolicies: boolean;
}

const anyEntries = v.optional(entriesOf(v.unknown()), {});
const members = v.optional(v.array(v.object({ index_name: v.string() })), []);
const withPolicies = v.optional(v.object({ policies: anyEntries }), {});

const stateShape = v.object({
  'meta-data': v.object({
    settings: anyEntries,
    data_stream: v.optional(
      v.object({
        data_stream: v.optional(
          entriesOf(v.object({ indices: members, failure_indices: members, hidden: v.optional(v.boolean(), false) })),
          {},
        ),
      }),
      {},
    ),
    index_lifecycle: withPolicies,
    snapshot_lifecycle: withPolicies,
  }),
});

export function parseGlobalState(bytes: Buffer): GlobalState {
  const state = withShape(stateShape, decodeMetadata(bytes, 'metadata'))['meta-data'];
  const streams = state.data_stream.data_stream.map(([name, stream]): [string, StoredDataStream] => [
    name,
    {
      indices: [...stream.indices, ...stream.failure_indices].map(({ index_name }) => index_name),
      isHidden: stream.hidden,
    },
  ]);
  return {
    settings: state.settings.map(([name]) => name),
    dataStreams: new Map(streams),
    hasIlmPolicies: state.index_lifecycle.policies.length > 0,
    hasSlmPolicies: state.snapshot_lifecycle.policies.length > 0,
  };
}
