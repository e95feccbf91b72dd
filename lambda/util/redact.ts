import { parseJson } from './json.js';

/** Shorter ones would match ordinary words and so give themselves away. */
const MIN_REDACTED_LENGTH = 4;
const WITHHELD = '[text withheld]';

/** A secret that is a plain word could be guessed from the text around it, so then the whole text is withheld. */
export function redact(text: string, secrets: Iterable<string>): string {
  const forms = [...secrets]
    .filter((secret) => secret.length >= MIN_REDACTED_LENGTH)
    .flatMap((secret) => [
      secret,
      JSON.stringify(secret).slice(1, -1),
      new URLSearchParams({ _: secret }).toString().slice(2),
    ])
    .sort((a, b) => b.length - a.length);
  if (forms.some((form) => /^[a-z]{1,15}$/i.test(form) && text.includes(form))) return WITHHELD;
  return forms.reduce((result, form) => result.replaceAll(form, '[redacted]'), text);
}

/** Keeps the keys and the error types of a JSON reply. They are the server's own vocabulary, and repeat nothing. */
export function redactReply(text: string, secrets: Iterable<string>): string {
  const json = parseJson(text);
  if (json === undefined) return redact(text, secrets);
  return JSON.stringify(json, (key, value: unknown) =>
    typeof value === 'string' && !(key === 'type' && /^[a-z_]*exception$/.test(value)) ? redact(value, secrets) : value,
  );
}
