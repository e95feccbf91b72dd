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
const MAX_TOKENS = 150_000;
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
  const excess = excessIn(text);
  if (excess) throw new SettingsError(`${file}: ${excess}`);
  const lineCounter = new LineCounter();
  const document = parse(text, lineCounter);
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

/** What would exhaust the parser, found without it. */
function excessIn(text: string): string | undefined {
  // Inside one long value, each line and each escape costs as much as a token.
  let tokens = text.length - text.replace(/[\n\\]/g, '').length;
  let depth = 0;
  for (const token of new Lexer().lex(text)) {
    if (token === '[' || token === '{') depth++;
    if (token === ']' || token === '}') depth = Math.max(0, depth - 1);
    if (depth > MAX_DEPTH) return ADVICE.RESOURCE_EXHAUSTION;
    // The lexer also gives spaces, and marks of its own.
    if (/[^\s\p{Cc}]/u.test(token)) tokens++;
    if (tokens > MAX_TOKENS) return `it has more than the limit of ${MAX_TOKENS} keys, values, separators and lines`;
  }
  return undefined;
}

function parse(text: string, lineCounter: LineCounter): Document {
  // The parser keeps an Error for every mistake, and their stack traces would take far more memory than the file.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    // Its own search for repeated keys takes quadratic time.
    return parseDocument(text, { lineCounter, merge: true, prettyErrors: false, uniqueKeys: false });
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

/** Of a value with its aliases written out. */
interface Extent {
  readonly size: number;
  readonly values: number;
  readonly depth: number;
}

/** Refuses repeated keys, and aliases that lead nowhere, in a circle, or to more than the limits allow. */
function checkStructure(document: Document, fail: Fail): void {
  const anchors = new Map<string, Extent | 'unfinished'>();
  let aliases = 0;

  function measure(node: unknown, level: number): Extent {
    if (!isNode(node)) return { size: 0, values: 0, depth: 0 };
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
    if (isMap(node)) checkKeys(node.items, fail);
    const children = isCollection(node)
      ? node.items.flatMap((item) => (isPair(item) ? [item.key, item.value] : [item]))
      : [];
    let extent = { size: isScalar(node) ? (node.source?.length ?? 0) : 0, values: 1, depth: 0 };
    for (const child of children) {
      const { size, values, depth } = measure(child, level + 1);
      extent = { size: extent.size + size, values: extent.values + values, depth: Math.max(extent.depth, depth + 1) };
    }
    if (extent.size > MAX_BYTES || extent.values > MAX_TOKENS) {
      fail(
        offset,
        `its aliases would make the file larger than the limit of ${formatBytes(MAX_BYTES)} or ${MAX_TOKENS} values`,
      );
    }
    if (node.anchor) anchors.set(node.anchor, extent);
    return extent;
  }

  measure(document.contents, 0);
}

function checkKeys(pairs: readonly { key: unknown }[], fail: Fail): void {
  const seen = new Set<string>();
  for (const { key } of pairs) {
    if (isCollection(key))
      fail(key.range?.[0], 'a key must be plain text; is this a {{ template }} that was not filled in?');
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
