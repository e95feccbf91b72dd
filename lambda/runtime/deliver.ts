import { putMetrics } from '../aws/metrics.js';
import { type Links, renderAlert } from '../report/alert.js';
import { toMetricData } from '../report/cloudwatch.js';
import type { Report } from '../report/report.js';
import type { StateStore } from '../state/store.js';
import { errorMessage } from '../util/phrases.js';
import { withTimeLimit } from '../util/time-limit.js';
import { type Turn, takeTurn, turnWithoutState } from './alert-ledger.js';
import { isCritical } from './incident.js';

export interface Destinations {
  readonly topicArn?: string;
  readonly links: Links;
  readonly table?: StateStore;
  /** The time to stamp the metrics with. */
  readonly metricsAt: number;
}

/** The rest is kept for the deliveries themselves. */
const SHARE_FOR_STATE = 0.4;

/** Tries both the metrics and the alert, and only then rejects if either failed. */
export async function deliver(report: Report, destinations: Destinations, deadline: number): Promise<void> {
  const turn = await decideTurn(report, destinations, deadline);
  const [metrics, alert] = await Promise.allSettled([
    putMetrics(toMetricData(report, isCritical(report, turn.openBefore)), destinations.metricsAt, deadline),
    sendAlert(report, turn, destinations, deadline),
  ]);
  const failures = Object.entries({
    'The metrics were not put': metrics,
    'The alert was not published': alert,
  }).flatMap(([what, result]) => (result.status === 'rejected' ? [`${what}: ${errorMessage(result.reason)}.`] : []));
  if (failures.length > 0) throw new Error(failures.join(' '));
}

async function decideTurn(report: Report, { table }: Destinations, deadline: number): Promise<Turn> {
  if (!table) return turnWithoutState(report);
  try {
    return await withTimeLimit((deadline - Date.now()) * SHARE_FOR_STATE, () => takeTurn(table, report, deadline));
  } catch (error) {
    // A repeated alert is better than none.
    logStateFailure(error);
    return turnWithoutState(report);
  }
}

async function sendAlert(
  report: Report,
  { kind, settle }: Turn,
  { topicArn, links }: Destinations,
  deadline: number,
): Promise<void> {
  if (!kind) return;
  let published = false;
  try {
    if (!topicArn) throw new Error('ALERT_TOPIC_ARN is not set');
    const { publishAlert } = await import('../aws/topic.js');
    // Time is kept back to release the claim.
    await publishAlert(topicArn, renderAlert(report, kind, links), Date.now() + (deadline - Date.now()) * 0.85);
    published = true;
  } finally {
    await settle(published).catch(logStateFailure);
  }
}

function logStateFailure(error: unknown): void {
  const warning = `The state table cannot be used, so alerts may repeat: ${errorMessage(error)}`;
  process.stdout.write(`${JSON.stringify({ warning })}\n`);
}
