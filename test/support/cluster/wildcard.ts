/** A test for the servers' simple patterns, in which only `*` is special. */
export function wildcard(pattern: string): (name: string) => boolean {
  if (pattern === '*') return () => true;
  if (!pattern.includes('*')) return (name) => name === pattern;
  const parts = pattern.split('*').map((part) => part.replace(/[^\w]/g, '\\$&'));
  const expression = new RegExp(`^${parts.join('.*')}$`, 's');
  return (name) => expression.test(name);
}

/** A test for a list of patterns, in which a later `-pattern` takes earlier matches back. */
export function wildcards(patterns: string[]): (name: string) => boolean {
  const rules = patterns.map((pattern) => ({
    includes: !pattern.startsWith('-'),
    matches: wildcard(pattern === '_all' ? '*' : pattern.replace(/^-/, '')),
  }));
  return (name) => rules.findLast((rule) => rule.matches(name))?.includes ?? false;
}
