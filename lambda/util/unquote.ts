const QUOTED = /^(["'])(.*)\1$/s;
/** An item that is in quotes, or has none. */
const ITEM = /(?:"[^"]*"|'[^']*'|[^"',\s]+(?:\s+[^"',\s]+)*)/.source;
const LIST = new RegExp(`^${ITEM}(?:\\s*,\\s*${ITEM})+$`);

/**
 * Drops the quotes around a value, or around the items of a list. Env files, Windows' shell and monitors' configs pass
 * them on, and no name or key of ours is meant to have them.
 */
export function unquote(text: string, isList = false): string {
  const trimmed = text.trim();
  if (isList && LIST.test(trimmed)) return text.replace(/"([^"]*)"|'([^']*)'/g, '$1$2');
  const inner = QUOTED.exec(trimmed)?.[2];
  return inner === undefined ? text : unquote(inner, isList);
}
