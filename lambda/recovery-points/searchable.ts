import type { Snapshot } from '../cluster/snapshots/snapshot.js';

// ILM names its searchable snapshots `<date>-<index>-<ILM policy>-<id>`. They hold that one index and are no backup.
const ILM_NAME = /^\d{4}\.\d\d\.\d\d-(.+-.+-.+)$/;

/** People end a name like this; ILM ends it in a random id. */
const HUMAN_ENDING = /-(backup|snap(shot)?|full|manual|hourly|daily|nightly|weekly|monthly)$/;

export function isNamedLikeSearchable(name: string): boolean {
  return ILM_NAME.test(name);
}

export function isSearchable({ name, policy, indices }: Pick<Snapshot, 'name' | 'policy' | 'indices'>): boolean {
  const [index] = indices;
  if (policy !== undefined || index === undefined || indices.length > 1 || HUMAN_ENDING.test(name)) return false;
  const afterDate = ILM_NAME.exec(name)?.[1] ?? '';
  // To force-merge, ILM snapshots a clone under the original's name.
  const stems = [index, index.replace(/^fm-clone-[^-]+-/, '')].map((stem) => `${stem.toLowerCase()}-`);
  return stems.some((stem) => afterDate.startsWith(stem) && afterDate.includes('-', stem.length));
}
