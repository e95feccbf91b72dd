import * as v from 'valibot';
import type { Connection, Failure } from './connection/connection.js';

/** Which server this is, and so which parameters it knows. An unknown parameter is an error on every one. */
export interface Product {
  readonly family: 'elasticsearch' | 'opensearch' | 'serverless' | 'unknown';
  readonly version?: string;
  /** Listings take `from_sort_value` and `slm_policy_filter`, which act before any blob is read. */
  readonly filtersListings: boolean;
  /** 7.x drops the policy filter when it is given a time filter as well. */
  readonly combinesFilters: boolean;
  readonly omitsIndexNames: boolean;
  readonly hasIndexDetails: boolean;
  /** `_status` can be asked about single indices of a snapshot. */
  readonly hasIndexStatus: boolean;
  /** Why the server did not say, if it did not. */
  readonly failure?: Failure;
}

const rootShape = v.object({
  version: v.object({
    number: v.pipe(v.string(), v.regex(/^\d+\.\d+[\w.-]{0,30}$/)),
    distribution: v.optional(v.string()),
    build_flavor: v.optional(v.string()),
  }),
});

/** `GET /` is only a hint: without it, we send what every product understands. */
export async function detectProduct(connection: Connection): Promise<Product> {
  const root = await connection.ask({ path: [] }, rootShape);
  if (!root.ok) return { ...describe('unknown'), failure: root.failure };
  const { number, distribution, build_flavor: flavor } = root.value.version;
  if (flavor === 'serverless') return describe('serverless');
  if (distribution === 'opensearch') return describe('opensearch', number);
  // OpenSearch in compatibility mode calls itself 7.10.2.
  return describe(number === '7.10.2' && flavor !== 'default' ? 'unknown' : 'elasticsearch', number);
}

function describe(family: Product['family'], version?: string): Product {
  const [major = 0, minor = 0] = version?.split('.').map(Number) ?? [];
  const since = (firstMajor: number, firstMinor: number, of: Product['family'] = 'elasticsearch'): boolean =>
    family === of && (major > firstMajor || (major === firstMajor && minor >= firstMinor));
  return {
    family,
    version,
    filtersListings: since(7, 16),
    combinesFilters: since(8, 0),
    omitsIndexNames: since(8, 3),
    hasIndexDetails: since(7, 13),
    hasIndexStatus: since(2, 17, 'opensearch'),
  };
}
