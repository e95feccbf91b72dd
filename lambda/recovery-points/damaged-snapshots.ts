import * as v from 'valibot';
import { type StateStore, stateKey } from '../state/store.js';

const MAX_DAMAGED = 2000;
const storedShape = v.object({ version: v.literal(1), uuids: v.array(v.string()) });

/** The uuids of the snapshots that an audit found damaged, and that none has found whole since. */
export async function readDamagedSnapshots(store: StateStore, cluster: string): Promise<ReadonlySet<string>> {
  const parsed = v.safeParse(storedShape, (await store.read(stateKey(cluster, 'audit-damaged')))?.value);
  return new Set(parsed.success ? parsed.output.uuids : []);
}

/** Adds to what is stored, since one cluster may have several repositories. `damaged` is newest first. */
export async function recordDamagedSnapshots(
  store: StateStore,
  cluster: string,
  { damaged, whole }: Readonly<Record<'damaged' | 'whole', readonly string[]>>,
): Promise<void> {
  const before = [...(await readDamagedSnapshots(store, cluster))];
  const uuids = [...new Set([...damaged, ...before.filter((uuid) => !whole.includes(uuid))])].slice(0, MAX_DAMAGED);
  if (String(uuids) !== String(before)) await store.write(stateKey(cluster, 'audit-damaged'), { version: 1, uuids });
}
