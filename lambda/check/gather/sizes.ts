import type { Connection, Outcome } from '../../cluster/connection/connection.js';
import type { Product } from '../../cluster/product.js';
import { type IndexSizes, readDetails, readSizesFromStatus } from '../../cluster/snapshots/sizes.js';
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
  const due = series.filter((entry) => !isMeasured(entry) && !isTooWide(entry, product));
  const failures = new Map<CurrentSnapshot, SizeFacts['failure']>();
  for (const entry of due.sort((a, b) => lastMeasured(a) - lastMeasured(b)).slice(0, MEASUREMENTS_PER_RUN)) {
    const measured = await measure(connection, product, entry);
    if (!measured.ok) {
      failures.set(entry, measured.failure);
      continue;
    }
    const sizes = new Map([...measured.value].map(([index, { bytes }]) => [index, bytes]));
    const maxIndices = Math.ceil(REMEMBERED_INDICES / series.length);
    histories.set(keyOf(entry), withSnapshot(histories.get(keyOf(entry)), { ...entry.snapshot, sizes }, maxIndices));
  }
  return series.map((entry) => {
    const history: SizeHistory | undefined = isMeasured(entry) ? histories.get(keyOf(entry)) : undefined;
    const skipped = isTooWide(entry, product)
      ? `over ${MAX_STATUS_SHARDS} shards, and this product reads a blob for each`
      : whyNoSize(history);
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
  return withData.filter(
    (entry) =>
      entry.snapshot.policy !== undefined ||
      withData.every((other) => other === entry || other.repository !== entry.repository),
  );
}

function isTooWide({ snapshot }: CurrentSnapshot, product: Product): boolean {
  return !product.hasIndexDetails && snapshot.shards.total > MAX_STATUS_SHARDS;
}

function whyNoSize(history: SizeHistory | undefined): string | undefined {
  if (!history) return 'it will be measured by a later run';
  return history.samples.at(-1)?.[1] === 0 ? 'the cluster reports no size for it' : undefined;
}
