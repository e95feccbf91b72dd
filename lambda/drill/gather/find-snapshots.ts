import { blindFinding } from '../../cluster/blind.js';
import type { Failure } from '../../cluster/connection/connection.js';
import { detectProduct } from '../../cluster/product.js';
import { reportsDamage } from '../../cluster/restore/causes.js';
import { isInternal } from '../../cluster/restore/contents.js';
import { SnapshotRequests } from '../../cluster/snapshots/requests.js';
import type { Snapshot } from '../../cluster/snapshots/snapshot.js';
import type { Entry } from '../../recovery-points/entries.js';
import type { Found } from '../../recovery-points/find-newest.js';
import { isGoodSnapshot } from '../../recovery-points/good-snapshot.js';
import { findNewestGood, findNewestGoodOf, successesOf } from '../../recovery-points/newest-good.js';
import type { SnapshotReader } from '../../recovery-points/reader.js';
import { excludeTierSnapshots } from '../../recovery-points/screening.js';
import { CURRENT_WINDOW, misdatedAmong } from '../../recovery-points/without-cluster.js';
import type { Finding } from '../../report/finding.js';
import { groupBy } from '../../util/group-by.js';
import { newestFirst } from '../../util/order.js';
import { namesIn } from '../../util/phrases.js';
import { didYouMean } from '../../util/suggest.js';
import { drillFinding } from '../finding-ids.js';
import { restoreFailed, snapshotDeleted } from '../rules/copies.js';
import type { Target } from '../target.js';

export interface Gathered<Value> {
  readonly value?: Value;
  readonly findings: readonly Finding[];
}

/** Only metadata tells a snapshot's time and policy, and each costs the target one read from storage. */
const MAX_READS = 1000;

/** True only when it is certain. */
export async function wasDeleted(target: Target, uuid: string): Promise<boolean> {
  const catalogue = await (await requestsTo(target)).catalogue();
  // An empty catalogue is lost storage: retention leaves newer snapshots behind.
  return catalogue.ok && catalogue.value.length > 0 && !catalogue.value.some((entry) => entry.uuid === uuid);
}

export async function requestsTo({ connection, settings }: Target): Promise<SnapshotRequests> {
  return new SnapshotRequests(connection, await detectProduct(connection), settings.repo);
}

/** One that saves only cluster state is a good backup, but leaves a drill nothing to restore. */
function isDrillable(snapshot: Snapshot): boolean {
  return isGoodSnapshot(snapshot) && snapshot.indices.some((index) => !isInternal(index, snapshot));
}

export function findNewest(reader: SnapshotReader, policy: string | undefined): Promise<Found> {
  // A drill wants the very newest, so none is fresh enough to end the search.
  const criteria = { accepts: isDrillable, isFreshEnough: () => false };
  // The target does not have the policy, so nothing is known of how it names its snapshots.
  return policy === undefined
    ? findNewestGood(reader, criteria, [])
    : findNewestGoodOf({ name: policy, naming: { prefix: '', afterDate: '' } }, reader, criteria);
}

/** Those that may be good, and have not been read. */
export function unreadIn(reader: SnapshotReader): Entry[] {
  return successesOf(reader).filter((entry) => reader.isOpenAfter(entry, -1));
}

/** Every good snapshot, newest first. If there are too many to read, the current ones and each job's newest come first. */
export async function readGoodSnapshots(reader: SnapshotReader, newest: Snapshot): Promise<Snapshot[]> {
  await excludeTierSnapshots(reader);
  const readSome = (entries: readonly Entry[], filter?: { startedSince: number }): Promise<void> =>
    reader.readEach(entries, filter, MAX_READS - reader.read.size);
  if (unreadIn(reader).length > MAX_READS - reader.read.size) {
    const jobs = [...groupBy(successesOf(reader), ({ pattern }) => pattern).values()];
    await readSome(jobs.flatMap((runs) => (runs.length > 1 ? runs[0] : [])));
    if (reader.requests.product.filtersListings)
      await readSome(unreadIn(reader), { startedSince: newest.startedAt - CURRENT_WINDOW });
  }
  await readSome(unreadIn(reader));
  const present = [...reader.read].flatMap(([entry, snapshot]) => (reader.exclusionOf(entry) ? [] : snapshot));
  const drillable = present.filter(isDrillable);
  const misdated = misdatedAmong(drillable, reader.context.now);
  return drillable.filter((snapshot) => !misdated.has(snapshot)).sort(newestFirst);
}

export async function findNamed(
  target: Target,
  { requests, entries }: SnapshotReader,
  name: string,
): Promise<Gathered<Snapshot>> {
  const { repo } = target.settings;
  const notGood = (message: string): Gathered<Snapshot> => ({
    findings: [
      drillFinding('no_good_snapshot', {
        subject: repo,
        message,
        nextStep: `Choose another: GET /_snapshot/${encodeURIComponent(repo)}/_all?verbose=false`,
      }),
    ],
  });
  const entry = entries.find((candidate) => candidate.name === name);
  if (!entry) return notGood(`Repository ${repo} has no snapshot ${name}.${didYouMean(name, namesIn(entries))}`);
  const read = await requests.read([name]);
  if (!read.ok) return { findings: [await judgeUnread(target, { name, uuid: entry.uuid }, read.failure)] };
  const [snapshot] = read.value;
  if (snapshot && isDrillable(snapshot)) return { value: snapshot, findings: [] };
  return notGood(
    `Snapshot ${name} ${snapshot?.state === 'SUCCESS' ? 'is no backup of any index' : `is ${snapshot?.state}`}.`,
  );
}

export async function judgeUnread(
  target: Target,
  { name, uuid }: Pick<Snapshot, 'name' | 'uuid'>,
  failure: Failure,
): Promise<Finding> {
  const { repo } = target.settings;
  if (!reportsDamage(failure)) return blindFinding(failure, 'snapshot', repo);
  return (await wasDeleted(target, uuid))
    ? snapshotDeleted(repo, name)
    : restoreFailed(name, `Part of snapshot ${name}`, failure.cause);
}
