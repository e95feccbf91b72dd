import * as v from 'valibot';
import { declareItem } from '../../state/item.js';
import { MAX_STATE_BYTES, stateKey } from '../../state/store.js';

const limitsShape = v.object({
  expireAfterMs: v.optional(v.number()),
  minCount: v.optional(v.number()),
  maxCount: v.optional(v.number()),
});

/** Snapshots are packed by `packById`. One whose time is not known has the earliest that can be packed. */
const groupShape = v.object({
  /** Absent for the snapshots that no policy is known to have taken. */
  policy: v.optional(v.string()),
  retention: v.optional(limitsShape),
  /** Those whose start was read, and those whose time is a name's or not known. */
  read: v.string(),
  unread: v.string(),
});

const lossShape = v.object({
  seenAt: v.number(),
  /** Present where its retention would have kept them. */
  policy: v.optional(v.string()),
  /** How many restore points that policy had, or else the repository. */
  before: v.number(),
  snapshots: v.string(),
});

const historyShape = v.object({
  groups: v.array(groupShape),
  losses: v.array(lossShape),
  unregisteredAt: v.optional(v.number()),
});

export type RetentionLimits = v.InferOutput<typeof limitsShape>;
export type Loss = v.InferOutput<typeof lossShape>;

/** The restore points that one repository held at the last run, and those that went missing within a day. */
export type History = v.InferOutput<typeof historyShape>;

/** An item of its own, so that it does not crowd out the remembered start times. */
export const historyItem = declareItem({
  version: 1,
  keyOf: (cluster: string) => stateKey(cluster, 'history'),
  shape: v.object({ repositories: v.array(v.tuple([v.string(), historyShape])) }),
  empty: { repositories: [] },
});

/** Drops the largest until the rest fit one item, and returns their names. */
export function shrinkToFit(histories: Map<string, History>): string[] {
  const sizes = [...histories].map((entry) => ({
    name: entry[0],
    bytes: Buffer.byteLength(JSON.stringify(entry)) + 1,
  }));
  let room = MAX_STATE_BYTES - JSON.stringify({ version: 1, repositories: [] }).length;
  const dropped: string[] = [];
  for (const { name, bytes } of sizes.sort((a, b) => a.bytes - b.bytes)) {
    room -= bytes;
    if (room < 0 && histories.delete(name)) dropped.push(name);
  }
  return dropped;
}
