import {
  type Document,
  isAlias,
  isCollection,
  isMap,
  isNode,
  isPair,
  isScalar,
  Lexer,
  LineCounter,
  parseDocument,
  type YAMLError,
} from 'yaml';
import { decodeText } from '../util/decode.js';
import { errorMessage, formatBytes } from '../util/phrases.js';
import { readLimited } from '../util/read-file.js';
import { SettingsError } from './resolve.js';

const MAX_BYTES = 2 * 1024 * 1024;
/** The parser takes several hundred bytes for each, so the size of the file alone does not bound its memory. */
const MAX_TOKENS = 300_000;
const MAX_DEPTH = 100;
/** The parser searches the document for each one. */
const MAX_ALIASES = 5000;

const ADVICE: Partial<Record<YAMLError['code'], string>> = {
  TAB_AS_INDENT: 'YAML is indented with spaces, not tabs',
  MULTIPLE_DOCS: 'a second document starts here; put everything in one',
  BAD_ALIAS: 'a value that starts with * needs quotes',
  RESOURCE_EXHAUSTION: `values are nested more than ${MAX_DEPTH} deep`,
};

export interface YamlFile {
  readonly document: Document;
  lineAt(offset: number): number;
  /** Of the document as it is by then. */
  content(): unknown;
}

type Fail = (offset: number | undefined, problem: string | undefined) => never;

/** Reads YAML, and so JSON, in bounded time and memory. No error quotes the file, where someone may have pasted a credential. */
export function readYamlFile(file: string): YamlFile {
  const text = textOf(file);
  if (hasTooManyTokens(text)) {
    throw new SettingsError(`${file} has more than the limit of ${MAX_TOKENS} keys, values and separators`);
  }
  const lineCounter = new LineCounter();
  // The parser's own search for repeated keys takes quadratic time.
  const document = parseDocument(text, { lineCounter, merge: true, prettyErrors: false, uniqueKeys: false });
  const lineAt = (offset: number): number => lineCounter.linePos(offset).line;
  const fail: Fail = (offset, problem) => {
    throw new SettingsError(`${file}:${lineAt(offset ?? 0)}: ${problem}`);
  };
  const [error] = [...document.errors, ...document.warnings];
  if (error) {
    const kind = error.code.toLowerCase().replaceAll('_', ' ');
    const general = `not valid YAML or JSON (${kind}); check the indentation and the quotes (JSON takes no comments)`;
    fail(error.pos[0], ADVICE[error.code] ?? general);
  }
  checkStructure(document, fail);
  return { document, lineAt, content: () => contentOf(document, file) };
}

function textOf(file: string): string {
  let bytes: Buffer;
  try {
    bytes = readLimited(file, MAX_BYTES);
  } catch (error) {
    throw new SettingsError(`${file} cannot be read: ${errorMessage(error)}`);
  }
  try {
    // Text copied from a web page is often indented with no-break spaces.
    return decodeText(bytes)
      .replace(/\r\n?/g, '\n')
      .replace(/^[ \u00a0]+|(?<=[:-])\u00a0/gm, (spaces) => ' '.repeat(spaces.length));
  } catch (error) {
    throw new SettingsError(`${file} ${errorMessage(error)}`);
  }
}

function hasTooManyTokens(text: string): boolean {
  let tokens = 0;
  for (const _ of new Lexer().lex(text)) if (++tokens > MAX_TOKENS) return true;
  return false;
}

/** Of a value with its aliases written out. */
interface Extent {
  readonly size: number;
  readonly depth: number;
}

/** Refuses repeated keys, and aliases that lead nowhere, in a circle, or to more than the limits allow. */
function checkStructure(document: Document, fail: Fail): void {
  const anchors = new Map<string, Extent | 'unfinished'>();
  let aliases = 0;

  function measure(node: unknown, level: number): Extent {
    if (!isNode(node)) return { size: 0, depth: 0 };
    const offset = node.range?.[0];
    if (level > MAX_DEPTH) fail(offset, ADVICE.RESOURCE_EXHAUSTION);
    if (isAlias(node)) {
      const extent = anchors.get(node.source) ?? fail(offset, ADVICE.BAD_ALIAS);
      if (extent === 'unfinished') fail(offset, 'this alias refers to a value that holds the alias itself');
      if (++aliases > MAX_ALIASES) fail(offset, `there are more than the limit of ${MAX_ALIASES} aliases`);
      if (level + extent.depth > MAX_DEPTH) fail(offset, ADVICE.RESOURCE_EXHAUSTION);
      return extent;
    }
    if (node.anchor) anchors.set(node.anchor, 'unfinished');
    if (isMap(node)) rejectRepeatedKeys(node.items, fail);
    const children = isCollection(node)
      ? node.items.flatMap((item) => (isPair(item) ? [item.key, item.value] : [item]))
      : [];
    let [size, depth] = [isScalar(node) ? (node.source?.length ?? 0) + 1 : 1, 0];
    for (const child of children) {
      const extent = measure(child, level + 1);
      [size, depth] = [size + extent.size, Math.max(depth, extent.depth + 1)];
    }
    if (size > MAX_BYTES)
      fail(offset, `its aliases would make the file larger than the limit of ${formatBytes(MAX_BYTES)}`);
    if (node.anchor) anchors.set(node.anchor, { size, depth });
    return { size, depth };
  }

  measure(document.contents, 0);
}

function rejectRepeatedKeys(pairs: readonly { key: unknown }[], fail: Fail): void {
  const seen = new Set<string>();
  for (const { key } of pairs) {
    if (!isScalar(key)) continue;
    const name = String(key.value).trim();
    if (seen.has(name)) fail(key.range?.[0], 'this key is given twice; keep one');
    seen.add(name);
  }
}

function contentOf(document: Document, file: string): unknown {
  try {
    return document.toJS({ maxAliasCount: -1 });
  } catch {
    // All else has been refused by then.
    throw new SettingsError(`${file}: << merges only a mapping, or an alias of one`);
  }
}
