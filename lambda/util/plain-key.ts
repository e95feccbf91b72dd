/** A secret's key in lower case and without separators, so that `api_key`, `apiKey` and `API key` are one. */
export function plainKey(key: string): string {
  return key.toLowerCase().replace(/[\s_-]/g, '');
}
