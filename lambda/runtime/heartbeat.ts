// When its interval is shortened, a not-running alarm looks back on the gaps of the old schedule. So a check that runs
// less than hourly repeats its status every hour, for as long as that status is the one that its schedule promises.

import * as v from 'valibot';
import { putMetricData } from '../aws/metrics.js';
import { toRunData } from '../report/cloudwatch.js';
import { STATUS_CODES } from '../report/finding.js';
import type { Report } from '../report/report.js';
import { declareItem } from '../state/item.js';
import { stateKey } from '../state/store.js';
import { MINUTE } from '../util/duration.js';
import type { Invocation } from './invocation.js';
import { variable } from './process.js';

const heartbeatItem = declareItem({
  version: 1,
  keyOf: (cluster: string) => stateKey(cluster, 'heartbeat'),
  shape: v.object({ status: v.number(), until: v.number() }),
});

export function isHeartbeat(event: unknown): boolean {
  return v.is(v.object({ heartbeat: v.literal(true) }), event);
}

/** A failure here costs the heartbeats, and no more: the runs themselves keep the alarm quiet. */
export async function keepStatus({ status, cluster }: Report, { state, startedAt }: Invocation): Promise<void> {
  const interval = Number(variable('REPEAT_STATUS_MINUTES')) * MINUTE;
  if (interval)
    await state.write(heartbeatItem(cluster), { status: STATUS_CODES[status], until: startedAt + interval });
}

/** Puts nothing once a run is overdue, so that a check that crashes still falls silent. */
export async function repeatStatus({ job, cluster, state, startedAt, deliveryDeadline }: Invocation): Promise<void> {
  const stored = await state.read(heartbeatItem(cluster));
  if (stored && startedAt < stored.until) {
    await putMetricData(toRunData({ job, cluster }, { Status: stored.status }), deliveryDeadline);
  }
}
