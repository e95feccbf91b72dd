import { createHash } from 'node:crypto';
import { hostname } from 'node:os';
import type { RequestContext } from '../lambda/cluster/connection/connection.js';
import { messageOf } from '../lambda/notify/message.js';
import type { Channel, Channels } from '../lambda/notify/options.js';
import { resolve, trigger } from '../lambda/notify/pagerduty.js';
import { type Post, send } from '../lambda/notify/post.js';
import { slackPost } from '../lambda/notify/slack.js';
import { pingPost, webhookPost } from '../lambda/notify/webhook.js';
import { type Alert, renderAlert } from '../lambda/report/alert.js';
import type { AlertKind } from '../lambda/report/digest.js';
import type { Finding } from '../lambda/report/finding.js';
import type { Report } from '../lambda/report/report.js';
import { claimAlert, claimWithoutState, type News } from '../lambda/runtime/alert-ledger.js';
import { type Incident, isCritical } from '../lambda/runtime/incident.js';
import { flagOf } from '../lambda/settings/declaration.js';
import { type StateStore, stateKey } from '../lambda/state/store.js';
import { SECOND } from '../lambda/util/duration.js';
import { errorMessage, truncate } from '../lambda/util/phrases.js';

const BLIND_RUNS = 3;
const TIME_LIMIT = 20 * SECOND;

export interface Sender extends Omit<RequestContext, 'deadline'> {
  readonly channels: Channels;
  /** Absent without `--state-file`. */
  readonly store: StateStore | undefined;
  readonly clusterName: string | undefined;
  /** What tells this job's runs from those of others. */
  readonly scope: readonly string[];
}

interface Run {
  readonly report: Report;
  readonly store: StateStore | undefined;
  /** The key of the PagerDuty incident, and of the ledgers. */
  readonly incident: string;
  readonly context: RequestContext;
}

/** Tells every channel at once, and gives a finding for each that failed. */
export async function notify(
  report: Report,
  { channels, store, clusterName = '', scope, onRequest }: Sender,
): Promise<Finding[]> {
  const { pagerdutyKey: key, pagerdutyEventsUrl: url, slackWebhook, webhook, ping } = channels;
  const hash = createHash('sha256')
    .update(JSON.stringify([clusterName, scope]))
    .digest('hex')
    .slice(0, 12);
  const incident = ['es-snapshot-check', truncate(clusterName, 150), report.job, hash].filter(Boolean).join('/');
  const context = { deadline: Date.now() + TIME_LIMIT, onRequest };
  // A run whose settings are wrong knows no cluster.
  const run: Run = { report: { ...report, cluster: report.cluster || hostname() }, store, incident, context };
  const deliveries: Record<Channel, Promise<void> | '' | undefined> = {
    pagerdutyKey:
      key &&
      url &&
      tell(run, 'pagerdutyKey', ({ digest }) =>
        digest.alert === 'recovery'
          ? resolve({ key, url }, incident)
          : trigger({ key, url }, incident, messageOf(digest, report.at)),
      ),
    slackWebhook:
      slackWebhook && tell(run, 'slackWebhook', ({ digest }) => slackPost(slackWebhook, messageOf(digest, report.at))),
    webhook: webhook && tell(run, 'webhook', ({ json }) => webhookPost(webhook, json)),
    ping: ping && send(pingPost(ping, report), context),
  };
  const results = await Promise.allSettled(Object.values(deliveries));
  const failures = Object.keys(deliveries).flatMap((channel, position) => {
    const result = results[position];
    return result?.status === 'rejected' ? notSent(channel, result.reason) : [];
  });
  return [...failures, ...(key && !store && report.blind && report.status !== 'CRITICAL' ? [BLIND_NOT_COUNTED] : [])];
}

/** Each channel has a ledger of its own, so that one's failure makes no other repeat itself. */
async function tell(
  { report, store, incident, context }: Run,
  channel: Channel,
  postFor: (alert: Alert) => Post,
): Promise<void> {
  const pages = channel === 'pagerdutyKey';
  const ledger = {
    key: stateKey(incident, `${channel}-alerts`),
    claimUntil: context.deadline,
    ...(pages && { newsOf: pageNews }),
  };
  const claim = store && (await claimAlert(report, { store, ...ledger }).catch(() => undefined));
  const kind = claim
    ? claim.kind
    : pages
      ? pageWithoutState(report, store !== undefined)
      : claimWithoutState(report).kind;
  if (!kind) return;
  let isSent = false;
  try {
    await send(postFor(renderAlert(report, kind, {})), context);
    isSent = true;
  } finally {
    await claim?.recordOutcome(isSent).catch(() => undefined);
  }
}

/** One trigger, and one resolve by a run that could look. */
function pageNews(report: Report, { open, streaks, sent }: Incident): News {
  const isDue = (streaks?.critical ?? 0) > 0 || (streaks?.blind ?? 0) >= BLIND_RUNS;
  if (!isDue && isCritical(report, open) !== false) return undefined;
  const fingerprint = isDue ? 'paged' : '';
  return fingerprint === (sent?.fingerprint ?? '') ? undefined : { kind: isDue ? 'problem' : 'recovery', fingerprint };
}

/** PagerDuty joins repeated triggers and drops a needless resolve. Where the state file has failed, blindness pages at once. */
function pageWithoutState(report: Report, wasToBeCounted: boolean): AlertKind | undefined {
  const critical = isCritical(report, undefined);
  if (critical || (report.blind && wasToBeCounted)) return 'problem';
  return critical === false ? 'recovery' : undefined;
}

function notSent(channel: string, error: unknown): Finding {
  return {
    id: 'notification_failed',
    severity: 'WARNING',
    check: 'run',
    subject: flagOf(channel).slice(2),
    message: errorMessage(error),
    nextStep: `Check ${flagOf(channel)} and the way to that service. The next run sends what is then to tell.`,
  };
}

const BLIND_NOT_COUNTED: Finding = {
  id: 'blind_runs_not_counted',
  severity: 'INFO',
  check: 'run',
  message: 'Without a state file, runs that cannot look are not counted, and so never page.',
  nextStep: 'Give --state-file.',
};
