import { wildcard } from './wildcard.js';

type Step = '**' | ((key: string) => boolean);
type Path = Step[];

/** Applies the `filter_path` parameter. Like the servers, it drops arrays and objects of which nothing is left. */
export function filterPath(body: unknown, parameter: string): unknown {
  const filters = parameter.split(',').filter(Boolean);
  const parse = (filter: string): Path => filter.split('.').map((step) => (step === '**' ? step : wildcard(step)));
  const excluded = filters.filter((filter) => filter.startsWith('-')).map((filter) => parse(filter.slice(1)));
  const included = filters.filter((filter) => !filter.startsWith('-')).map(parse);
  const kept = included.length > 0 ? prune(body, included, true) : body;
  return (excluded.length > 0 ? prune(kept, excluded, false) : kept) ?? {};
}

/** Reads only the values that it keeps or descends into, so costly ones can be getters. */
function prune(value: unknown, paths: Path[], keepMatches: boolean): unknown {
  if (typeof value !== 'object' || value === null) return keepMatches ? undefined : value;
  if (Array.isArray(value)) {
    const items = value.map((item) => prune(item, paths, keepMatches)).filter((item) => item !== undefined);
    return items.length > 0 ? items : undefined;
  }
  const source = value as Record<string, unknown>;
  const entries: [string, unknown][] = [];
  for (const key of Object.keys(source)) {
    const rest = after(paths, key);
    const isMatch = rest.some((path) => path.length === 0);
    const isSettled = isMatch || rest.length === 0;
    if (isSettled && isMatch !== keepMatches) continue;
    const kept = isSettled ? source[key] : prune(source[key], rest, keepMatches);
    if (kept !== undefined) entries.push([key, kept]);
  }
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** Each of a listing's thousands of entries has the same keys. */
const followed = new WeakMap<Path[], Map<string, Path[]>>();

function after(paths: Path[], key: string): Path[] {
  if (!followed.has(paths)) followed.set(paths, new Map());
  const byKey = followed.get(paths);
  if (!byKey.has(key))
    byKey.set(
      key,
      paths.flatMap((path) => follow(path, key)),
    );
  return byKey.get(key);
}

function follow(path: Path, key: string): Path[] {
  const step = path[0];
  if (step === '**') return path.length === 1 ? [[]] : [path, ...follow(path.slice(1), key)];
  return step?.(key) ? [path.slice(1)] : [];
}
