import * as v from 'valibot';
import { type Digest, digestShape } from '../report/digest.js';
import type { StateStore } from '../state/store.js';

const storedShape = v.object({ version: v.literal(1), report: digestShape });

/** `slug` is the cluster's name as its alarms have it, which is all that the notifier knows of it. */
export function latestReportKey(slug: string, job: string): string {
  return `latest-report/${slug}/${job}`;
}

export async function readLatestReport(store: StateStore, key: string): Promise<Digest | undefined> {
  const parsed = v.safeParse(storedShape, (await store.read(key))?.value);
  return parsed.success ? parsed.output.report : undefined;
}

/** A run that could not look keeps the last good backup of the one before, since a page should still name it. */
export async function writeLatestReport(store: StateStore, key: string, report: Digest): Promise<void> {
  const lastGoodBackup =
    report.lastGoodBackup ?? (report.blind ? (await readLatestReport(store, key))?.lastGoodBackup : undefined);
  await store.write(key, { version: 1, report: { ...report, lastGoodBackup } });
}
