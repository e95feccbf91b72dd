import { isDeepStrictEqual } from 'node:util';
import { readSecret, SecretUnreadable } from '../aws/secret.js';
import type { Credentials } from '../cluster/connection/credentials.js';
import { type JsonReport, toJsonReportWithin } from '../report/json.js';
import { blindReport, type Job, type Report } from '../report/report.js';
import { fromEnvironment, SettingsError, type Source } from '../settings/resolve.js';
import { createMemoryStore } from '../state/memory-store.js';
import { MINUTE, SECOND } from '../util/duration.js';
import { errorMessage } from '../util/phrases.js';
import { TimedOut, withTimeLimit } from '../util/time-limit.js';
import type { RunContext } from './context.js';
import { deliver } from './deliver.js';

export interface ScheduledJob<Settings> {
  readonly job: Job;
  /** May throw a SettingsError. */
  settings(source: Source): Settings;
  /** `context.store` is the state table, or else warm memory, which is not `durable`. */
  run(settings: Settings, context: RunContext, secret?: Credentials): Promise<Report>;
}

/** The event gives only its time: whoever may invoke the function must not be able to send its credentials elsewhere. */
export type Handler = (event?: unknown, invocation?: { getRemainingTimeInMillis?(): number }) => Promise<JsonReport>;

const MAX_DELIVERY_TIME = 10 * SECOND;
/** A point that is stamped further back could arrive behind the alarms' window. */
const MAX_EVENT_AGE = 5 * MINUTE;
const MAX_SECRET_TIME = 8 * SECOND;
/** CloudWatch Logs splits a longer event. */
const MAX_LOG_BYTES = 250_000;

/** A handler that always reports. It throws only when its own delivery failed. */
export function scheduledJob<Settings>(definition: ScheduledJob<Settings>): Handler {
  const warmMemory = createMemoryStore();
  return async (event, invocation) => {
    const started = Date.now();
    const time = invocation?.getRemainingTimeInMillis?.() ?? MINUTE;
    const deliveryTime = Math.min(MAX_DELIVERY_TIME, time * 0.4);
    const [jobDeadline, deliveryDeadline] = [started + time - deliveryTime, started + time - deliveryTime / 10];
    const cluster = variable('CLUSTER_NAME') ?? variable('AWS_LAMBDA_FUNCTION_NAME') ?? 'default';
    const tableName = variable('STATE_TABLE');
    const table = tableName
      ? (await import('../aws/state-table.js')).createStateTable(tableName, deliveryDeadline)
      : undefined;

    // The job keeps its own deadline. This one is for a job that fails to.
    const report = await withTimeLimit(jobDeadline + deliveryTime / 4 - Date.now(), () =>
      runWithSecret(definition, cluster, { deadline: jobDeadline, store: table ?? warmMemory }),
    ).catch((error: unknown) => blindReport({ job: definition.job, cluster, at: started }, explain(error)));

    const json = toJsonReportWithin(report, MAX_LOG_BYTES);
    // The runtime would put a prefix before a console line, and it would no longer be JSON.
    process.stdout.write(`${JSON.stringify(json)}\n`);
    const links = { dashboard: variable('DASHBOARD_URL'), runbook: variable('RUNBOOK_URL') };
    const metricsAt = scheduledTimeOf(event, started) ?? Date.now();
    await deliver(report, { topicArn: variable('ALERT_TOPIC_ARN'), links, table, metricsAt }, deliveryDeadline);
    return json;
  };
}

/** A schedule may deliver one event twice. With its time on both runs' metrics, the alarms count them as one. */
function scheduledTimeOf(event: unknown, started: number): number | undefined {
  const time =
    typeof event === 'object' && event !== null && 'time' in event ? Date.parse(String(event.time)) : Number.NaN;
  return time <= started + MINUTE && started - time <= MAX_EVENT_AGE ? time : undefined;
}

function variable(name: string): string | undefined {
  return process.env[name]?.trim() || undefined;
}

async function runWithSecret<Settings>(
  job: ScheduledJob<Settings>,
  cluster: string,
  context: RunContext,
): Promise<Report> {
  const settings = job.settings(fromEnvironment({ ...process.env, CLUSTER_NAME: cluster }));
  const secretId = variable('ES_SECRET_ID');
  if (!secretId) return job.run(settings, context);
  const read = (): Promise<Credentials> =>
    readSecret(secretId, Math.min(context.deadline, Date.now() + MAX_SECRET_TIME));
  const secret = await read();
  const report = await job.run(settings, context, secret);
  if (report.status !== 'UNKNOWN' || !report.findings.some(({ id }) => id === 'credentials_refused')) return report;
  // A rotation may have finished since the secret was read.
  const latest = await read().catch(() => secret);
  return isDeepStrictEqual(latest, secret) ? report : job.run(settings, context, latest);
}

function explain(error: unknown): Parameters<typeof blindReport>[1] {
  const message = errorMessage(error).replace(/\.?$/, '.');
  if (error instanceof SecretUnreadable) {
    const nextStep =
      'Check that it exists in this region, that the role may read and decrypt it, and that it holds JSON such as {"apiKey": "..."}. In a VPC, the function needs a route to Secrets Manager.';
    return { id: 'secret_unreadable', message, nextStep };
  }
  if (error instanceof SettingsError) {
    return {
      id: 'settings_invalid',
      message: `The watchdog is set up wrongly: ${message}`,
      nextStep: 'Correct its configuration or its secret.',
    };
  }
  if (error instanceof TimedOut) {
    return {
      id: 'request_timed_out',
      message: "The run did not finish within the function's time.",
      nextStep: "Raise the function's timeout or memory.",
    };
  }
  return {
    id: 'internal_error',
    message: `The watchdog itself failed: ${message}`,
    nextStep: 'Report this to the maintainers of es-snapshot-check.',
  };
}
