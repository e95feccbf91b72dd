import pLimit from 'p-limit';
import { isWhole } from '../../repository/condition.js';
import type { Inspections, StoredSnapshot } from '../../repository/facts.js';
import type { CatalogueIndex } from '../../repository/format/catalogue.js';
import { parseShardSizes } from '../../repository/format/shard-files.js';
import { unlessUnreadable } from '../../repository/problem.js';
import type { Site } from '../../repository/survey/pass.js';
import { totalBytes } from '../../util/sum.js';

/**
 * Fills in the sizes that OpenSearch and Elasticsearch before 7.17 do not record, at one read per shard.
 * A size that cannot be found stays unknown and changes no verdict.
 */
export async function withSizes(
  site: Site,
  snapshots: readonly StoredSnapshot[],
  inspections: Inspections,
): Promise<StoredSnapshot[]> {
  const sized = snapshots.map((snapshot) => {
    const inspection = inspections.get(snapshot.uuid);
    return {
      ...snapshot,
      sizeInBytes:
        snapshot.sizeInBytes ??
        (inspection && isWhole(inspection) ? totalBytes([...inspection.parts.values()]) : undefined),
    };
  });
  const wanted = sized.filter(({ sizeInBytes, obstacle }) => sizeInBytes === undefined && !obstacle);
  const byUuid = new Map(wanted.map((snapshot) => [snapshot.uuid, snapshot]));
  for (const snapshot of wanted) snapshot.sizeInBytes = 0;
  await pLimit(site.storage.concurrency).map(site.catalogue.indices, async (index) => {
    const holders = index.snapshots.flatMap((uuid) => byUuid.get(uuid) ?? []);
    const sizes = holders.length > 0 ? await unlessUnreadable(indexSizes(site, index)) : undefined;
    for (const snapshot of holders) {
      const size = sizes?.get(snapshot.name) ?? (sizes && snapshot.state === 'PARTIAL' ? 0 : undefined);
      const sum = snapshot.sizeInBytes;
      snapshot.sizeInBytes = size === undefined || sum === undefined ? undefined : sum + size;
    }
  });
  return sized;
}

async function indexSizes({ storage, locate }: Site, index: CatalogueIndex): Promise<Map<string, number>> {
  const folderOf = await locate.folders(index);
  const sizes = new Map<string, number>();
  for (const [shard, file] of index.shardCatalogues.entries()) {
    if (file === undefined) continue;
    for (const [name, size] of parseShardSizes(await storage.read(folderOf(shard) + file))) {
      sizes.set(name, (sizes.get(name) ?? 0) + size);
    }
  }
  return sizes;
}
