/** The requests of a text for the Dev Tools console, with their bodies as they are written. */
export function requestsIn(text: string) {
  const withoutComments = text.replace(/^#.*\n/gm, '').trim();
  return withoutComments.split(/^(?=GET |PUT |POST |DELETE )/m).map((request) => {
    const [, method, path, body] = /^(\w+) (\S+)\s*(.*)$/s.exec(request);
    return { method, path, body: body.trim() || undefined };
  });
}
