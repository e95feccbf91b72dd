import * as v from 'valibot';
import { logGroupLink } from '../aws/console.js';
import { createStateTable } from '../aws/state-table.js';
import type { Links } from '../report/digest.js';
import type { Job, Report } from '../report/report.js';
import { withSettingsFindings } from '../report/settings-findings.js';
import { type OptionTable, usualVariableOf } from '../settings/declaration.js';
import { fromEnvironment, type Source } from '../settings/resolve.js';
import { createMemoryStore } from '../state/memory-store.js';
import { State } from '../state/state.js';
import { readOnly, type StateStore } from '../state/store.js';
import { MINUTE, SECOND } from '../util/duration.js';
import { TimedOut, withTimeLimit } from '../util/time-limit.js';
import type { RunContext } from './context.js';
import { failureReport, RunFailure } from './failure-report.js';
import { logStateFailure, variable } from './process.js';
import { secretVariable } from './secret-variable.js';
import { pageAfterVariable, type Streak } from './streaks.js';

export interface LambdaContext {
  getRemainingTimeInMillis?(): number;
}

/** One scheduled run: what its environment says, and how its time is shared out. Times are epoch milliseconds. */
export interface Invocation {
  readonly job: Job;
  readonly cluster: string;
  readonly startedAt: number;
  /** Tells a second delivery of one scheduled event from a run of its own. */
  readonly scheduledAt?: number;
  /** Asked for by a person, who gets the report. It changes no state, and alerts nobody. */
  readonly isDryRun: boolean;
  readonly options: OptionTable;
  /** After how many runs each fault pages. Absent where no alarm follows it. */
  readonly pageAfter: Readonly<Record<Streak, number | undefined>>;
  /** Where the notifier, if there is one, looks for the latest report. */
  readonly reportKey?: string;
  readonly environment: Source;
  readonly secretId?: string;
  readonly topicArn?: string;
  readonly links: Links;
  readonly table?: StateStore;
  /** The table, for the deliveries. They come after the report, so they log its failures. */
  readonly state: State;
  /** Its store is the table, or else warm memory. */
  readonly context: RunContext;
  /** A job that overruns its own deadline is abandoned then. */
  readonly abandonAt: number;
  readonly deliveryDeadline: number;
}

const MAX_DELIVERY_TIME = 10 * SECOND;

const warmMemory = createMemoryStore();

/** No setting is taken from the event: whoever may invoke the function must not redirect its credentials. */
export function startInvocation(
  job: Job,
  options: OptionTable,
  event: unknown,
  lambda: LambdaContext | undefined,
): Invocation {
  const startedAt = Date.now();
  const time = lambda?.getRemainingTimeInMillis?.() ?? MINUTE;
  const deliveryTime = Math.min(MAX_DELIVERY_TIME, time * 0.4);
  const deadline = startedAt + time - deliveryTime;
  const deliveryDeadline = startedAt + time - deliveryTime / 10;
  const cluster = variable('CLUSTER_NAME') ?? variable('AWS_LAMBDA_FUNCTION_NAME') ?? 'default';
  const tableName = variable('STATE_TABLE');
  const table = tableName ? createStateTable(tableName, deliveryDeadline) : undefined;
  const isDryRun = v.is(v.object({ dryRun: v.literal(true) }), event);
  const store = table ?? warmMemory;
  return {
    job,
    cluster,
    startedAt,
    scheduledAt: scheduledTimeOf(event),
    isDryRun,
    options,
    pageAfter: { critical: pageAfter('critical'), blind: pageAfter('blind'), undelivered: pageAfter('undelivered') },
    reportKey: variable('REPORT_KEY'),
    environment: sourceFor(cluster),
    secretId: variable(secretVariable(job)),
    topicArn: variable('ALERT_TOPIC_ARN'),
    links: { dashboard: variable('DASHBOARD_URL'), log: logLink(), runbook: variable('RUNBOOK_URL') },
    table,
    state: new State(table, { onFailure: logStateFailure }),
    context: { deadline, store: isDryRun ? readOnly(store) : store },
    abandonAt: deadline + deliveryTime / 4,
    deliveryDeadline,
  };
}

/** The job's report, or an UNKNOWN one if the job throws or hangs. */
export async function alwaysReport(invocation: Invocation, runJob: () => Promise<Report>): Promise<Report> {
  const { job, cluster, startedAt, abandonAt, options, environment } = invocation;
  const report = await withTimeLimit(abandonAt - Date.now(), async () => runJob()).catch((error) =>
    failureReport({ job, cluster, at: startedAt }, error instanceof TimedOut ? outOfTime() : error, {
      forSettings: "Correct the watchdog's configuration or its secret.",
      forBug: 'Report this to the maintainers of es-snapshot-check.',
    }),
  );
  // Another job's variables may be set for all of a cluster's functions alike.
  const otherVariables = [secretVariable(job), ...Object.keys(options).map(usualVariableOf)];
  const given = { options, sources: [environment], environment: process.env, otherVariables };
  return withSettingsFindings(report, given);
}

/** The cluster's name is taken as it stands, quotes and all, since the alarms know it by that. */
function sourceFor(cluster: string): Source {
  const source = fromEnvironment(process.env);
  const read: Source['read'] = (key, option) => (key === 'clusterName' ? cluster : source.read(key, option));
  return { ...source, read, isDeployment: true };
}

function outOfTime(): RunFailure {
  const message = "The run did not finish within the function's time.";
  return new RunFailure('request_timed_out', message, "Raise the function's timeout or memory.");
}

function scheduledTimeOf(event: unknown): number | undefined {
  return (
    (typeof event === 'object' && event !== null && 'time' in event && Date.parse(String(event.time))) || undefined
  );
}

function pageAfter(streak: Streak): number | undefined {
  return Number(variable(pageAfterVariable(streak))) || undefined;
}

function logLink(): string | undefined {
  const [region, group] = [variable('AWS_REGION'), variable('AWS_LAMBDA_LOG_GROUP_NAME')];
  return region && group && logGroupLink(region, group);
}
