import { hostname } from 'node:os';
import type { RequestContext } from '../lambda/cluster/connection/connection.js';
import { type Message, messageOf } from '../lambda/notify/message.js';
import type { Channel, Channels } from '../lambda/notify/options.js';
import { resolve, trigger } from '../lambda/notify/pagerduty.js';
import { type Post, send } from '../lambda/notify/post.js';
import { slackPost } from '../lambda/notify/slack.js';
import { pingPost, webhookPost } from '../lambda/notify/webhook.js';
import { type Alert, renderAlert } from '../lambda/report/alert.js';
import type { AlertKind } from '../lambda/report/digest.js';
import type { Finding } from '../lambda/report/finding.js';
import { type Report, withFindings } from '../lambda/report/report.js';
import { claimAlert, claimWithoutState, type News } from '../lambda/runtime/alert-ledger.js';
import { type Incident, isCritical, isReminderDue, UNSETTLED } from '../lambda/runtime/incident.js';
import { NO_STREAKS } from '../lambda/runtime/streaks.js';
import { flagOf } from '../lambda/settings/declaration.js';
import { type StateStore, stateKey } from '../lambda/state/store.js';
import { SECOND } from '../lambda/util/duration.js';
import { hashOf } from '../lambda/util/hash.js';
import { errorMessage, oneLine, truncate } from '../lambda/util/phrases.js';

const BLIND_RUNS = 3;
const TIME_LIMIT = 20 * SECOND;

export interface Sender extends Omit<RequestContext, 'deadline'> {
  readonly channels: Channels;
  /** What is wrong with the options of the other channels. */
  readonly mistakes: readonly string[];
  /** Absent without `--state-file`. */
  readonly store: StateStore | undefined;
  readonly clusterName: string | undefined;
  /** What tells this job's runs from those of others. */
  readonly scope: readonly string[];
}

interface Occasion {
  readonly report: Report;
  readonly store: StateStore | undefined;
  /** The key of the PagerDuty incident, and of the ledgers. */
  readonly incident: string;
  readonly context: RequestContext;
}

/** Tells every channel at once. Gives the report with a finding for each that failed. */
export async function notify(ofJob: Report, sender: Sender): Promise<Report> {
  const { channels, mistakes, store, clusterName = '', scope, onRequest, onWait } = sender;
  const { pagerdutyKey: key, pagerdutyEventsUrl: url, slackWebhook, webhook, ping } = channels;
  // The channels that work are told of one that is set wrongly.
  const report = withFindings(ofJob, mistakes.map(wronglySet));
  const name = truncate(oneLine(clusterName), 150);
  const incident = ['es-snapshot-check', name, report.job, hashOf(JSON.stringify([clusterName, scope]), 12)]
    .filter(Boolean)
    .join('/');
  const context = { deadline: Date.now() + TIME_LIMIT, onRequest, onWait };
  // A run whose settings are wrong knows no cluster.
  const run: Occasion = { report: { ...report, cluster: report.cluster || hostname() }, store, incident, context };
  const message = ({ digest }: Alert): Message => {
    const plain = messageOf(digest, report.at);
    return { ...plain, more: [...plain.more, `Sent from ${hostname()}.`] };
  };
  const deliveries: Record<Channel, Promise<void> | '' | undefined> = {
    pagerdutyKey:
      key &&
      url &&
      tell(run, 'pagerdutyKey', key, (alert) =>
        alert.digest.alert === 'recovery'
          ? resolve({ key, url }, incident)
          : trigger({ key, url }, incident, message(alert)),
      ),
    slackWebhook:
      slackWebhook && tell(run, 'slackWebhook', slackWebhook, (alert) => slackPost(slackWebhook, message(alert))),
    webhook: webhook && tell(run, 'webhook', webhook, ({ json }) => webhookPost(webhook, json)),
    ping: ping && send(pingPost(ping, report), context),
  };
  const results = await Promise.allSettled(Object.values(deliveries));
  const failures = Object.keys(deliveries).flatMap((channel, position) => {
    const result = results[position];
    return result?.status === 'rejected' ? notSent(channel, result.reason) : [];
  });
  const isUncounted = key && !store && report.blind && report.status !== 'CRITICAL';
  return withFindings(report, [...failures, ...(isUncounted ? [BLIND_NOT_COUNTED] : [])]);
}

/** Each recipient has a ledger of its own, so that one's failure makes no other repeat itself, and a new one is told at once. */
async function tell(
  { report, store, incident, context }: Occasion,
  channel: Channel,
  recipient: string,
  postFor: (alert: Alert) => Post,
): Promise<void> {
  const pages = channel === 'pagerdutyKey';
  const ledger = {
    key: stateKey(incident, `${channel}-${hashOf(JSON.stringify(recipient), 6)}-alerts`),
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

/**
 * One incident, resolved by a run that could look. Further triggers join it: one when blindness turns out to hide a
 * CRITICAL, and one a day, which opens it again if someone closed it too early.
 */
function pageNews(report: Report, { open, streaks = NO_STREAKS, sent }: Incident): News {
  const fingerprint = streaks.critical > 0 ? 'critical' : streaks.blind >= BLIND_RUNS ? 'blind' : '';
  const told = sent?.fingerprint ?? (report.findings.some(({ id }) => id === 'state_file_damaged') ? UNSETTLED : '');
  if (fingerprint === '')
    return told !== '' && isCritical(report, open) === false ? { kind: 'recovery', fingerprint } : undefined;
  if (fingerprint !== told) return { kind: 'problem', fingerprint };
  return isReminderDue(report, sent) ? { kind: 'reminder', fingerprint } : undefined;
}

/** PagerDuty joins repeated triggers and drops a needless resolve. Where the state file has failed, blindness pages at once. */
function pageWithoutState(report: Report, wasToBeCounted: boolean): AlertKind | undefined {
  const critical = isCritical(report, undefined);
  if (critical || (report.blind && wasToBeCounted)) return 'problem';
  return critical === false ? 'recovery' : undefined;
}

function notSent(channel: string, error: unknown): Finding {
  return {
    ...NOT_NOTIFIED,
    subject: flagOf(channel).slice(2),
    message: errorMessage(error),
    nextStep: "Check that channel's key or address, and this machine's route to it. The next run tries again.",
  };
}

function wronglySet(mistake: string): Finding {
  return { ...NOT_NOTIFIED, message: `A channel gets nothing, because ${mistake}.`, nextStep: 'Correct that option.' };
}

const NOT_NOTIFIED = { id: 'notification_failed', severity: 'WARNING', check: 'run' } as const;

const BLIND_NOT_COUNTED: Finding = {
  id: 'blind_runs_not_counted',
  severity: 'INFO',
  check: 'run',
  message: 'Without a state file, runs that cannot look are not counted, and so never page.',
  nextStep: 'Give --state-file.',
};
