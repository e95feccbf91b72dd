import { jobsOf } from '../recovery-points/names.js';
import type { StoredSnapshot } from '../repository/facts.js';
import type { IndexMetadata } from '../repository/format/index-metadata.js';
import type { Mount } from '../repository/survey/mounts.js';
import type { StoredHoldings } from '../repository/survey/snapshot-records.js';
import { groupBy } from '../util/group-by.js';
import { totalBytes } from '../util/sum.js';
import type { PlanFacts } from './gather.js';
import type { Item } from './items.js';
import type { WholeCopy } from './sources.js';

/** An item as the plan brings it back. */
export interface Restore {
  readonly item: Item;
  readonly source: WholeCopy;
  /** Its own name is taken, or it is a backing index without its data stream. */
  readonly isRenamed: boolean;
  /** Where it cannot have the aliases that its snapshot gives it: those that it gets instead. */
  readonly aliases?: IndexMetadata['aliases'];
  /** A later snapshot of the same job no longer has it. */
  readonly seemsDeleted: boolean;
}

export interface Arrangement {
  /** From the newest snapshot to the oldest. */
  readonly restores: readonly Restore[];
  /** Mounted indices that are still in use, and whose data this repository does not have. */
  readonly unfollowed: readonly Mount[];
}

/** Who has a name so far: an index or data stream, or an alias. */
type Claim =
  | { readonly isAlias: false }
  | { readonly isAlias: true; readonly snapshot: StoredSnapshot; readonly hasWriter: boolean };

/** Copies from different times can contradict each other, and a server then refuses them. The newer one has its way. */
export function arrange({ choices, holdings, mounts }: PlanFacts): Arrangement {
  const seemsDeleted = deletionTest(holdings);
  const absent = new Map(mounts.filter(({ source }) => !source).map((mount) => [mount.part, mount]));
  const found = choices.flatMap(({ item, source }) =>
    source ? { item, source, seemsDeleted: seemsDeleted(item, source.snapshot) } : [],
  );
  found.sort((a, b) => (b.source.snapshot.startedAt ?? 0) - (a.source.snapshot.startedAt ?? 0));

  const claims = new Map<string, Claim>();
  for (const { item, source } of found) {
    if (item.kind === 'data stream') for (const index of source.parts.keys()) claims.set(index, { isAlias: false });
  }
  const restores: Restore[] = [];
  const unfollowed: Mount[] = [];
  for (const restore of found) {
    const { item, source } = restore;
    const pointers = [...source.parts.values()].flatMap((part) => absent.get(part) ?? []);
    if (!restore.seemsDeleted) unfollowed.push(...pointers);
    if (pointers.length > 0 && item.kind !== 'data stream') continue;
    const hasName = item.kind === 'index' || item.kind === 'data stream';
    const isRenamed = item.kind === 'backing index' || (hasName && claims.has(item.name));
    if (hasName && !isRenamed) claims.set(item.name, { isAlias: false });
    restores.push({ ...restore, isRenamed, aliases: isRenamed ? [] : settleAliases(restore, claims) });
  }
  return { restores, unfollowed };
}

function deletionTest({ snapshots }: StoredHoldings): (item: Item, snapshot: StoredSnapshot) => boolean {
  const good = snapshots.filter((snapshot) => snapshot.good);
  const jobOf = jobsOf(snapshots);
  const newestOfJob = new Map(good.toReversed().map((snapshot) => [jobOf(snapshot), snapshot]));
  return ({ kind, candidates: [best] }, snapshot) =>
    !kind.endsWith('state') && best === snapshot && snapshot.good && newestOfJob.get(jobOf(snapshot)) !== snapshot;
}

/** Undefined if the index can keep its aliases as they are. */
function settleAliases(
  { item, source: { snapshot, parts }, seemsDeleted }: Pick<Restore, 'item' | 'source' | 'seemsDeleted'>,
  claims: Map<string, Claim>,
): Restore['aliases'] {
  const own = (item.kind === 'index' && parts.get(item.name)?.metadata?.aliases) || [];
  const settled = own.flatMap((alias): IndexMetadata['aliases'] => {
    const [name, definition] = alias;
    const claim = claims.get(name) ?? { isAlias: true, snapshot, hasWriter: false };
    // An alias that has moved on would otherwise find every document twice.
    if (!claim.isAlias || (seemsDeleted && claim.snapshot !== snapshot)) return [];
    const writes = definition.is_write_index === true;
    claims.set(name, { ...claim, hasWriter: claim.hasWriter || writes });
    return [writes && claim.hasWriter ? [name, { ...definition, is_write_index: false }] : alias];
  });
  return settled.length === own.length && settled.every((alias, position) => alias === own[position])
    ? undefined
    : settled;
}

export function metadataOf({ source }: Restore): IndexMetadata[] {
  return [...source.parts.values()].flatMap(({ metadata }) => metadata ?? []);
}

export function bytesOf(restores: readonly Restore[]): number {
  return totalBytes(restores.flatMap(({ source }) => [...source.parts.values()]));
}

/** The aliases that end up on indices from different snapshots, none of which is named as the one to write to. */
export function aliasesAcrossSnapshots(restores: readonly Restore[]): [alias: string, indices: string[]][] {
  const uses = restores.flatMap((restore) => {
    const own = restore.aliases ?? (restore.item.kind === 'index' ? metadataOf(restore)[0]?.aliases : undefined);
    return (own ?? []).map(([alias, { is_write_index }]) => ({ alias, is_write_index, ...restore }));
  });
  return [...groupBy(uses, ({ alias }) => alias)]
    .filter(
      ([, group]) =>
        new Set(group.map(({ source }) => source.snapshot)).size > 1 &&
        group.every((use) => use.is_write_index === undefined),
    )
    .map(([alias, group]) => [alias, group.map(({ item }) => item.name)]);
}
