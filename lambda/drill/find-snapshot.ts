import { blindFinding } from '../cluster/blind.js';
import type { Failure } from '../cluster/connection/connection.js';
import { detectProduct } from '../cluster/product.js';
import { describesDamage, reportsDamage } from '../cluster/restore/causes.js';
import { isInternal, readContents, type SnapshotContents } from '../cluster/restore/contents.js';
import { type CatalogueEntry, SnapshotRequests } from '../cluster/snapshots/requests.js';
import type { Snapshot } from '../cluster/snapshots/snapshot.js';
import { isGoodSnapshot } from '../recovery-points/good-snapshot.js';
import { findNewestGood, findNewestGoodOf } from '../recovery-points/newest-good.js';
import { SnapshotReader } from '../recovery-points/reader.js';
import { describeUnreadable, type UnreadableSnapshot } from '../recovery-points/unreadable.js';
import type { Finding } from '../report/finding.js';
import { DAY } from '../util/duration.js';
import { didYouMean } from '../util/suggest.js';
import { drillFinding } from './finding-ids.js';
import { restoreFailed, snapshotDeleted, targetCannotRestore } from './judge-copies.js';
import type { Target } from './target.js';

interface Found<Value> {
  readonly value?: Value;
  readonly findings: readonly Finding[];
}

/** The snapshot to drill, and what it holds. */
export async function findSnapshot(target: Target): Promise<Found<SnapshotContents>> {
  const { connection, settings, context } = target;
  context.onProgress?.(`Looking for a snapshot in ${settings.repo}`);
  const requests = await requestsTo(target);
  const catalogue = await requests.catalogue();
  if (!catalogue.ok) return { findings: [blindFinding(catalogue.failure, 'snapshot', settings.repo)] };
  const { value: snapshot, findings } = await (settings.snapshot === undefined
    ? findNewest(target, requests, catalogue.value)
    : findNamed(target, requests, catalogue.value, settings.snapshot));
  if (!snapshot) return { findings };
  const contents = await readContents(connection, requests.product, settings.repo, snapshot);
  if (contents.ok) return { value: contents.value, findings };
  return { findings: [...findings, await judgeUnread(target, snapshot, contents.failure)] };
}

/** True only when it is certain. */
export async function wasDeleted(target: Target, uuid: string): Promise<boolean> {
  const catalogue = await (await requestsTo(target)).catalogue();
  // An empty catalogue is lost storage: retention leaves newer snapshots behind.
  return catalogue.ok && catalogue.value.length > 0 && !catalogue.value.some((entry) => entry.uuid === uuid);
}

async function requestsTo({ connection, settings }: Target): Promise<SnapshotRequests> {
  return new SnapshotRequests(connection, await detectProduct(connection), settings.repo);
}

/** One that saves only cluster state is a good backup, but leaves a drill nothing to restore. */
function isDrillable(snapshot: Snapshot): boolean {
  return isGoodSnapshot(snapshot) && snapshot.indices.some((index) => !isInternal(index, snapshot));
}

async function findNewest(
  { settings: { repo, slmPolicy } }: Target,
  requests: SnapshotRequests,
  catalogue: readonly CatalogueEntry[],
): Promise<Found<Snapshot>> {
  const now = Date.now();
  const reader = new SnapshotReader(requests, catalogue, { policies: [], now });
  // A drill wants the very newest, so none is fresh enough to end the search.
  const criteria = { accepts: isDrillable, isFreshEnough: () => false };
  // The target does not have the policy, so nothing is known of how it names its snapshots.
  const newest = await (slmPolicy === undefined
    ? findNewestGood(reader, criteria, [])
    : findNewestGoodOf({ name: slmPolicy, naming: { prefix: '', afterDate: '' } }, reader, criteria));
  if (reader.failure) return { findings: [blindFinding(reader.failure, 'snapshot', repo)] };
  const findings = (await describeUnreadable(reader, newest, now - DAY))
    .filter(({ recent, wouldBeNewest }) => recent || wouldBeNewest)
    .map(judgeUnreadable);
  if (newest.snapshot || findings.length > 0) return { value: newest.snapshot, findings };
  const message = `The target finds no good snapshot${slmPolicy === undefined ? '' : ` of policy ${slmPolicy}`} with an index to restore in ${repo}.`;
  const nextStep = `Compare GET /_snapshot/${encodeURIComponent(repo)} on the target and the source. If the location is the same, take a snapshot now.`;
  return { findings: [drillFinding('no_good_snapshot', { subject: repo, message, nextStep })] };
}

function judgeUnreadable({ name, cause }: UnreadableSnapshot): Finding {
  return describesDamage(cause)
    ? restoreFailed(name, `Snapshot ${name}`, cause)
    : targetCannotRestore(name, `snapshot ${name}`, cause);
}

async function findNamed(
  target: Target,
  requests: SnapshotRequests,
  catalogue: readonly CatalogueEntry[],
  name: string,
): Promise<Found<Snapshot>> {
  const { repo } = target.settings;
  const notGood = (message: string): Found<Snapshot> => ({
    findings: [
      drillFinding('no_good_snapshot', {
        subject: repo,
        message,
        nextStep: `Choose another: GET /_snapshot/${encodeURIComponent(repo)}/_all?verbose=false`,
      }),
    ],
  });
  const entry = catalogue.find(({ snapshot }) => snapshot === name);
  if (!entry)
    return notGood(
      `Repository ${repo} has no snapshot ${name}.${didYouMean(
        name,
        catalogue.map(({ snapshot }) => snapshot),
      )}`,
    );
  const read = await requests.read([name]);
  if (!read.ok) return { findings: [await judgeUnread(target, { name, uuid: entry.uuid }, read.failure)] };
  const [snapshot] = read.value;
  if (snapshot && isDrillable(snapshot)) return { value: snapshot, findings: [] };
  return notGood(
    `Snapshot ${name} ${snapshot?.state === 'SUCCESS' ? 'is no backup of any index' : `is ${snapshot?.state}`}.`,
  );
}

async function judgeUnread(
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
