import { onTestFinished } from 'vitest';
import { type checkOptions, resolveCheckSettings } from '../../lambda/check/options.js';
import { runCheck } from '../../lambda/check/run.js';
import type { Credentials } from '../../lambda/cluster/connection/credentials.js';
import type { Report } from '../../lambda/report/report.js';
import type { Input } from '../../lambda/settings/declaration.js';
import { fromObject } from '../../lambda/settings/resolve.js';
import { createMemoryStore } from '../../lambda/state/memory-store.js';
import type { StateStore } from '../../lambda/state/store.js';
import { type ClusterOptions, type ClusterState, type SimulatedCluster, startCluster } from './cluster/index.js';

/** A Friday afternoon. */
export const NOW = Date.parse('2026-06-12T15:20:00Z');

export const PRODUCTS = {
  'Elasticsearch 7.10': { product: 'elasticsearch', version: '7.10.2' },
  'Elasticsearch 7.14': { product: 'elasticsearch', version: '7.14.2' },
  'Elasticsearch 7.17': { product: 'elasticsearch', version: '7.17.29' },
  'Elasticsearch 8.19': { product: 'elasticsearch', version: '8.19.21' },
  'Elasticsearch 9.2': { product: 'elasticsearch', version: '9.2.0' },
  'OpenSearch 2.19': { product: 'opensearch', version: '2.19.6' },
  'OpenSearch 3.6': { product: 'opensearch', version: '3.6.0' },
} as const;

export type CheckInput = Input<typeof checkOptions> & { store?: StateStore; secret?: Credentials };

const realNow = Date.now;

/** A cluster that stops when the current test ends. */
export async function serve(state: ClusterState, options?: ClusterOptions): Promise<SimulatedCluster> {
  const cluster = await startCluster(state, options);
  onTestFinished(() => cluster.stop());
  return cluster;
}

/** Runs the check in this process, with the clock set to the cluster's. */
export async function check(
  target: ClusterState | SimulatedCluster,
  { store, secret, ...input }: CheckInput = {},
): Promise<Report> {
  const cluster = 'url' in target ? target : await startCluster(target);
  // The clock stands still until the run has taken its time, so that ages are exact.
  const { now } = cluster.state;
  let startedAt: number | undefined;
  setImmediate(() => {
    startedAt = performance.now();
  });
  const elapsed = () => (startedAt === undefined ? 0 : Math.round(performance.now() - startedAt));
  // Not a spy, which would record every call.
  Date.now = () => now + elapsed();
  try {
    cluster.clearObservations();
    const settings = resolveCheckSettings(fromObject({ host: cluster.url, clusterName: 'test', ...input }));
    return await runCheck(settings, { deadline: Date.now() + settings.deadline, store }, secret);
  } finally {
    Date.now = realNow;
    if (cluster !== target) await cluster.stop();
  }
}

/** Severity, id and subject of all but the informational findings. */
export function verdicts({ findings }: Pick<Report, 'findings'>): string[] {
  return findings
    .filter(({ severity }) => severity !== 'INFO')
    .map(({ severity, id, subject }) => [severity, id, subject].filter(Boolean).join(' '));
}

export async function judged(target: ClusterState | SimulatedCluster, input?: CheckInput): Promise<string[]> {
  return verdicts(await check(target, input));
}

export function durableStore(): StateStore {
  return { ...createMemoryStore(), durable: true };
}

/** An error reply of the API, with its causes from the outermost in. */
export function apiError(status: number, ...chain: [type: string, reason: string][]): { status: number; body: object } {
  const error = chain.reduceRight((cause, [type, reason]) => ({ type, reason, caused_by: cause }), undefined);
  return { status, body: { error, status } };
}

export function forbidden(action: string): { status: number; body: object } {
  return apiError(403, ['security_exception', `action [${action}] is unauthorized for user [watchdog]`]);
}
