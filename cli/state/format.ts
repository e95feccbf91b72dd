import * as v from 'valibot';
import type { Stored } from '../../lambda/state/store.js';
import { decodeText } from '../../lambda/util/decode.js';
import { parseJson } from '../../lambda/util/json.js';

const KIND = 'es-snapshot-check state';
const VERSION = 1;

/** Room for over forty items of the largest size, which it takes 28,000 snapshots to reach. */
export const MAX_FILE_BYTES = 16 * 1024 * 1024;
/** Each takes far more memory than it takes of the file. */
const MAX_ENTRIES = 1_000_000;

const headerShape = v.object({ kind: v.literal(KIND), version: v.optional(v.unknown()) });
const fileShape = v.object({
  version: v.literal(VERSION),
  items: v.record(v.string(), v.object({ revision: v.pipe(v.number(), v.integer()), value: v.unknown() })),
});

export type Items = Map<string, Stored>;

/** Throws rather than give a file that the next run would refuse. */
export function serializeState(items: Items): string {
  const text = `${JSON.stringify({ kind: KIND, version: VERSION, items: Object.fromEntries(items) })}\n`;
  const bytes = Buffer.from(text);
  if (bytes.length > MAX_FILE_BYTES || hasTooManyEntries(bytes))
    throw new Error('it is full, so give some clusters another');
  return text;
}

/** Counts keys, objects and lists without parsing them, and so also the same characters inside a string. */
function hasTooManyEntries(bytes: Buffer): boolean {
  let entries = 0;
  for (const mark of ':{[') {
    const byte = mark.charCodeAt(0);
    for (let at = bytes.indexOf(byte); at >= 0; at = bytes.indexOf(byte, at + 1))
      if (++entries > MAX_ENTRIES) return true;
  }
  return false;
}

/** Throws for a file that is not ours to replace. */
export function parseState(bytes: Buffer, path: string): Items | 'damaged' {
  // As `touch` and `mktemp` leave it.
  if (bytes.length === 0) return new Map();
  if (hasTooManyEntries(bytes)) throw new Error(`it has more than the limit of ${MAX_ENTRIES} keys, objects and lists`);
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
