import * as v from 'valibot';
import { type StateStore, stateKey } from '../state/store.js';

const lastAuditShape = v.object({
  version: v.literal(1),
  auditedAt: v.number(),
  /** Absent where it found none whole. */
  restorePoint: v.optional(v.object({ repository: v.string(), snapshot: v.string(), startedAt: v.number() })),
});

/** The newest whole snapshot that the audit saw in storage. The check quotes it when the cluster cannot be asked. */
export type LastAudit = v.InferOutput<typeof lastAuditShape>;

export async function readLastAudit(store: StateStore, cluster: string): Promise<LastAudit | undefined> {
  const parsed = v.safeParse(lastAuditShape, (await store.read(stateKey(cluster, 'last-audit')))?.value);
  return parsed.success ? parsed.output : undefined;
}

export async function writeLastAudit(
  store: StateStore,
  cluster: string,
  audit: Omit<LastAudit, 'version'>,
): Promise<void> {
  await store.write(stateKey(cluster, 'last-audit'), { version: 1, ...audit });
}
