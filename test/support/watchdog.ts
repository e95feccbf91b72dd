import { onTestFinished } from 'vitest';
import { startAws } from './aws/index.js';
import { serve } from './check.js';
import { type ClusterState, healthyCluster } from './cluster/index.js';
import { startFunction } from './invoke.js';

export const API_KEY = { id: 'VuaCfGcBCdbkQm-e5aOx', key: 'ui2lp2axTNmsyakw9tvNnw' };
export const ENCODED_KEY = btoa(`${API_KEY.id}:${API_KEY.key}`);

export function securedCluster(options: Parameters<typeof healthyCluster>[0] = {}): ClusterState {
  return healthyCluster({ accounts: [{ username: 'watchdog', apiKey: { ...API_KEY } }], ...options });
}

/** The check function, warm and by default as built, with a simulated cluster and AWS. All stop when the current test ends. */
export async function deployWatchdog(
  state: ClusterState,
  variables: Record<string, string | undefined> = {},
  { nodeFlags, start = startFunction }: { nodeFlags?: string[]; start?: typeof startFunction } = {},
) {
  const [cluster, aws] = await Promise.all([serve(state), startAws()]);
  onTestFinished(() => aws.stop());
  aws.secrets.set('watchdog', JSON.stringify({ apiKey: ENCODED_KEY }));
  const environment = {
    ...aws.environment,
    CLUSTER_NAME: 'prod',
    ES_HOST: cluster.url,
    ES_SECRET_ID: 'watchdog',
    ...variables,
  };
  async function startInstance() {
    const instance = await start({ environment, nodeFlags });
    onTestFinished(() => instance.stop());
    return instance;
  }
  const instance = await startInstance();
  return {
    cluster,
    aws,
    startInstance,
    /** Invokes it at the cluster's time, and gives what this invocation alone delivered. */
    async run(options: Parameters<typeof instance.invoke>[0] = {}) {
      aws.clear();
      cluster.clearObservations();
      const invocation = await instance.invoke({ now: cluster.state.now, ...options });
      const metric = (name: string) => aws.metrics.find((candidate) => candidate.name === name)?.value;
      const values = Object.fromEntries(aws.metrics.map(({ name }) => [name, metric(name)]));
      return { ...invocation, metrics: values, alerts: [...aws.alerts] };
    },
  };
}
