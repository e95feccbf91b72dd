import * as v from 'valibot';
import type { Connection } from '../connection/connection.js';

export type ClusterSettings = Readonly<Record<string, unknown>>;

const layerShape = v.optional(v.record(v.string(), v.unknown()), {});
const settingsShape = v.object({ defaults: layerShape, persistent: layerShape, transient: layerShape });

/** Those in force. Empty where a provider hides them, so that the caller's defaults stand in. */
export async function readClusterSettings(connection: Connection): Promise<ClusterSettings> {
  const layers = await connection.ask(
    { path: ['_cluster', 'settings'], query: { include_defaults: true, flat_settings: true } },
    settingsShape,
  );
  return layers.ok ? { ...layers.value.defaults, ...layers.value.persistent, ...layers.value.transient } : {};
}

/** The folders that a relative `location` may be in. Empty if the cluster does not tell. */
export async function readRepositoryRoots(connection: Connection): Promise<string[]> {
  const roots = (await readClusterSettings(connection))['path.repo'];
  return [roots].flat().filter((root) => typeof root === 'string');
}
