import { dataStreamOf } from '../../cluster/indices.js';
import { isRestorable, mayBeGood } from '../../recovery-points/without-cluster.js';
import { conditionOfPart, damagedIndices, isDamaged, isWhole } from '../../repository/condition.js';
import { GLOBAL_STATE, type Inspections, type StoredSnapshot } from '../../repository/facts.js';
import { Selection } from '../../repository/survey/selection.js';
import type { StoredHoldings } from '../../repository/survey/snapshot-records.js';
import { groupBy } from '../../util/group-by.js';
import type { AuditSettings } from '../options.js';

export type Request = Pick<AuditSettings, 'all' | 'snapshot' | 'index'>;

/** What a run is asked about. */
export function choose(holdings: StoredHoldings, { all, snapshot: names, index: patterns }: Request): Selection {
  const { snapshots } = holdings;
  const asked = snapshots.filter((snapshot) => names.includes(snapshot.name) || (all && isRestorable(snapshot)));
  const asksForSnapshots = all || names.length > 0;
  if (patterns.length === 0) return asksForSnapshots ? new Selection().addWhole(asked) : everyCurrentIndex(holdings);

  const indices = holdings.indicesMatching(patterns);
  if (!asksForSnapshots) return recoveryPointsOf(indices, holdings);
  const selection = new Selection();
  const isAsked = new Set(asked);
  for (const index of indices) {
    for (const holder of holdings.holdersOf(index)) if (isAsked.has(holder)) selection.addPart(holder, index);
  }
  return selection;
}

function everyCurrentIndex(holdings: StoredHoldings): Selection {
  const selection = recoveryPointsOf(holdings.currentIndices, holdings);
  const withState = holdings.snapshots.find(
    ({ goodForState, includesGlobalState }) => goodForState && includesGlobalState,
  );
  if (withState) selection.addPart(withState, GLOBAL_STATE);
  return selection.addWhole(newestOfEachPolicy(holdings.snapshots));
}

function recoveryPointsOf(indices: readonly string[], holdings: StoredHoldings): Selection {
  const selection = new Selection();
  const points = holdings.recoveryPointsOf(indices);
  for (const [index, snapshot] of points) selection.addPart(snapshot, index);
  // A data stream is defined in the global state of the newest snapshot that holds it.
  for (const [dataStream, backing] of groupBy(points, ([index]) => dataStreamOf(index))) {
    const newest = holdings.snapshots.find((candidate) => backing.some(([, snapshot]) => snapshot === candidate));
    if (dataStream !== undefined && newest?.hasDataStreams) selection.addPart(newest, GLOBAL_STATE);
  }
  return selection;
}

/**
 * A policy that never saved an index is taken to be meant for cluster state. A snapshot whose own record is lost is
 * included unless the catalogue shows that it cannot be the newest.
 */
function newestOfEachPolicy(snapshots: readonly StoredSnapshot[]): StoredSnapshot[] {
  const withData = new Set(snapshots.filter(({ good }) => good).map(({ policy }) => policy));
  const served = new Set<string | undefined>();
  return snapshots.filter((snapshot) => {
    const isBackup = withData.has(snapshot.policy) ? snapshot.good : snapshot.goodForState;
    if (!isBackup && !mayBeGood(snapshot)) return false;
    if (snapshot.startedAt === undefined) return true;
    if (served.has(snapshot.policy)) return false;
    if (isBackup) served.add(snapshot.policy);
    return true;
  });
}

/**
 * Where to look next after damage: up to `limit` more copies of each damaged index, and up to `limit` more snapshots of
 * each policy whose snapshot was audited in full, until one is whole.
 */
export function chooseFallbacks(
  holdings: StoredHoldings,
  audited: Selection,
  inspections: Inspections,
  limit: number,
): Selection {
  const { snapshots } = holdings;
  const selection = new Selection();
  const damaged = snapshots.filter(({ uuid }) => audited.hasWhole(uuid) && isDamaged(inspections.get(uuid)));
  for (const policy of new Set(damaged.map((snapshot) => snapshot.policy))) {
    const candidates = snapshots.filter(
      (snapshot) => snapshot.good && !snapshot.obstacle && snapshot.policy === policy,
    );
    const newer = before(candidates, ({ uuid }) => isWhole(inspections.get(uuid)));
    selection.addWhole(newer.filter(({ uuid }) => !inspections.get(uuid)?.isComplete).slice(0, limit));
  }
  for (const index of damagedIndices(inspections)) {
    const newer = before(
      holdings.holdersOf(index),
      (holder) => conditionOfPart(inspections, holder, index) === 'whole',
    );
    const unseen = newer.filter((holder) => conditionOfPart(inspections, holder, index) === 'not audited');
    for (const holder of unseen.slice(0, limit)) selection.addPart(holder, index);
  }
  return selection;
}

function before(
  snapshots: readonly StoredSnapshot[],
  isEnd: (snapshot: StoredSnapshot) => boolean,
): readonly StoredSnapshot[] {
  const end = snapshots.findIndex(isEnd);
  return end < 0 ? snapshots : snapshots.slice(0, end);
}
