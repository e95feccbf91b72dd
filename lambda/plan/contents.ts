import { dataStreamOf } from '../cluster/indices.js';
import type { StoredSnapshot } from '../repository/facts.js';
import { type GlobalState, parseGlobalState, type StoredDataStream } from '../repository/format/global-state.js';
import { parseSnapshotInfo, type SnapshotInfo } from '../repository/format/snapshot-info.js';
import { unlessUnreadable } from '../repository/problem.js';
import type { Site } from '../repository/survey/pass.js';

/** What a snapshot holds besides plain indices. What could not be read is undefined or empty. */
export interface StoredContents extends Pick<SnapshotInfo, 'versionId' | 'features'> {
  readonly dataStreams: ReadonlyMap<string, StoredDataStream>;
  readonly state: GlobalState | undefined;
}

export type ContentsReader = (snapshot: StoredSnapshot) => Promise<StoredContents>;

/** Reads each snapshot once. The survey keeps none of this, since only a plan's few snapshots need it. */
export function contentsReader(site: Site): ContentsReader {
  const known = new Map<string, Promise<StoredContents>>();
  return (snapshot) => {
    const contents = known.get(snapshot.uuid) ?? readContents(site, snapshot);
    known.set(snapshot.uuid, contents);
    return contents;
  };
}

async function readContents(
  { storage, root }: Site,
  { uuid, needsGlobalState }: StoredSnapshot,
): Promise<StoredContents> {
  const info = await unlessUnreadable(storage.readListed(root, `snap-${uuid}.dat`).then(parseSnapshotInfo));
  const state = needsGlobalState
    ? await unlessUnreadable(storage.readListed(root, `meta-${uuid}.dat`).then(parseGlobalState))
    : undefined;
  const byName = (name: string): StoredDataStream => ({
    indices: info?.indices.filter((index) => dataStreamOf(index) === name) ?? [],
    isHidden: false,
  });
  const dataStreams = new Map(info?.dataStreams.map((name) => [name, state?.dataStreams.get(name) ?? byName(name)]));
  return { versionId: info?.versionId, features: info?.features, dataStreams, state };
}
