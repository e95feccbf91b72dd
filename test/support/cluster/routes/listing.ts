import { isElasticsearch } from '../dialect.js';
import { apiError } from '../reply.js';
import type { Call, Route } from '../route.js';
import type { ClusterState, Repository, Snapshot } from '../state.js';
import { catalogueError, findRepository, readSnapshotBlob, repositoryMissing, snapshotMissing } from '../storage.js';
import { wildcard } from '../wildcard.js';
import { type ListingQuery, listingParameters, parseListingQuery } from './listing-query.js';
import { snapshotJson } from './snapshot-json.js';

export const listingRoute: Route = {
  method: 'GET',
  path: /^\/_snapshot\/([^/]+)\/(?!_verify$|_status$)([^/]+)$/,
  action: 'cluster:admin/snapshot/get',
  parameters: listingParameters,
  handle: listSnapshots,
};

function listSnapshots(call: Call): object {
  const { state, parts } = call;
  const [name = '', expression = ''] = parts;
  const query = parseListingQuery(call);
  const hasFailuresField = isElasticsearch(state, '7.14') && !isElasticsearch(state, '8.15');
  if (hasFailuresField && !state.repositories.some((repository) => repository.name === name)) {
    return { snapshots: [], failures: { [name]: repositoryMissing(name) }, ...totals(state, 0, 0) };
  }
  const repository = findRepository(state, name);
  if (expression !== '_current') requireCatalogue(state, repository);

  const candidates = select(state, repository, expression.split(','), query).filter(query.passesBeforeReading);
  const found = query.verbose ? read(call, repository, candidates, query) : candidates;
  // The page is cut only now, after every blob has been read.
  const rest = found.sort(query.compare).filter(query.isAfterCursor).slice(query.offset);
  const page = query.size > 0 ? rest.slice(0, query.size) : rest;
  const last = page.length < rest.length ? page.at(-1) : undefined;
  return {
    snapshots: page.map(snapshotJson(call, name)),
    next: last && query.cursorAt(last, name),
    ...totals(state, found.length, rest.length - page.length),
  };
}

function totals(state: ClusterState, total: number, remaining: number): object {
  return isElasticsearch(state, '7.15') ? { total, remaining } : {};
}

function requireCatalogue(state: ClusterState, repository: Repository): void {
  const error = catalogueError(state, repository);
  if (!error) return;
  if (!isElasticsearch(state, '8.15')) throw apiError(500, error);
  const reason = `[${repository.name}] cannot retrieve snapshots list from this repository`;
  throw apiError(500, { type: 'repository_exception', reason, caused_by: error }, error);
}

function select(state: ClusterState, repository: Repository, patterns: string[], query: ListingQuery): Snapshot[] {
  const chosen = new Set<Snapshot>();
  const canExclude = isElasticsearch(state, '7.16') && patterns.some((pattern) => pattern.includes('*'));
  // Before 8.15 the filters act first, so a name that they exclude counts as missing.
  const visible = isElasticsearch(state, '8.15')
    ? repository.snapshots
    : repository.snapshots.filter(
        (snapshot) => snapshot.state === 'IN_PROGRESS' || query.passesBeforeReading(snapshot),
      );
  // A request may name hundreds of snapshots among thousands.
  const names = new Set(patterns);
  const named = visible.filter(({ name }) => names.has(name));
  for (const pattern of patterns) {
    const excludes = canExclude && pattern.startsWith('-');
    const matches = wildcard(pattern === '_all' ? '*' : pattern.slice(Number(excludes)));
    const isName = !excludes && !/^_(all|current)$|\*/.test(pattern);
    const hits = (isName ? named : visible).filter((snapshot) =>
      pattern === '_current' ? snapshot.state === 'IN_PROGRESS' : matches(snapshot.name),
    );
    if (isName && hits.length === 0 && !query.ignoreUnavailable) throw snapshotMissing(repository, pattern);
    for (const hit of hits) excludes ? chosen.delete(hit) : chosen.add(hit);
  }
  const harmless = ['_all', '_current', ...(isElasticsearch(state, '7.16') ? ['*'] : [])];
  const mayBeEmpty = query.ignoreUnavailable || isElasticsearch(state, '8.15') || harmless.includes(patterns.join());
  if (chosen.size === 0 && !mayBeEmpty) throw snapshotMissing(repository, patterns[0] ?? '');
  return [...chosen];
}

function read(call: Call, repository: Repository, candidates: Snapshot[], query: ListingQuery): Snapshot[] {
  return candidates.filter((snapshot) => {
    const error = readSnapshotBlob(call, repository, snapshot);
    if (error && !query.ignoreUnavailable) throw error;
    return !error && query.passesAfterReading(snapshot);
  });
}
