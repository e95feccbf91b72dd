import { distance } from 'fastest-levenshtein';
import { plainKey } from '../util/plain-key.js';

/** The variable of ours that `name` was most likely meant to be. Strict, since other programs' variables start with ES_ too. */
export function intendedVariable(name: string, known: readonly string[]): string | undefined {
  if (known.includes(name) || !/^(ES|CLUSTER)/i.test(name)) return undefined;
  const sameLetters = known.find((ours) => plainKey(ours) === plainKey(name));
  if (sameLetters !== undefined || !/^ES_/i.test(name)) return sameLetters;
  const typed = wordsOf(name).slice(1);
  return known
    .filter((ours) => ours.startsWith('ES_') && resembles(typed, wordsOf(ours).slice(1)))
    .sort((a, b) => distance(name, a) - distance(name, b))[0];
}

function wordsOf(name: string): string[] {
  return name.toUpperCase().split(/[-_]+/);
}

function resembles(typed: readonly string[], ours: readonly string[]): boolean {
  // As ES_CRITICAL_AGE is ES_CRIT_AGE.
  if (typed.length === ours.length && ours.every((word, at) => typed[at]?.startsWith(word))) return true;
  const [a, b] = [typed.join(''), ours.join('')];
  const edits = distance(a, b);
  const isSwap = edits === 2 && [...a].sort().join('') === [...b].sort().join('');
  // Two edits turn one short word into another, as HOST into HOME or PORT.
  return isSwap || edits <= (b.length < 8 ? 1 : 2);
}
