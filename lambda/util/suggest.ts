import { distance } from 'fastest-levenshtein';

/** " Did you mean X?" for a likely slip of the hand, and nothing otherwise. */
export function didYouMean(typed: string, known: Iterable<string>): string {
  const simplified = (word: string): string => word.toLowerCase().replace(/[-_ ]/g, '');
  const [closest] = [...known]
    .map((word) => ({ word, edits: distance(simplified(typed), simplified(word)) }))
    .sort((a, b) => a.edits - b.edits);
  return closest && closest.edits <= Math.max(2, simplified(typed).length / 3) ? ` Did you mean ${closest.word}?` : '';
}
