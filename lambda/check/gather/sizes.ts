import type { Connection, Outcome } from '../../cluster/connection/connection.js';
import type { Product } from '../../cluster/product.js';
import { type IndexSizes, readDetails, readSizesFromStatus } from '../../cluster/snapshots/sizes.js';
import type { Snapshot } from '../../cluster/snapshots/snapshot.js';
import { isTimeOut } from '../../cluster/storage-faults.js';
import { holdsData } from '../../recovery-points/good-snapshot.js';
import type { CurrentSnapshot } from '../assess/current.js';
import type { SizeFacts } from '../facts.js';
import { SIZE_WINDOW, type SizeHistory, withSnapshot } from '../size-history.js';
import type { GatherContext } from './context.js';

/** Shared between all policies, so that the history fits a state item. */
const REMEMBERED_INDICES = 2000;
/** `_status` reads one blob from storage for every shard. */
const MAX_STATUS_SHARDS = 500;
/** The others wait for the next run. */
const MEASUREMENTS_PER_RUN = 20;
/** A lifecycle's copy of an index, which lives only while it is force-merged. */
const TEMPORARY_CLONE = /^(fm|dlm)-clone-/;

/** Measures each current snapshot once, when it is first seen. */
export async function gatherSizes(
  current: readonly CurrentSnapshot[],
  product: Product,
  context: GatherContext,
): Promise<SizeFacts[] | undefined> {
  const { connection, memory, now } = context;
  const histories = memory.sizes;
  if (!histories) return undefined;
  for (const [key, { samples }] of histories)
    if ((samples.at(-1)?.[0] ?? 0) < now - 2 * SIZE_WINDOW) histories.delete(key);
  const series = comparable(current);
  const lastMeasured = (entry: CurrentSnapshot): number => histories.get(keyOf(entry))?.samples.at(-1)?.[0] ?? 0;
  const isMeasured = (entry: CurrentSnapshot): boolean => histories.get(keyOf(entry))?.uuid === entry.snapshot.uuid;
  const hasTimedOut = (entry: CurrentSnapshot): boolean => memory.unmeasured.get(keyOf(entry)) === entry.snapshot.uuid;
  const due = series.filter((entry) => !isMeasured(entry) && !isTooWide(entry, product) && !hasTimedOut(entry));
  const failures = new Map<CurrentSnapshot, SizeFacts['failure']>();
  for (const entry of due.sort((a, b) => lastMeasured(a) - lastMeasured(b)).slice(0, MEASUREMENTS_PER_RUN)) {
    const measured = await measure(connection, product, entry);
    if (!measured.ok && isTimeOut(measured.failure)) {
      // The server goes on reading after we give up, so neither this one is asked for again nor another in this run.
      memory.unmeasured.set(keyOf(entry), entry.snapshot.uuid);
      break;
    }
    if (!measured.ok) {
      failures.set(entry, measured.failure);
      continue;
    }
    const lasting = [...measured.value].filter(([index]) => !TEMPORARY_CLONE.test(index));
    const sizes = new Map(lasting.map(([index, { bytes }]) => [index, bytes]));
    const maxIndices = Math.ceil(REMEMBERED_INDICES / series.length);
    histories.set(keyOf(entry), withSnapshot(histories.get(keyOf(entry)), { ...entry.snapshot, sizes }, maxIndices));
  }
  return series.map((entry) => {
    const history: SizeHistory | undefined = isMeasured(entry) ? histories.get(keyOf(entry)) : undefined;
    const skipped = isTooWide(entry, product)
      ? `over ${MAX_STATUS_SHARDS} shards, and this product reads a blob for each`
      : whyNoSize(history, hasTimedOut(entry));
    return {
      subject: entry.snapshot.policy ?? entry.repository,
      snapshot: entry.snapshot.name,
      history,
      skipped,
      failure: failures.get(entry),
    };
  });
}

async function measure(
  connection: Connection,
  product: Product,
  { repository, snapshot }: CurrentSnapshot,
): Promise<Outcome<IndexSizes>> {
  const address = { repository, snapshot: snapshot.name };
  if (!product.hasIndexDetails) return readSizesFromStatus(connection, address, { noRetry: true });
  const details = await readDetails(connection, product, address);
  return details.ok ? { ok: true, value: details.value.sizes } : details;
}

function keyOf({ repository, snapshot }: CurrentSnapshot): string {
  return `${repository}/${snapshot.policy ?? ''}`;
}

/** Snapshots with no policy are compared only where one job alone takes them: a one-off says nothing about the rest. */
function comparable(current: readonly CurrentSnapshot[]): CurrentSnapshot[] {
  const withData = current.filter(({ snapshot }) => holdsData(snapshot));
  return withData.filter((entry) => {
    if (entry.snapshot.policy !== undefined) return true;
    const [newest, ...older] = withData.filter(({ repository }) => repository === entry.repository);
    return (
      entry === newest &&
      older.every(({ snapshot }) => snapshot.policy === undefined && isEarlierRun(snapshot, entry.snapshot))
    );
  });
}

/** Two runs of one job share at least half of the indices of each. */
function isEarlierRun(earlier: Snapshot, later: Snapshot): boolean {
  const inLater = new Set(later.indices);
  return (
    2 * earlier.indices.filter((index) => inLater.has(index)).length >= Math.max(earlier.indices.length, inLater.size)
  );
}

function isTooWide({ snapshot }: CurrentSnapshot, product: Product): boolean {
  return !product.hasIndexDetails && snapshot.shards.total > MAX_STATUS_SHARDS;
}

function whyNoSize(history: SizeHistory | undefined, hasTimedOut: boolean): string | undefined {
  if (hasTimedOut) return 'measuring its newest snapshot timed out';
  if (!history) return 'it will be measured by a later run';
  return history.samples.at(-1)?.[1] === 0 ? 'the cluster reports no size for it' : undefined;
}
