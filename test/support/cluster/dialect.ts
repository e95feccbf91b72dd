import type { ClusterState } from './state.js';

type Product = Pick<ClusterState, 'product' | 'version'>;

export function isElasticsearch({ product, version }: Product, since = '0.0'): boolean {
  return product === 'elasticsearch' && rank(version) >= rank(since);
}

export function isOpenSearch({ product, version }: Product, since = '0.0'): boolean {
  return product === 'opensearch' && rank(version) >= rank(since);
}

/** Called several times for each snapshot of a listing, so it builds no array. */
function rank(version: string): number {
  return Number.parseInt(version, 10) * 1000 + Number.parseInt(version.slice(version.indexOf('.') + 1), 10);
}

export function masterTimeoutParameters(state: Product): string[] {
  return isOpenSearch(state, '2.0') ? ['master_timeout', 'cluster_manager_timeout'] : ['master_timeout'];
}
