/** Undefined for text that is not JSON. The parser's own message quotes its input, which may hold a credential. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
