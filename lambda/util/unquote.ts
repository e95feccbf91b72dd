const QUOTED = /"([^"]*)"|'([^']*)'/g;
const ONLY_QUOTED = new RegExp(`^(?:${QUOTED.source})(?:\\s*,\\s*(?:${QUOTED.source}))*$`);

/**
 * Drops the quotes around a value, or around each item of a list. Env files, Windows' shell and monitors' configs pass
 * them on, and no name or key of ours is meant to have them.
 */
export function unquote(text: string): string {
  const trimmed = text.trim();
  return ONLY_QUOTED.test(trimmed) ? trimmed.replace(QUOTED, '$1$2') : text;
}
