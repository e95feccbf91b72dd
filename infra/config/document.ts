import { type Document, isMap, isPair, isScalar, isSeq, visit } from 'yaml';
import { readYamlFile } from '../../lambda/settings/yaml-file.js';

export type Path = readonly (string | number)[];

export interface ConfigDocument {
  readonly content: unknown;
  /** Undefined where nothing is written at that path. */
  lineOf(path: Path): number | undefined;
}

export function readDocument(file: string, textKeys: ReadonlySet<unknown>): ConfigDocument {
  const { document, lineAt, content } = readYamlFile(file);
  keepAsWritten(document, textKeys);
  return {
    content: content(),
    lineOf(path) {
      const offset = offsetOf(document, path);
      return offset === undefined ? undefined : lineAt(offset);
    },
  };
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
