import {
  addIndex,
  addRepository,
  addSnapshot,
  type ClusterState,
  emptyCluster,
  type SnapshotOptions,
} from '../../support/cluster/index.js';
import type { ServerReply } from '../support/client.js';
import type { RealServer } from '../support/servers.js';

/** A simulated cluster with the names, ids and times that the real one has now. Damage is for the caller to state. */
export async function mirror(server: RealServer): Promise<ClusterState> {
  const { product, version } = server;
  const { status: health } = await server.must('GET', '/_cluster/health');
  const state = emptyCluster({ product, version, health, policyPlugin: 'absent' });
  const indices = await server.must('GET', '/_all/_settings?expand_wildcards=all&flat_settings=true');
  const aliases = await server.must('GET', '/_alias?expand_wildcards=all');
  for (const [name, { settings }] of Object.entries<ServerReply['body']>(indices).sort()) {
    addIndex(state, {
      name,
      createdAt: Number(settings['index.creation_date']),
      closed: 'index.verified_before_close' in settings,
      hidden: 'index.hidden' in settings && !name.startsWith('.ds-'),
      dataStream: /^\.ds-([^-]+)/.exec(name)?.[1],
      aliases: Object.keys(aliases[name]?.aliases ?? {}).length > 0 ? Object.keys(aliases[name].aliases) : undefined,
      settings: Object.fromEntries(Object.entries(settings).filter(([key]) => key.startsWith('index.blocks.'))),
      feature: /^\.(security)-/.exec(name)?.[1],
    });
  }
  for (const [name, { type, settings }] of Object.entries<ServerReply['body']>(
    await server.must('GET', '/_snapshot'),
  )) {
    addRepository(state, { name, type, settings });
    const withSizes = await server.request('GET', `/_snapshot/${name}/_all?index_details=true`);
    const { snapshots } =
      withSizes.status === 200 ? withSizes.body : await server.must('GET', `/_snapshot/${name}/_all`);
    for (const info of snapshots) addSnapshot(state, { repository: name, ...snapshotOptions(info) });
  }
  return state;
}

function snapshotOptions(info: ServerReply['body']): SnapshotOptions {
  const details = Object.entries<{ size_in_bytes: number }>(info.index_details ?? {});
  const features: { feature_name: string; indices: string[] }[] = info.feature_states ?? [];
  return {
    name: info.snapshot,
    uuid: info.uuid,
    state: info.state,
    startedAt: info.start_time_in_millis,
    durationMs: info.duration_in_millis,
    indices: info.indices,
    dataStreams: info.data_streams,
    includeGlobalState: info.include_global_state,
    featureStates: Object.fromEntries(features.map((feature) => [feature.feature_name, feature.indices])),
    metadata: info.metadata,
    failures: info.failures.map(({ index }: { index: string }) => ({ index })),
    sizes: Object.fromEntries(details.map(([index, detail]) => [index, detail.size_in_bytes])),
  };
}
