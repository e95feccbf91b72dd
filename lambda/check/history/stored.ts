import * as v from 'valibot';
import { isFromLaterRelease, MAX_STATE_BYTES, type StateStore, stateKey } from '../../state/store.js';

const VERSION = 1;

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

const storedShape = v.object({
  version: v.literal(VERSION),
  repositories: v.array(v.tuple([v.string(), historyShape])),
});

export type RetentionLimits = v.InferOutput<typeof limitsShape>;
export type Loss = v.InferOutput<typeof lossShape>;

/** The restore points that one repository held at the last run, and those that went missing within a day. */
export type History = v.InferOutput<typeof historyShape>;

export interface LoadedHistories {
  /** By repository. */
  readonly histories: Map<string, History>;
  /** Writes them back, if they changed. */
  save(): Promise<void>;
}

/** An item of its own, so that it does not crowd out the remembered start times. Undefined if a later release wrote it. */
export async function loadHistories(store: StateStore, cluster: string): Promise<LoadedHistories | undefined> {
  const key = stateKey(cluster, 'history');
  const { value } = (await store.read(key)) ?? {};
  if (isFromLaterRelease(value, VERSION)) return undefined;
  const parsed = v.safeParse(storedShape, value);
  const histories = new Map(parsed.success ? parsed.output.repositories : []);
  const before = JSON.stringify([...histories]);
  return {
    histories,
    async save() {
      const repositories = [...histories];
      if (JSON.stringify(repositories) !== before) await store.write(key, { version: VERSION, repositories });
    },
  };
}

/** Drops the largest until the rest fit one item, and returns their names. */
export function shrinkToFit(histories: Map<string, History>): string[] {
  const sizes = [...histories].map((entry) => ({
    name: entry[0],
    bytes: Buffer.byteLength(JSON.stringify(entry)) + 1,
  }));
  let room = MAX_STATE_BYTES - JSON.stringify({ version: VERSION, repositories: [] }).length;
  const dropped: string[] = [];
  for (const { name, bytes } of sizes.sort((a, b) => a.bytes - b.bytes)) {
    room -= bytes;
    if (room < 0 && histories.delete(name)) dropped.push(name);
  }
  return dropped;
}
