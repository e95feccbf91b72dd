import type { Failure } from '../cluster/connection/connection.js';
import { type CatalogueEntry, EVERY_SNAPSHOT, type SnapshotRequests } from '../cluster/snapshots/requests.js';
import type { Contents, Snapshot } from '../cluster/snapshots/snapshot.js';
import { MINUTE } from '../util/duration.js';
import { type Candidate, headsOfUnreadSeries, isUnread, latestStartOf, toCandidates } from './candidates.js';
import { findNewest, type Quest } from './find-newest.js';
import { candidatesOf, type Owner, vouching } from './ownership.js';
import type { SearchPlan } from './plan.js';
import { SnapshotReader } from './reader.js';
import { packStarts, unpackStarts } from './remembered-starts.js';
import { confirmRestorePoints, indicesOfUnreadSeries, ruleOutSearchable } from './screening.js';
import { isNamedLikeSearchable } from './searchable.js';
import { summarize } from './summarize.js';
import { dateUnreadable } from './unreadable.js';

export interface SearchResult {
  readonly contents: Contents;
  /** What ended the search early. What it had found by then still holds. */
  readonly failure?: Failure;
  readonly rememberedStarts: string;
}

// With the size check's own read, these keep a healthy check to 10 reads a repository and 3 a policy.
const READS_PER_REPOSITORY = 8;
const READS_PER_POLICY = 2;
const RECENT_READS = 2;
/** Each may list tens of thousands of indices. */
const NAMES_PER_REQUEST = 5;

/**
 * Finds the newest good snapshot of a repository and of each policy in it. Every snapshot listed in full costs the
 * master a read from storage, so the order comes from the catalogue: policies' records, dated names, the time filter.
 */
export async function searchSnapshots(
  requests: SnapshotRequests,
  catalogue: readonly CatalogueEntry[],
  plan: SearchPlan,
): Promise<SearchResult> {
  const candidates = toCandidates(catalogue, unpackStarts(plan.rememberedStarts), plan.now);
  const reader = new SnapshotReader(requests, candidates, plan.isGood);
  await readLikeliest(reader, plan);
  await ruleOutSearchable(reader, plan.policies);
  const owners = plan.policiesOnly ? plan.policies : [...plan.policies, undefined];
  const certainty = new Map<string | undefined, boolean>();
  const searchForEach = async (): Promise<void> => {
    for (const owner of owners) certainty.set(owner?.name, await findGoodAndLaterAttempt(reader, plan, owner));
  };

  await searchForEach();
  const readSoFar = reader.read.length;
  await confirmBadNews(reader, plan, owners);
  await readOtherSeries(reader, plan);
  // What was just read may show that a name misled us.
  if (reader.read.length > readSoFar) await searchForEach();

  if (plan.restorePointsWanted) await confirmRestorePoints(reader, plan.restorePointsWanted);
  await dateUnreadable(reader, plan.recentSince);
  const alsoHeld = plan.policiesOnly ? [] : await indicesOfUnreadSeries(reader, plan.recentSince);
  return {
    contents: summarize(reader, plan, certainty, alsoHeld),
    failure: reader.failure,
    rememberedStarts: worthRemembering(reader),
  };
}

/** Those running, those that policies recorded, and the last few by date, whose loss would also be news. */
async function readLikeliest(
  reader: SnapshotReader,
  { policies, policiesOnly, recentSince }: SearchPlan,
): Promise<void> {
  const running = reader.candidates.filter(({ state }) => state === 'IN_PROGRESS');
  const recorded = policies.flatMap((policy) => reader.named(policy.recordedSuccess) ?? []);
  const recent = reader.candidates
    .slice(0, policiesOnly ? 0 : RECENT_READS)
    .filter(({ name, state, label = 0 }) => state === 'SUCCESS' && label > recentSince && !isNamedLikeSearchable(name));
  const wanted = [...new Set([...running, ...recorded, ...recent])];
  for (let from = 0; from < wanted.length; from += NAMES_PER_REQUEST) {
    await reader.readEach(wanted.slice(from, from + NAMES_PER_REQUEST).filter(isUnread));
  }
}

function newestGood(reader: SnapshotReader, plan: SearchPlan, owner: Owner | undefined): Snapshot | undefined {
  return reader.snapshots().find((snapshot) => isOf(owner, snapshot) && plan.isGood(snapshot));
}

function isOf(owner: Owner | undefined, snapshot: Snapshot): boolean {
  return owner === undefined || snapshot.policy === owner.name;
}

function spareReads(reader: SnapshotReader, plan: SearchPlan): number {
  const fromStorage = reader.read.filter(({ state }) => state !== 'IN_PROGRESS').length;
  return READS_PER_REPOSITORY + READS_PER_POLICY * plan.policies.length - fromStorage;
}

