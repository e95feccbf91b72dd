import { distance } from 'fastest-levenshtein';

/** In lower case and without separators, so that `api_key`, `apiKey` and `API key` are one. */
export function plainKey(key: string): string {
  return key.toLowerCase().replace(/[\s_-]/g, '');
}

/** " Did you mean X?" for a likely slip of the hand, and nothing otherwise. */
export function didYouMean(typed: string, known: Iterable<string>): string {
  const [closest] = [...known]
    .map((word) => ({ word, edits: distance(plainKey(typed), plainKey(word)) }))
    .sort((a, b) => a.edits - b.edits);
  return closest && closest.edits <= Math.max(2, plainKey(typed).length / 3) ? ` Did you mean ${closest.word}?` : '';
}
