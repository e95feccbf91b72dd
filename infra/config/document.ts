import { readFileSync } from 'node:fs';
import { type Document, isMap, isPair, isScalar, isSeq, LineCounter, parseDocument, visit, type YAMLError } from 'yaml';
import { SettingsError } from '../../lambda/settings/resolve.js';
import { decodeText } from '../../lambda/util/decode.js';
import { errorMessage } from '../../lambda/util/phrases.js';

export type Path = readonly (string | number)[];

export interface ConfigDocument {
  readonly content: unknown;
  /** Undefined where nothing is written at that path. */
  lineOf(path: Path): number | undefined;
}

const ADVICE: Partial<Record<YAMLError['code'], string>> = {
  DUPLICATE_KEY: 'this key is given twice; keep one',
  TAB_AS_INDENT: 'YAML is indented with spaces, not tabs',
  MULTIPLE_DOCS: 'a second document starts here; list all clusters in one',
  BAD_ALIAS: 'a value that starts with * needs quotes',
};

/** Reads YAML, and so JSON. No error quotes the file, where someone may have pasted a credential. */
export function readDocument(file: string, textKeys: ReadonlySet<unknown>): ConfigDocument {
  const lineCounter = new LineCounter();
  const document = parseDocument(textOf(file), { lineCounter, merge: true, prettyErrors: false, uniqueKeys: sameKey });
  const fail = (offset: number, problem: string | undefined): never => {
    throw new SettingsError(`${file}:${lineCounter.linePos(offset).line}: ${problem}`);
  };
  const [error] = [...document.errors, ...document.warnings];
  if (error) {
    const kind = error.code.toLowerCase().replaceAll('_', ' ');
    fail(
      error.pos[0],
      ADVICE[error.code] ??
        `not valid YAML or JSON (${kind}); check the indentation and the quotes (JSON takes no comments)`,
    );
  }
  visit(document, {
    Alias(_, alias) {
      if (!alias.resolve(document)) fail(alias.range?.[0] ?? 0, ADVICE.BAD_ALIAS);
    },
  });
  keepAsWritten(document, textKeys);
  return {
    content: document.toJS({ maxAliasCount: 10_000 }),
    lineOf(path) {
      const offset = offsetOf(document, path);
      return offset === undefined ? undefined : lineCounter.linePos(offset).line;
    },
  };
}

function textOf(file: string): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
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

function sameKey(a: unknown, b: unknown): boolean {
  return isScalar(a) && isScalar(b) && String(a.value).trim() === String(b.value).trim();
}

/** Under a key that takes text, and in tags, `1.10` and `012345678901` must not become numbers first. */
function keepAsWritten(document: Document, textKeys: ReadonlySet<unknown>): void {
  visit(document, {
    Scalar(role, scalar, ancestors) {
      const keys = ancestors.filter(isPair).map(({ key }) => (isScalar(key) ? key.value : undefined));
      // A drill's query is JSON for the cluster, with keys of its own.
      if (keys.includes('query')) return;
      if (role === 'key' && typeof scalar.value === 'string') scalar.value = scalar.value.trim();
      const isNumberAsText = typeof scalar.value === 'number' && textKeys.has(keys.at(-1));
      const isInTags = keys[0] === 'tags' && keys.length > 1 && ['number', 'boolean'].includes(typeof scalar.value);
      if (isNumberAsText || isInTags) scalar.value = scalar.source;
    },
  });
}

function offsetOf(document: Document, path: Path): number | undefined {
  const parent = document.getIn(path.slice(0, -1), true);
  const last = path.at(-1);
  if (isSeq(parent)) return (parent.get(last, true) as { range?: number[] } | undefined)?.range?.[0];
  const key = isMap(parent) && parent.items.map((pair) => pair.key).find((key) => isScalar(key) && key.value === last);
  return isScalar(key) ? key.range?.[0] : undefined;
}
