/** Undefined for anything but an http:// or https:// URL. With `defaultScheme`, a bare HOST:PORT is one too. */
export function parseHttpUrl(text: string, defaultScheme?: 'http' | 'https'): URL | undefined {
  const whole = defaultScheme && !text.includes('://') ? `${defaultScheme}://${text}` : text;
  return /^https?:\/\//i.test(whole) && URL.canParse(whole) ? new URL(whole) : undefined;
}
