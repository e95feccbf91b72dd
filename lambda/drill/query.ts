import type { ValueType } from '../settings/values.js';
import { isMapping, parseJson } from '../util/json.js';
import { truncate } from '../util/phrases.js';
import { didYouMean } from '../util/suggest.js';

/** A search that the restored copy must answer, as a user writes it. */
export interface WrittenQuery {
  /** An index or data stream, by its name in the snapshot. `*` matches anything. */
  readonly index: string;
  /** Query DSL, or a query string such as `status:paid`. By default, every document. */
  readonly query?: string | Readonly<Record<string, unknown>>;
  /** By default, 1. */
  readonly minHits?: number;
  /** What reports call it. By default, the index. */
  readonly name?: string;
}

export type DrillQuery = WrittenQuery & { readonly minHits: number; readonly name: string };

const PROPERTIES = {
  index: { type: 'string', minLength: 1 },
  query: { type: ['string', 'object'] },
  minHits: { type: 'integer', minimum: 1 },
  name: { type: 'string', minLength: 1 },
};
const EXAMPLE = '{"index":"orders","query":"status:paid","minHits":100}';

export const queryValue: ValueType<DrillQuery, WrittenQuery | string> = {
  placeholder: 'JSON',
  schema: { type: 'object', required: ['index'], additionalProperties: false, properties: PROPERTIES },
  parse: (text) => checkQuery(parseJson(text)),
  split(text) {
    const list = parseJson(`[${text}]`);
    return Array.isArray(list) ? list.flat().map((item) => JSON.stringify(item)) : [text];
  },
};

/** Throws an error whose message continues "<the query> ...". */
export function checkQuery(written: unknown): DrillQuery {
  if (!isMapping(written)) throw new Error(`must look like ${EXAMPLE}`);
  const known = Object.keys(PROPERTIES);
  const stray = Object.keys(written).find((key) => !known.includes(key));
  if (stray !== undefined) throw new Error(`has the unknown key "${truncate(stray, 40)}".${didYouMean(stray, known)}`);
  const { index, query, minHits: given = 1, name = index } = written;
  const minHits = typeof given === 'string' && /^\d+$/.test(given) ? Number(given) : given;
  if (!isText(index)) throw new Error('needs "index": the name or pattern of an index or data stream');
  if (/^\s*-|,/.test(index)) throw new Error('has an "index" with a list or an exclusion; give one name or pattern');
  if (!isText(name)) throw new Error('has a "name" that is empty or not text');
  if (typeof minHits !== 'number' || !Number.isSafeInteger(minHits) || minHits < 1) {
    throw new Error(`has a "minHits" that is not a whole number above zero, in digits alone: ${String(given)}`);
  }
  if (query !== undefined && !isText(query) && !isMapping(query)) {
    throw new Error('has a "query" that is neither a query string nor Query DSL');
  }
  return { name: name.trim(), index: index.trim(), minHits, ...(query !== undefined && { query }) };
}

function isText(value: unknown): value is string {
  return typeof value === 'string' && value.trim() !== '';
}
