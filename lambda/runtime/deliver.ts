import { putMetricData } from '../aws/metrics.js';
import { publishToTopic } from '../aws/topic.js';
import { renderAlert } from '../report/alert.js';
import { toMetricData } from '../report/cloudwatch.js';
import { type JsonReport, toJsonReportWithin } from '../report/json.js';
import type { Report } from '../report/report.js';
import { errorMessage } from '../util/phrases.js';
import { withTimeLimit } from '../util/time-limit.js';
import { type AlertClaim, claimAlert, claimWithoutState } from './alert-ledger.js';
import { isCritical } from './incident.js';
import type { Invocation } from './invocation.js';

/** Rejects with a sentence that says what was not delivered. */
type Delivery = (report: Report, invocation: Invocation, claim: AlertClaim) => Promise<void>;

/** Of the time for delivery. The rest is kept for the deliveries themselves. */
const SHARE_FOR_STATE = 0.4;
/** CloudWatch Logs splits a longer event. */
const MAX_LOG_BYTES = 250_000;

/** Logs the report and tries every delivery. Only then does it reject, if one failed. */
export async function deliver(
  report: Report,
  invocation: Invocation,
  deliveries: readonly Delivery[],
): Promise<JsonReport> {
  const json = toJsonReportWithin(report, MAX_LOG_BYTES);
  log(json);
  const claim = await tryToClaim(report, invocation);
  const results = await Promise.allSettled(deliveries.map((delivery) => delivery(report, invocation, claim)));
  const failures = results.flatMap((result) => (result.status === 'rejected' ? [errorMessage(result.reason)] : []));
  if (failures.length > 0) throw new Error(failures.join(' '));
  return json;
}

export async function putMetrics(report: Report, invocation: Invocation, { openBefore }: AlertClaim): Promise<void> {
  const { scheduledAt = Date.now(), deliveryDeadline } = invocation;
  try {
    await putMetricData(toMetricData(report, isCritical(report, openBefore)), scheduledAt, deliveryDeadline);
  } catch (error) {
    throw new Error(`The metrics were not put: ${errorMessage(error)}.`);
  }
}

export async function publishAlert(report: Report, invocation: Invocation, claim: AlertClaim): Promise<void> {
  const { topicArn, links, deliveryDeadline } = invocation;
  if (!claim.kind) return;
  let published = false;
  try {
    if (!topicArn) throw new Error('ALERT_TOPIC_ARN is not set');
    // Time is kept back to release the claim.
    const deadline = Date.now() + (deliveryDeadline - Date.now()) * 0.85;
    await publishToTopic(topicArn, renderAlert(report, claim.kind, links), deadline);
    published = true;
  } catch (error) {
    throw new Error(`The alert was not published: ${errorMessage(error)}.`);
  } finally {
    await claim.recordOutcome(published).catch(logStateFailure);
  }
}

async function tryToClaim(report: Report, { table, deliveryDeadline }: Invocation): Promise<AlertClaim> {
  if (!table) return claimWithoutState(report);
  try {
    const timeLimit = (deliveryDeadline - Date.now()) * SHARE_FOR_STATE;
    return await withTimeLimit(timeLimit, () => claimAlert(table, report, deliveryDeadline));
  } catch (error) {
    // A repeated alert is better than none.
    logStateFailure(error);
    return claimWithoutState(report);
  }
}

function logStateFailure(error: unknown): void {
  log({ warning: `The state table cannot be used, so alerts may repeat: ${errorMessage(error)}` });
}

/** Not through `console`: the runtime would put a prefix before the line, and it would no longer be JSON. */
function log(entry: object): void {
  process.stdout.write(`${JSON.stringify(entry)}\n`);
}
