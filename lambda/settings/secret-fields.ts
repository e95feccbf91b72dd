import { isMapping, parseJson } from '../util/json.js';
import { plainKey } from '../util/suggest.js';
import { SettingsError } from './resolve.js';

/** By field, the other names that people give it. Case and separators never matter. */
type Spellings<Field extends string> = Readonly<Record<Field, readonly string[]>>;

export interface SecretFields<Field extends string> {
  /** Undefined where it is absent or empty. Throws for one that is no text, or is given twice. */
  get(field: Field): string | undefined;
  readonly unknownKeys: readonly string[];
}

/** No error quotes the secret, or a key of it. Each calls the secret "it". */
export function parseSecretObject(text: string): object {
  // A PEM pasted into a JSON string brings raw line breaks, which JSON forbids.
  const json = parseJson(text.trim().replace(/-----BEGIN[^"]*/g, (pem) => pem.replace(/\r?\n/g, '\\n')));
  if (isMapping(json)) return json;
  const hint = /[“”‘’]/.test(text)
    ? 'it has typographic quotes'
    : 'look for a comment, missing double quotes or a stray comma';
  throw new SettingsError(`it is not a valid JSON object (${hint})`);
}

export function readSecretFields<Field extends string>(text: string, spellings: Spellings<Field>): SecretFields<Field> {
  const entries: [string, unknown][] = Object.entries(parseSecretObject(text));
  const isSpellingOf = (field: Field, key: string): boolean =>
    [field, ...spellings[field]].map(plainKey).includes(plainKey(key));
  const fields = Object.keys(spellings) as Field[];
  return {
    unknownKeys: entries.map(([key]) => key).filter((key) => !fields.some((field) => isSpellingOf(field, key))),
    get(field) {
      const given = entries.filter(([key, value]) => isSpellingOf(field, key) && value !== null && value !== '');
      const [value, other] = new Set(given.map(([, written]) => written));
      if (other !== undefined) throw new SettingsError(`it gives ${field} twice, with different values`);
      if (value === undefined || typeof value === 'string') return value;
      if (Number.isSafeInteger(value)) return String(value);
      // People paste the whole reply that created a key.
      if (field === 'apiKey' && typeof value === 'object') return JSON.stringify(value);
      throw new SettingsError(`its ${field} must be a string`);
    },
  };
}
