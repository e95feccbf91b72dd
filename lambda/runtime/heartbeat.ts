// When its interval is shortened, a not-running alarm looks back on the gaps of the old schedule. So a check that runs
// less than hourly repeats its status every hour, for as long as that status is the one that its schedule promises.

import * as v from 'valibot';
import { putMetricData } from '../aws/metrics.js';
import { toRunData } from '../report/cloudwatch.js';
import { STATUS_CODES } from '../report/finding.js';
import type { Report } from '../report/report.js';
import { stateKey } from '../state/store.js';
import { MINUTE } from '../util/duration.js';
import { errorMessage } from '../util/phrases.js';
import type { Invocation } from './invocation.js';
import { log, variable } from './process.js';

const storedShape = v.object({ version: v.literal(1), status: v.number(), until: v.number() });

export function isHeartbeat(event: unknown): boolean {
  return v.is(v.object({ heartbeat: v.literal(true) }), event);
}

/** A failure here costs the heartbeats, and no more: the runs themselves keep the alarm quiet. */
export async function keepStatus({ status, cluster }: Report, { table, startedAt }: Invocation): Promise<void> {
  const interval = Number(variable('REPEAT_STATUS_MINUTES')) * MINUTE;
  if (!table || !interval) return;
  const value = { version: 1, status: STATUS_CODES[status], until: startedAt + interval };
  await table
    .write(stateKey(cluster, 'heartbeat'), value)
    .catch((error) => log({ warning: `The status was not kept for the heartbeat: ${errorMessage(error)}` }));
}

/** Puts nothing once a run is overdue, so that a check that crashes still falls silent. */
export async function repeatStatus({ job, cluster, table, startedAt, deliveryDeadline }: Invocation): Promise<void> {
  const stored = (await table?.read(stateKey(cluster, 'heartbeat')))?.value;
  if (v.is(storedShape, stored) && startedAt < stored.until) {
    await putMetricData(toRunData({ job, cluster }, { Status: stored.status }), deliveryDeadline);
  }
}
