import { asManyAsFit } from '../cluster/snapshots/requests.js';
import type { Snapshot } from '../cluster/snapshots/snapshot.js';
import { type Candidate, isUnread, jobOf } from './candidates.js';
import { latestStartFor } from './names.js';
import { isNamedFor, type Owner } from './ownership.js';
import type { SnapshotReader } from './reader.js';
import { isNamedLikeSearchable, isSearchable } from './searchable.js';

// The catalogue knows each snapshot's indices, so it can rule snapshots out at no cost to storage.
// Ruling out only saves reads: where it fails, the search reads on.

export async function ruleOutSearchable(reader: SnapshotReader, policies: readonly Owner[]): Promise<void> {
  const dateFirst = policies.filter(({ naming }) => naming.prefix === '' && naming.afterDate !== '');
  const suspects = reader.candidates.filter(
    (candidate) =>
      isNamedLikeSearchable(candidate.name) &&
      isUnread(candidate) &&
      !dateFirst.some((policy) => isNamedFor(policy, candidate.name)),
  );
  if (suspects.length === 0) return;
  const listed = await reader.requests.indicesOf([...new Set(suspects.map(({ name }) => `${name.slice(0, 5)}*`))]);
  if (!listed.ok) return;
  const searchable = new Set(
    listed.value
      .filter(({ snapshot, indices = [] }) => isSearchable({ name: snapshot, indices }))
      .map(({ snapshot }) => snapshot),
  );
  for (const suspect of suspects) if (searchable.has(suspect.name)) suspect.ruledOut = 'searchable';
}

/** After one empty snapshot, passes over the run of those before it that hold no more than it does. */
export async function ruleOutEmpty(reader: SnapshotReader, open: readonly Candidate[], empty: Snapshot): Promise<void> {
  for (let rest = open; rest.length > 0; ) {
    const batch = asManyAsFit(rest);
    const listed = await reader.requests.indicesOf(batch.map(({ name }) => name));
    if (!listed.ok) return;
    for (const { snapshot, indices } of listed.value) {
      const candidate = reader.named(snapshot);
      if (candidate && indices?.every((index) => empty.indices.includes(index))) candidate.ruledOut ??= 'empty';
    }
    if (batch.some((candidate) => isUnread(candidate) && candidate.label !== undefined)) return;
    rest = rest.slice(batch.length);
  }
}

/** What the newest snapshots of recent series hold, where a job that takes one per index makes more than we may read. */
export async function indicesOfUnreadSeries(reader: SnapshotReader, recentSince: number): Promise<string[]> {
  const seriesOfPolicies = new Set(
    reader.read.filter(({ policy }) => policy !== undefined).map(({ series }) => series),
  );
  const recent = reader.candidates.filter(
    ({ state, label, series, ruledOut }) =>
      state === 'SUCCESS' &&
      label !== undefined &&
      latestStartFor(label) > recentSince &&
      !ruledOut &&
      !seriesOfPolicies.has(series),
  );
  const topLabels = new Map(recent.toReversed().map((candidate) => [jobOf(candidate), candidate.label]));
  let rest = recent.filter((candidate) => candidate.label === topLabels.get(jobOf(candidate)));
  if (rest.length === topLabels.size && !rest.some(isUnread)) return [];
  const held = new Set<string>();
  while (rest.length > 0 && !reader.hasGivenUp) {
    const batch = asManyAsFit(rest);
    const listed = await reader.requests.indicesOf(batch.map(({ name }) => name));
    if (listed.ok) for (const { indices = [] } of listed.value) for (const index of indices) held.add(index);
    else reader.failure = listed.failure;
    rest = rest.slice(batch.length);
  }
  return [...held];
}

/** Passes over snapshots that hold only system indices, until `wanted` others are known. */
export async function confirmRestorePoints(reader: SnapshotReader, wanted: number): Promise<void> {
  const standing = reader.candidates.filter(({ state, ruledOut }) => state === 'SUCCESS' && !ruledOut);
  const systemIndices = reader.snapshots().flatMap(({ featureIndices }) => featureIndices);
  let rest = standing.length < wanted ? [] : standing.filter(isUnread);
  for (let missing = wanted - (standing.length - rest.length); missing > 0 && rest.length > 0 && !reader.hasGivenUp; ) {
    const batch = asManyAsFit(rest, Math.max(missing, 10));
    const listed = await reader.requests.indicesOf(batch.map(({ name }) => name));
    if (!listed.ok) reader.failure = listed.failure;
    for (const { snapshot, indices = [] } of listed.ok ? listed.value : []) {
      const candidate = reader.named(snapshot);
      if (indices.some((index) => !systemIndices.includes(index))) missing--;
      else if (candidate) candidate.ruledOut = 'empty';
    }
    rest = rest.slice(batch.length);
  }
}