/** For one policy, or without one for the whole repository. Returns whether the answer is certain. */
async function findGoodAndLaterAttempt(
  reader: SnapshotReader,
  plan: SearchPlan,
  owner: Owner | undefined,
): Promise<boolean> {
  const scope = (succeeded: boolean): Candidate[] =>
    (owner ? candidatesOf(owner, reader.candidates, reader.read) : reader.candidates).filter(
      ({ state }) => (state === 'SUCCESS') === succeeded,
    );
  const allowance = (): number =>
    Math.min(spareReads(reader, plan), owner ? READS_PER_POLICY : READS_PER_REPOSITORY / 2);
  const common: Pick<Quest, 'policy' | 'now'> = { policy: owner?.name, now: plan.now };
  const certain = await findNewest(reader, {
    ...common,
    scope: () => scope(true),
    accepts: (snapshot) => isOf(owner, snapshot) && plan.isGood(snapshot),
    reassures: (best) => best !== undefined && plan.isOnTime(best, owner?.name),
    isVouchedFor: vouching(
      reader,
      (owner ? [owner] : plan.policies).filter((policy) => isRecordCredible(reader, plan, policy)),
      owner ? [] : plan.policies,
    ),
    allowance: allowance(),
  });
  const good = reader.named(newestGood(reader, plan, owner)?.name);
  await findNewest(reader, {
    ...common,
    scope: () => scope(false),
    accepts: (snapshot) => isOf(owner, snapshot) && !['SUCCESS', 'IN_PROGRESS'].includes(snapshot.state),
    // Where the good one's name is dated, the few that could follow it come first, and the rest may be left.
    reassures: () => good?.label !== undefined,
    isVouchedFor: () => false,
    isRough: true,
    allowance: Math.max(1, allowance()),
    after: good?.startedAt,
  });
  return certain;
}

/** A record that makes a policy late is doubted if that day has more snapshots than the schedule had run by then. */
function isRecordCredible(reader: SnapshotReader, plan: SearchPlan, policy: Owner): boolean {
  const snapshot = reader.snapshots().find(({ name }) => name === policy.recordedSuccess);
  const { series, label } = reader.named(snapshot?.name) ?? {};
  if (!snapshot || label === undefined || !plan.runsBetween || plan.isOnTime(snapshot, policy.name)) return true;
  const sameDay = reader.candidates.filter(
    (other) => other.series === series && other.label === label && other.state === 'SUCCESS',
  );
  return sameDay.length <= plan.runsBetween(policy.name, label - 1, snapshot.endedAt + MINUTE);
}

/** Names can mislead. Before anything is called late, a server with filters is asked outright. */
async function confirmBadNews(
  reader: SnapshotReader,
  plan: SearchPlan,
  owners: readonly (Owner | undefined)[],
): Promise<void> {
  const { filtersListings, combinesFilters } = reader.requests.product;
  for (const owner of filtersListings ? owners : []) {
    const best = newestGood(reader, plan, owner);
    if (reader.hasGivenUp || (best && plan.isOnTime(best, owner?.name))) continue;
    const floor = best?.startedAt ?? 0;
    const scope = owner ? candidatesOf(owner, reader.candidates, reader.read) : reader.candidates;
    // The filters cannot skip failed, empty or searchable snapshots, and the server would read them all.
    const wasted = scope.filter(
      (candidate) => (candidate.ruledOut || candidate.state !== 'SUCCESS') && latestStartOf(candidate) > floor,
    );
    const canAsk = !owner || !best || combinesFilters;
    if (!canAsk || wasted.length > spareReads(reader, plan) || !reader.candidates.some(isUnread)) continue;
    await reader.readMatching(EVERY_SNAPSHOT, { startedSince: best && floor + 1, policy: owner?.name });
  }
}

/** Spends what is left on the head of each other series: its name may lie, or it may hold other indices. */
async function readOtherSeries(reader: SnapshotReader, plan: SearchPlan): Promise<void> {
  const heads = headsOfUnreadSeries(
    reader.candidates.filter(({ state }) => state === 'SUCCESS'),
    reader.read,
  );
  const isHealthy = [undefined, ...plan.policies].every((owner) => {
    const best = newestGood(reader, plan, owner);
    return best !== undefined && plan.isOnTime(best, owner?.name);
  });
  const worthReading = heads.filter((head) =>
    isHealthy ? latestStartOf(head) > plan.recentSince : head.notAfter === undefined,
  );
  await reader.readEach(worthReading.slice(0, Math.max(0, spareReads(reader, plan))));
}

/** Only where the order had to be learnt by reading; a dated series with one snapshot a label needs no memory. */
function worthRemembering({ candidates, requests }: SnapshotReader): string {
  if (requests.product.filtersListings && candidates.every(({ label }) => label !== undefined)) return '';
  const learnt: { uuid: string; notAfter: number }[] = [];
  for (const { uuid, state, startedAt, notAfter } of candidates) {
    const time = startedAt ?? notAfter;
    if (state !== 'IN_PROGRESS' && time !== undefined) learnt.push({ uuid, notAfter: time });
  }
  return learnt.length <= READS_PER_REPOSITORY ? '' : packStarts(learnt);
}
