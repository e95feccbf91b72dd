/** Not after an HTTP method, inside a time, or before a number's unit. */
const BREAK =
  /(?<!\b(?:GET|POST|PUT|DELETE))(?<!\d{4}-\d\d-\d\d(?= \d\d:))(?<!\d(?= (?:UTC|s|min|h|days|[KMGTP]?i?B)\b)) /;

/** The parts that stay on one line, so that a name, a time or a request can be read and copied whole. */
export function wordsOf(text: string): string[] {
  return text.split(BREAK);
}

export function wrap(text: string, width: number, measure = (part: string): number => part.length): string[] {
  const lines: string[] = [];
  for (const word of wordsOf(text)) {
    const joined = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && measure(joined) <= width) lines[lines.length - 1] = joined;
    else lines.push(word);
  }
  return lines;
}
