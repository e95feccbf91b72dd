// What an audit leaves for later audits, the check and the plan.

import * as v from 'valibot';
import { declareItem } from '../state/item.js';
import { stateKey } from '../state/store.js';

const lastAuditShape = v.object({
  auditedAt: v.number(),
  /** Absent where it found none whole. */
  restorePoint: v.optional(v.object({ repository: v.string(), snapshot: v.string(), startedAt: v.number() })),
});

export type LastAudit = v.InferOutput<typeof lastAuditShape>;

/** The newest whole snapshot that the audit saw in storage. The check quotes it when the cluster cannot be asked. */
export const lastAuditItem = declareItem({
  version: 1,
  keyOf: (cluster: string) => stateKey(cluster, 'last-audit'),
  shape: lastAuditShape,
});

/** The snapshots that an audit found damaged, and that none has found whole since. None is the last good backup. */
export const damagedSnapshotsItem = declareItem({
  version: 1,
  keyOf: (cluster: string) => stateKey(cluster, 'audit-damaged'),
  shape: v.object({ uuids: v.array(v.string()) }),
  empty: { uuids: [] },
});

/** Data files that failed when they were last read. Without these, the alarm would clear as the sample moves on. */
export const suspectFilesItem = declareItem({
  version: 1,
  keyOf: (cluster: string) => stateKey(cluster, 'audit-suspects'),
  shape: v.object({ files: v.array(v.string()) }),
  empty: { files: [] },
});
