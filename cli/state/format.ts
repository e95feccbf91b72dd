import * as v from 'valibot';
import type { Stored } from '../../lambda/state/store.js';
import { decodeText } from '../../lambda/util/decode.js';
import { parseJson } from '../../lambda/util/json.js';

const KIND = 'es-snapshot-check state';
const VERSION = 1;

const headerShape = v.object({ kind: v.literal(KIND), version: v.optional(v.unknown()) });
const fileShape = v.object({
  version: v.literal(VERSION),
  items: v.record(v.string(), v.object({ revision: v.pipe(v.number(), v.integer()), value: v.unknown() })),
});

export type Items = Map<string, Stored>;

export function serializeState(items: Items): string {
  return `${JSON.stringify({ kind: KIND, version: VERSION, items: Object.fromEntries(items) })}\n`;
}

/** Throws for a file that is not ours to replace. */
export function parseState(bytes: Buffer, path: string): Items | 'damaged' {
  // As `touch` and `mktemp` leave it.
  if (bytes.length === 0) return new Map();
  const json = parseJson(textOf(bytes));
  if (json === undefined && mayHaveBeenOurs(bytes.toString('latin1'), path)) return 'damaged';
  const header = v.safeParse(headerShape, json);
  if (!header.success) throw new Error('it holds something other than the state of es-snapshot-check');
  const { version } = header.output;
  if (typeof version === 'number' && version > VERSION) {
    throw new Error(`a newer es-snapshot-check wrote it (format ${version}; this one reads ${VERSION})`);
  }
  const file = v.safeParse(fileShape, json);
  return file.success ? new Map(Object.entries(file.output.items)) : 'damaged';
}

function textOf(bytes: Buffer): string {
  try {
    return decodeText(bytes);
  } catch {
    return '';
  }
}

/** One broken line of JSON, or the zeros that a power cut leaves. A key, log or config named by mistake is neither. */
function mayHaveBeenOurs(text: string, path: string): boolean {
  if (text.includes(KIND) || /^[\s\0]*$/.test(text)) return true;
  return !text.trim().includes('\n') && (text.startsWith('{') || path.endsWith('.json'));
}
