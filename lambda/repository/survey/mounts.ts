import { problemOfPart } from '../condition.js';
import type { Inspections, Part, StoredSnapshot } from '../facts.js';
import type { Pass, Site } from './pass.js';
import { Selection } from './selection.js';
import { Tally } from './tally.js';

/** A mounted index, which a snapshot holds only as a pointer to the snapshot that has its data. */
export interface Mount {
  readonly index: string;
  readonly holder: StoredSnapshot;
  readonly part: Part;
  /** Undefined where that snapshot is not in this repository. */
  readonly source: { readonly snapshot: StoredSnapshot; readonly index: string } | undefined;
}

export function mountsIn(
  { snapshots, catalogue }: Pick<Site, 'snapshots' | 'catalogue'>,
  inspections: Inspections,
): Mount[] {
  const byUuid = new Map<string | undefined, StoredSnapshot>(snapshots.map((snapshot) => [snapshot.uuid, snapshot]));
  const namesById = new Map<string | undefined, string>(catalogue.indices.map(({ id, name }) => [id, name]));
  return snapshots.flatMap((holder) =>
    [...(inspections.get(holder.uuid)?.parts ?? [])]
      .filter(([, { metadata }]) => metadata?.mounted)
      .map(([index, part]): Mount => {
        const from = part.metadata?.mountedFrom;
        const [snapshot, original] = [byUuid.get(from?.uuid), namesById.get(from?.indexId)];
        return {
          index,
          holder,
          part,
          source: snapshot && original !== undefined ? { snapshot, index: original } : undefined,
        };
      }),
  );
}

/** Inspects what the pass's mounted indices point to, and blames them for what is wrong there. */
export async function followMounts(
  pass: Pass,
  inspect: (pass: Pass, selection: Selection) => Promise<void>,
): Promise<void> {
  const { tally } = pass;
  const mounts = mountsIn(pass, tally.inspections);
  const unseen = new Selection();
  for (const { source } of mounts) {
    if (source && !tally.inspections.get(source.snapshot.uuid)?.parts.has(source.index))
      unseen.addPart(source.snapshot, source.index);
  }
  const behind = new Tally(tally.coverage, tally.suspects);
  await inspect({ ...pass, tally: behind, countUnreferenced: false }, unseen);
  for (const { index, holder, source } of mounts) {
    if (!source) continue;
    const { inspections } = unseen.hasPart(source.snapshot.uuid, source.index) ? behind : tally;
    const problem = problemOfPart(inspections, source.snapshot, source.index);
    if (!problem) continue;
    const detail = `${problem.detail}, in snapshot ${source.snapshot.name}, from which it is mounted`;
    tally.record([holder], { ...problem, detail }, { part: 'index', index });
  }
}

export function describeMount({ index, part }: Pick<Mount, 'index' | 'part'>): string {
  const from = part.metadata?.mountedFrom;
  return from ? `${index} (from ${from.snapshot} in ${from.repository})` : index;
}
