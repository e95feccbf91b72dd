import { distance } from 'fastest-levenshtein';

/** Words that people write out, or in the plural. */
const OUR_WORDS: Readonly<Record<string, string>> = {
  CERTIFICATE: 'CERT',
  CRITICAL: 'CRIT',
  HOSTNAME: 'HOST',
  INDEXES: 'INDEX',
  INDICES: 'INDEX',
  POLICIES: 'POLICY',
  REPOSITORIES: 'REPO',
  REPOSITORY: 'REPO',
  REQUIRED: 'REQUIRE',
  USERNAME: 'USER',
  WARNING: 'WARN',
};
/** Words that people add, as in ES_SLACK_WEBHOOK_URL. */
const ADDED_WORDS = ['CHECK', 'DRILL', 'HOURS', 'MODE', 'ROUTING', 'URL'];

/** The variable of ours that `name` was most likely meant to be. Strict, since other programs' variables start with ES_ too. */
export function intendedVariable(name: string, known: readonly string[]): string | undefined {
  const words = wordsOf(name);
  if (known.includes(name) || !/^(ES|CLUSTER)/.test(words.join(''))) return undefined;
  const sameLetters = known.find((ours) => ours.replaceAll('_', '') === words.join(''));
  if (sameLetters !== undefined || words[0] !== 'ES') return sameLetters;
  return known
    .filter((ours) => ours.startsWith('ES_') && resembles(words.slice(1), ours.split('_').slice(1)))
    .sort((a, b) => distance(name, a) - distance(name, b))[0];
}

/** Whatever else the name holds, such as the byte-order mark of an env file, only separates them. */
function wordsOf(name: string): string[] {
  return name.toUpperCase().match(/[A-Z\d]+/g) ?? [];
}

function resembles(typed: readonly string[], ours: readonly string[]): boolean {
  const meant = typed
    .filter((word) => ours.includes(word) || !ADDED_WORDS.includes(word))
    .map((word) => OUR_WORDS[word] ?? word);
  const [a, b] = [meant.join(''), ours.join('')];
  const edits = distance(a, b);
  const sorted = (parts: Iterable<string>): string => [...parts].sort().join();
  const isReordered = sorted(meant) === sorted(ours) || (edits === 2 && sorted(a) === sorted(b));
  // Two edits turn one short word into another, as HOST into HOME, or SECURE into INSECURE.
  return isReordered || edits <= (Math.min(a.length, b.length) < 8 ? 1 : 2);
}
