import * as v from 'valibot';
import { entriesOf } from '../../util/entries-of.js';
import type { ClusterRequest, Connection, Failure, Outcome } from '../connection/connection.js';
import { encodePath, encodeSegment } from '../connection/encode.js';
import type { Product } from '../product.js';
import { describeErrors, errorChain } from '../server-errors.js';
import { shareIndexNames } from './shared-names.js';
import type { Snapshot } from './snapshot.js';
import { namesShape, snapshotShape, toSnapshot } from './snapshot-reply.js';

/** Exact names or wildcards. */
export type Selector = readonly string[];
export const EVERY_SNAPSHOT: Selector = ['_all'];

export interface CatalogueEntry {
  readonly snapshot: string;
  readonly uuid: string;
  /** Absent for snapshots from very old versions. */
  readonly state?: string | null;
  readonly indices?: readonly string[];
}

export interface ListingFilter {
  readonly startedSince?: number;
  readonly policy?: string;
}

/** Servers refuse a request line over 4,096 bytes; this leaves room for a path prefix and the query. */
const MAX_SELECTOR_BYTES = 3000;

/** Checked in place: a schema would copy each of thousands of entries, on the path of every run. */
const entryShape = v.custom<CatalogueEntry>((entry) => {
  const { snapshot, uuid, state, indices } = (entry ?? {}) as Record<keyof CatalogueEntry, unknown>;
  const hasIndices = indices === undefined || v.is(namesShape, indices);
  return typeof snapshot === 'string' && typeof uuid === 'string' && typeof (state ?? '') === 'string' && hasIndices;
});

/** Up to 8.14, a repository that cannot be listed answers 200 with this. */
const failuresShape = v.optional(entriesOf(v.unknown()));

const listingShape = v.object({ snapshots: v.array(snapshotShape), failures: failuresShape });
const catalogueShape = v.object({ snapshots: v.array(entryShape), failures: failuresShape });
const filteredCatalogueShape = v.object({ snapshots: v.optional(v.array(entryShape)), failures: failuresShape });

/** The listing calls for one repository. */
export class SnapshotRequests {
  constructor(
    private readonly connection: Connection,
    readonly product: Product,
    readonly repository: string,
  ) {}

  /** Names and states from the master's cached catalogue, running snapshots included. It reads no snapshot's blob. */
  async catalogue(): Promise<Outcome<readonly CatalogueEntry[]>> {
    const query = {
      verbose: false,
      index_names: this.product.omitsIndexNames ? false : undefined,
      filter_path: 'snapshots.snapshot,snapshots.uuid,snapshots.state,failures',
    };
    const filtered = await this.list(EVERY_SNAPSHOT, query, filteredCatalogueShape);
    if (!filtered.ok) return filtered;
    if (filtered.value) return { ok: true, value: filtered.value };
    // The filter drops an empty list, which then looks like any foreign JSON. "No snapshots" needs better proof.
    return this.list(EVERY_SNAPSHOT, { verbose: false }, catalogueShape);
  }

  /** As cheap as the catalogue for the master, and tells which indices each snapshot holds. */
  async indicesOf(selector: Selector): Promise<Outcome<Map<string, readonly string[]>>> {
    const listed = await this.list(selector, { verbose: false, ignore_unavailable: true }, catalogueShape);
    if (!listed.ok) return listed;
    return {
      ok: true,
      value: new Map(listed.value.map(({ snapshot, indices = [] }) => [snapshot, this.share(indices)])),
    };
  }

  /** Costs the master one read from storage for each snapshot that passes the selector and the filter. */
  async read(selector: Selector, { startedSince, policy }: ListingFilter = {}): Promise<Outcome<Snapshot[]>> {
    const isFiltered = startedSince !== undefined || policy !== undefined;
    const window =
      startedSince === undefined ? {} : { sort: 'start_time', order: 'asc', from_sort_value: Math.floor(startedSince) };
    const listed = await this.list(
      isFiltered ? selector.map(asPattern) : selector,
      { ...window, slm_policy_filter: policy },
      listingShape,
    );
    if (listed.ok)
      return { ok: true, value: listed.value.map((entry) => toSnapshot(entry, this.share(entry.indices))) };
    return isFiltered && matchedNothing(listed.failure) ? { ok: true, value: [] } : listed;
  }

  /** Reads only the cluster state. */
  running(): Promise<Outcome<Snapshot[]>> {
    return this.read(['_current']);
  }

  private share(indices: readonly string[]): readonly string[] {
    return shareIndexNames(this.connection, indices);
  }

  private async list<Reply extends { snapshots?: unknown; failures?: [string, unknown][] }>(
    selector: Selector,
    query: ClusterRequest['query'],
    shape: v.GenericSchema<unknown, Reply>,
  ): Promise<Outcome<Reply['snapshots']>> {
    const path = ['_snapshot', this.repository, selector];
    const reply = await this.connection.ask({ path, query }, shape);
    if (!reply.ok) return reply;
    const failed = reply.value.failures?.[0]?.[1];
    if (failed === undefined) return { ok: true, value: reply.value.snapshots };
    const errors = errorChain(failed);
    const request = `GET ${encodePath(path)}`;
    const nextStep = "If it lasts, read the master node's log.";
    return { ok: false, failure: { id: 'request_failed', request, cause: describeErrors(errors), nextStep, errors } };
  }
}

/**
 * Older versions apply a filter first, and then call a name that it excluded missing, as if its blob were lost.
 * As a pattern it may match nothing. `ignore_unavailable` would do too, but it hides real damage.
 */
function asPattern(name: string): string {
  return name === '_all' || name.includes('*') ? name : `*${name}`;
}

/** Those versions also fail when no pattern matches. A lost blob is reported under its own name, which has no `*`. */
function matchedNothing({ errors: [error] }: Failure): boolean {
  return error?.type === 'snapshot_missing_exception' && error.reason.includes('*');
}

/** The longest start of the list that one request can name. */
export function asManyAsFit<Named extends { readonly name: string }>(
  list: readonly Named[],
  limit = list.length,
): Named[] {
  const fitting: Named[] = [];
  let bytes = 0;
  for (const item of list) {
    bytes += encodeSegment(item.name).length + ',*'.length;
    if (fitting.length >= limit || (bytes > MAX_SELECTOR_BYTES && fitting.length > 0)) break;
    fitting.push(item);
  }
  return fitting;
}
