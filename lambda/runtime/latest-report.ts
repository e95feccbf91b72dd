import * as v from 'valibot';
import { digestShape } from '../report/digest.js';
import { declareItem } from '../state/item.js';

/** `slug` is the cluster's name as its alarms have it, which is all that the notifier knows of it. */
export function latestReportKey(slug: string, job: string): string {
  return `latest-report/${slug}/${job}`;
}

/** Where a page finds its cause. */
export const latestReportItem = declareItem({
  version: 1,
  keyOf: (key: string) => key,
  shape: v.object({ report: digestShape }),
});
