import { dataStreamOf } from '../cluster/indices.js';
import { COPY_PREFIX } from '../cluster/restore/copies.js';
import { SECURITY_INDEX } from '../cluster/restore/runbook.js';
import { mayBeGood } from '../recovery-points/without-cluster.js';
import { GLOBAL_STATE, type StoredSnapshot } from '../repository/facts.js';
import type { StoredHoldings } from '../repository/survey/snapshot-records.js';
import { groupBy } from '../util/group-by.js';
import { matchesWildcard } from '../util/wildcard.js';
import type { ContentsReader, StoredContents } from './contents.js';
import type { PlanSettings } from './options.js';

/** Something that a server restores as one, from one snapshot. */
export interface Item {
  readonly kind: 'global state' | 'feature state' | 'data stream' | 'backing index' | 'index';
  readonly name: string;
  /** The snapshots that may hold it, the best first. */
  readonly candidates: readonly StoredSnapshot[];
  /** For a data stream, the backing indices that are wanted, whether or not it still has them. */
  readonly members?: readonly string[];
}

export type Wish = Pick<PlanSettings, 'all' | 'index'>;

/** The indices, and the global state, that a restore of the item reads. Undefined if the snapshot lacks the item. */
export function partsOf({ kind, name }: Item, contents: StoredContents): readonly string[] | undefined {
  if (kind === 'index' || kind === 'backing index') return [name];
  if (kind === 'global state') return [GLOBAL_STATE];
  if (kind === 'feature state') return contents.features?.get(name);
  const stream = contents.dataStreams.get(name);
  return stream && [GLOBAL_STATE, ...stream.indices];
}

function wantedIndices(holdings: StoredHoldings, { all, index: patterns }: Wish): string[] {
  const unnamed = all ? holdings.indices : holdings.currentIndices;
  const indices = patterns.length > 0 ? holdings.indicesMatching(patterns) : unnamed;
  // OpenSearch's security plugin lets no request restore its index.
  return indices.filter((index) => index !== SECURITY_INDEX && !index.startsWith(COPY_PREFIX));
}

export function singleIndex(kind: 'index' | 'backing index', name: string, holdings: StoredHoldings): Item {
  return { kind, name, candidates: holdings.holdersOf(name) };
}

/** What to bring back. An index that belongs to a data stream or a feature comes back with that. */
export async function listItems(holdings: StoredHoldings, wish: Wish, contentsOf: ContentsReader): Promise<Item[]> {
  const isWholeCluster = wish.index.length === 0;
  const owners = new Map<string, Owner>();
  for (const [snapshot, indices] of groupBy(wantedIndices(holdings, wish), (index) =>
    firstReadable(holdings.holdersOf(index)),
  )) {
    const known = snapshot && ownersIn(await contentsOf(snapshot));
    for (const index of indices) owners.set(index, known?.get(index) ?? { kind: 'index', name: index });
  }
  const byName = groupBy(holdings.indices, dataStreamOf);
  // A job may save backing indices by their names, without the data stream that another job's snapshot has.
  const plain = [...owners].filter(([, { kind }]) => kind === 'index').map(([index]) => index);
  for (const [name, indices] of groupBy(plain, dataStreamOf)) {
    if (
      name === undefined ||
      !(await isSaved(name, holdersOfAny(byName.get(name) ?? [], holdings, mayBeGood), contentsOf))
    )
      continue;
    for (const index of indices) owners.set(index, { kind: 'data stream', name });
  }
  const items = [...groupBy(owners, ([, { kind, name }]) => `${kind} ${name}`).values()].flatMap((group): Item[] => {
    const members = group.map(([index]) => index);
    const [[, { kind, name }]] = group;
    if (kind === 'index') return [singleIndex(kind, name, holdings)];
    if (kind === 'feature state') return [];
    if (!isWholeCluster && !wish.index.some((pattern) => matchesWildcard(pattern, name))) {
      return members.map((index) => singleIndex('backing index', index, holdings));
    }
    const everIn = [...members, ...(byName.get(name) ?? [])];
    return [{ kind, name, members, candidates: holdersOfAny(everIn, holdings, mayBeGood) }];
  });
  return isWholeCluster ? [...(await stateItems(holdings, owners, contentsOf)), ...items] : items;
}

type Owner = { readonly kind: 'index' | 'data stream' | 'feature state'; readonly name: string };

async function isSaved(
  dataStream: string,
  holders: readonly StoredSnapshot[],
  contentsOf: ContentsReader,
): Promise<boolean> {
  for (const snapshot of holders)
    if (snapshot.hasDataStreams && (await contentsOf(snapshot)).dataStreams.has(dataStream)) return true;
  return false;
}

function firstReadable(snapshots: readonly StoredSnapshot[]): StoredSnapshot | undefined {
  return snapshots.find(({ endedAt }) => endedAt !== undefined);
}

function ownersIn({ dataStreams, features }: StoredContents): Map<string, Owner> {
  const owners = new Map<string, Owner>();
  for (const [name, { indices }] of dataStreams)
    for (const index of indices) owners.set(index, { kind: 'data stream', name });
  for (const [name, indices] of features ?? [])
    for (const index of indices) owners.set(index, { kind: 'feature state', name });
  return owners;
}

/** A snapshot that saves only cluster state holds no user index, so its feature states are looked for too. */
async function stateItems(
  holdings: StoredHoldings,
  owners: ReadonlyMap<string, Owner>,
  contentsOf: ContentsReader,
): Promise<Item[]> {
  const candidates = holdings.snapshots.filter(
    ({ goodForState, includesGlobalState }) => goodForState && includesGlobalState,
  );
  const ofNewest = candidates[0] ? ownersIn(await contentsOf(candidates[0])) : [];
  const ofFeatures = [...owners, ...ofNewest].filter(([, { kind }]) => kind === 'feature state');
  const features = [...groupBy(ofFeatures, ([, { name }]) => name)].map(([name, members]): Item => {
    const isBackup = (snapshot: StoredSnapshot): boolean => snapshot.goodForState || mayBeGood(snapshot);
    return {
      kind: 'feature state',
      name,
      candidates: holdersOfAny(
        members.map(([index]) => index),
        holdings,
        isBackup,
      ),
    };
  });
  return [
    ...(candidates.length > 0 ? [{ kind: 'global state' as const, name: GLOBAL_STATE, candidates }] : []),
    ...features,
  ];
}

function holdersOfAny(
  indices: readonly string[],
  holdings: StoredHoldings,
  isBackup: (snapshot: StoredSnapshot) => boolean,
): StoredSnapshot[] {
  const holders = new Set(indices.flatMap((index) => holdings.holdersOf(index)));
  return holdings.snapshots
    .filter((snapshot) => holders.has(snapshot))
    .sort((a, b) => Number(isBackup(b)) - Number(isBackup(a)));
}
