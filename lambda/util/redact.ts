/** Shorter ones would match ordinary words and so give themselves away. */
const MIN_REDACTED_LENGTH = 4;

export function redact(text: string, secrets: Iterable<string>): string {
  const forms = [...secrets]
    .filter((secret) => secret.length >= MIN_REDACTED_LENGTH)
    .flatMap((secret) => [
      secret,
      JSON.stringify(secret).slice(1, -1),
      new URLSearchParams({ _: secret }).toString().slice(2),
    ])
    .sort((a, b) => b.length - a.length);
  return forms.reduce((result, form) => result.replaceAll(form, '[redacted]'), text);
}
