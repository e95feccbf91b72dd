import { putMetricData } from '../aws/metrics.js';
import { publishToTopic } from '../aws/topic.js';
import { renderAlert } from '../report/alert.js';
import { type MetricDatum, toMetricData, toRunData } from '../report/cloudwatch.js';
import { type JsonReport, toJsonReportWithin } from '../report/json.js';
import type { Report } from '../report/report.js';
import { stateKey } from '../state/store.js';
import { errorMessage } from '../util/phrases.js';
import { withTimeLimit } from '../util/time-limit.js';
import { type AlertClaim, claimAlert, claimWithoutState } from './alert-ledger.js';
import type { Invocation } from './invocation.js';
import { latestReportItem } from './latest-report.js';
import { log, logStateFailure } from './process.js';
import { type Streak, shouldPage } from './streaks.js';

/** Rejects with a sentence that says what was not delivered. */
type Delivery = (report: Report, invocation: Invocation, claim: AlertClaim) => Promise<void>;

/** Of the time for delivery. The rest is kept for the deliveries themselves. */
const SHARE_FOR_STATE = 0.4;
/** Of the time that is left. The rest is kept to record and to report how it went. */
const SHARE_FOR_PUBLISHING = 0.75;
/** CloudWatch Logs splits a longer event. */
const MAX_LOG_BYTES = 250_000;

/**
 * Logs the report and tries every delivery. Only then does it reject, if one failed. A dry run delivers nothing that an
 * alarm or a person would hear of, and only proves the way to CloudWatch and to the state table.
 */
export async function deliver(
  report: Report,
  invocation: Invocation,
  deliveries: readonly Delivery[],
): Promise<JsonReport> {
  const json = toJsonReportWithin(report, MAX_LOG_BYTES);
  if (invocation.isDryRun) {
    // Nested, so that the dashboard does not take it for the job's latest result.
    log({ dryRun: json });
    await tryAll([put(toRunData(report, { DryRun: 1 }), invocation), readLedger(invocation)]);
    return json;
  }
  // Logs Insights reads only the first 200 fields of an event, and the dashboard groups by these two.
  const { status, label, job, cluster, ...rest } = json;
  log({ status, label, job, cluster, ...rest });
  const claim = await tryToClaim(report, invocation);
  await tryAll(deliveries.map((delivery) => delivery(report, invocation, claim)));
  return json;
}

async function tryAll(attempts: readonly Promise<void>[]): Promise<void> {
  const results = await Promise.allSettled(attempts);
  const failures = results.flatMap((result) => (result.status === 'rejected' ? [errorMessage(result.reason)] : []));
  if (failures.length > 0) throw new Error(failures.join(' '));
}

export function putMetrics(report: Report, invocation: Invocation, claim: AlertClaim): Promise<void> {
  const data = toMetricData(report, {
    Critical: claim.critical,
    PageCritical: pageFor('critical', claim.critical, claim, invocation),
    PageBlind: pageFor('blind', report.blind, claim, invocation),
    // With an alert to send, that is known only afterwards.
    PageUndelivered:
      claim.kind || claim.streaks?.undelivered ? undefined : pageFor('undelivered', false, claim, invocation),
  });
  return put(data, invocation);
}

export async function publishAlert(report: Report, invocation: Invocation, claim: AlertClaim): Promise<void> {
  const { topicArn, links, deliveryDeadline } = invocation;
  if (!claim.kind) return;
  let failure: string | undefined;
  try {
    if (!topicArn) throw new Error('ALERT_TOPIC_ARN is not set');
    const deadline = Date.now() + (deliveryDeadline - Date.now()) * SHARE_FOR_PUBLISHING;
    await publishToTopic(topicArn, renderAlert(report, claim.kind, links), deadline);
  } catch (error) {
    failure = `The alert was not published: ${errorMessage(error)}.`;
  }
  const PageUndelivered = pageFor('undelivered', failure !== undefined, claim, invocation);
  await Promise.all([
    claim.recordOutcome(failure === undefined).catch(logStateFailure),
    put(toRunData(report, { PageUndelivered }), invocation).catch((error) => log({ warning: errorMessage(error) })),
  ]);
  if (failure) throw new Error(failure);
}

/** A failure here costs a page its cause, and no more. */
export async function keepReport(report: Report, { state, reportKey, links }: Invocation): Promise<void> {
  if (!reportKey) return;
  const { digest } = renderAlert(report, 'problem', links);
  await state.update(latestReportItem(reportKey), (before) => {
    // A run that could not look keeps the last good backup of the one before, since a page should still name it.
    const earlier = digest.blind ? before?.report.lastGoodBackup : undefined;
    return { report: { ...digest, lastGoodBackup: digest.lastGoodBackup ?? earlier } };
  });
}

function pageFor(
  streak: Streak,
  isFault: boolean | undefined,
  { streaks }: AlertClaim,
  { pageAfter }: Invocation,
): boolean | undefined {
  const limit = pageAfter[streak];
  return limit === undefined ? undefined : shouldPage(isFault, streaks?.[streak], limit);
}

async function put(data: readonly MetricDatum[], { deliveryDeadline }: Invocation): Promise<void> {
  try {
    await putMetricData(data, deliveryDeadline);
  } catch (error) {
    throw new Error(`The metrics were not put: ${errorMessage(error)}.`);
  }
}

async function tryToClaim(report: Report, { table, deliveryDeadline, scheduledAt }: Invocation): Promise<AlertClaim> {
  if (!table) return claimWithoutState(report);
  try {
    const key = ledgerKey(report);
    const timeLimit = (deliveryDeadline - Date.now()) * SHARE_FOR_STATE;
    return await withTimeLimit(timeLimit, () =>
      claimAlert(report, { store: table, key, claimUntil: deliveryDeadline, scheduledAt }),
    );
  } catch (error) {
    // A repeated alert is better than none.
    logStateFailure(error);
    return claimWithoutState(report);
  }
}

async function readLedger(invocation: Invocation): Promise<void> {
  try {
    await invocation.table?.read(ledgerKey(invocation));
  } catch (error) {
    throw new Error(`The state table cannot be read: ${errorMessage(error)}.`);
  }
}

function ledgerKey({ cluster, job }: Pick<Report, 'cluster' | 'job'>): string {
  return stateKey(cluster, `${job}-alerts`);
}
