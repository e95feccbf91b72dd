import * as v from 'valibot';
import { SEVERITY_ORDER } from '../report/finding.js';
import { leaseShape } from './ownership.js';

// What a drill may have to store and read back, so each type comes with its shape. Times are epoch milliseconds.

export const findingShape = v.object({
  id: v.string(),
  severity: v.picklist(SEVERITY_ORDER),
  check: v.string(),
  subject: v.optional(v.string()),
  message: v.string(),
  nextStep: v.string(),
});
const notCheckedShape = v.object({ check: v.string(), subject: v.optional(v.string()), reason: v.string() });

const sourceShape = v.object({ name: v.string(), uuid: v.string(), startedAt: v.number() });

/** The newest snapshot that is drilled, with the size and the count of all that a full restore brings back. */
const snapshotShape = v.object({
  ...sourceShape.entries,
  bytes: v.number(),
  indexCount: v.number(),
});

const copyShape = v.object({
  /** Its name in the snapshot. */
  index: v.string(),
  dataStream: v.optional(v.string()),
  /** Where absent, the plan's own snapshot. */
  snapshot: v.optional(v.string()),
  /** Its name on the target. */
  copy: v.string(),
  bytes: v.number(),
  shards: v.number(),
  reason: v.picklist(['named', 'queried', 'retried', 'sampled']),
});
export type Copy = v.InferOutput<typeof copyShape>;

export const planShape = v.object({
  lease: leaseShape,
  startedAt: v.number(),
  giveUpAt: v.number(),
  snapshot: snapshotShape,
  /** The other snapshots that copies come from. */
  olderSnapshots: v.optional(v.array(sourceShape), []),
  knowsFeatureStates: v.boolean(),
  copies: v.array(copyShape),
  /** Copies that failed and were deleted while others were still restoring. */
  failed: v.optional(
    v.array(v.object({ copy: v.string(), kind: v.picklist(['damaged', 'refused']), cause: v.string() })),
    [],
  ),
  /** Indices that failed before, and are in no snapshot any more. */
  departed: v.optional(v.array(v.string()), []),
  /** Where the next sample starts. */
  nextCursor: v.optional(v.string()),
  findings: v.array(findingShape),
  notChecked: v.array(notCheckedShape),
});
export type PlannedDrill = v.InferOutput<typeof planShape>;

export function snapshotOf({ snapshot }: Copy, plan: PlannedDrill): v.InferOutput<typeof sourceShape> {
  return plan.olderSnapshots.find(({ name }) => name === snapshot) ?? plan.snapshot;
}

export const resultShape = v.object({
  startedAt: v.number(),
  finishedAt: v.number(),
  snapshot: v.optional(snapshotShape),
  /** Only a copy whose every shard was restored and answered has `documents`. */
  copies: v.array(v.object({ ...copyShape.entries, documents: v.optional(v.number()) })),
  queries: v.array(v.object({ name: v.string(), minHits: v.number(), hits: v.number() })),
  transfer: v.optional(v.object({ bytes: v.number(), durationMs: v.number() })),
  findings: v.array(findingShape),
  notChecked: v.array(notCheckedShape),
});
export type DrillResult = v.InferOutput<typeof resultShape>;

export const rotationShape = v.object({
  cursor: v.optional(v.string()),
  /** Indices that did not restore. They stay in the sample, or the next one would clear the alarm by chance. */
  suspects: v.array(v.string()),
  /** Those of the suspects that the server called damaged, and what was reported. Every drill reports them again. */
  failures: v.optional(v.array(v.object({ index: v.string(), message: v.string() }))),
});
export type Rotation = v.InferOutput<typeof rotationShape>;

export const NO_ROTATION: Rotation = { suspects: [] };
