import { messageOf } from '../notify/message.js';
import { CHANNEL_NAMES, type Channels } from '../notify/options.js';
import { resolve, trigger } from '../notify/pagerduty.js';
import { type Post, send } from '../notify/post.js';
import { slackPost } from '../notify/slack.js';
import { webhookPost } from '../notify/webhook.js';
import type { Digest } from '../report/digest.js';
import { latestReportItem } from '../runtime/latest-report.js';
import { log } from '../runtime/process.js';
import type { State } from '../state/state.js';
import { SECOND } from '../util/duration.js';
import { hashOf } from '../util/hash.js';
import { errorMessage } from '../util/phrases.js';
import { type Alarm, changedAt, describeAlarm, reportKeyOf } from './alarm.js';
import { Thread, type ThreadEntry } from './thread.js';

export interface RelayContext {
  readonly channels: Channels;
  readonly state: State;
  readonly deadline: number;
}

/** Kept back from the sending, to record how it went. */
const TIME_TO_SETTLE = 5 * SECOND;
/** How often a run catches up with an alarm that changed while it was sending. */
const MAX_CATCH_UPS = 3;

/** Pages go to PagerDuty and Slack. Gives what failed. */
export async function relayAlarm(alarm: Alarm, notifier: RelayContext): Promise<string[]> {
  const { AlarmName: name, NewStateValue: state, OldStateValue: before } = alarm;
  if (state !== 'ALARM' && state !== 'OK') return [];
  const at = changedAt(alarm);
  const entryAfter = (previous: ThreadEntry | undefined): ThreadEntry => {
    // A new alarm's first OK resolves nothing.
    const isNews = state === 'ALARM' || before !== 'INSUFFICIENT_DATA' || previous?.alarm?.NewStateValue === 'ALARM';
    return { at, id: `${state} ${at}`, done: isNews ? [] : Object.keys(CHANNEL_NAMES), alarm };
  };
  const thread = new Thread(notifier.state, `alarm ${name}`);
  const own = entryAfter(undefined);
  let entry: ThreadEntry | undefined = (await thread.enter(entryAfter)) ?? own;
  const failures: string[] = [];
  for (let round = 0; entry?.alarm && round <= MAX_CATCH_UPS; round++) {
    // Another run tells Slack of a newer message. Only an incident has a state that must end up right.
    const posts = (await pagesFor(entry.alarm, notifier)).filter(
      ({ channel }) => entry?.id === own.id || channel === 'pagerdutyKey',
    );
    const result = await sendAndSettle(posts, entry, thread, notifier);
    failures.push(...result.failures);
    entry = result.newer;
  }
  return failures;
}

async function pagesFor(alarm: Alarm, { channels, state }: RelayContext): Promise<Post[]> {
  const { pagerdutyKey: key, pagerdutyEventsUrl: url, slackWebhook } = channels;
  const isOpen = alarm.NewStateValue === 'ALARM';
  const reportKey = isOpen ? reportKeyOf(alarm) : undefined;
  const latest = reportKey ? await state.read(latestReportItem(reportKey)) : undefined;
  const message = describeAlarm(alarm, latest?.report);
  return [
    ...(key && url
      ? [isOpen ? trigger({ key, url }, alarm.AlarmName, message) : resolve({ key, url }, alarm.AlarmName)]
      : []),
    // Slack has the alert with the same words already.
    ...(slackWebhook
      ? [slackPost(slackWebhook, isOpen ? { ...message, title: `Page: ${message.title}` } : message)]
      : []),
  ];
}

/** Alerts go to Slack and the webhook. One that a newer alert has overtaken would only mislead, and is dropped. */
export async function relayAlert(digest: Digest, json: string, notifier: RelayContext): Promise<string[]> {
  const { slackWebhook, webhook } = notifier.channels;
  const thread = new Thread(notifier.state, `alerts ${digest.job} ${digest.cluster}`);
  const own: ThreadEntry = { at: digest.timestamp * SECOND, id: hashOf(json, 32), done: [] };
  const entry = (await thread.enter(() => own)) ?? own;
  if (entry.id !== own.id) return [];
  const posts = [
    ...(slackWebhook ? [slackPost(slackWebhook, messageOf(digest, Date.now()))] : []),
    ...(webhook ? [webhookPost(webhook, json)] : []),
  ];
  return (await sendAndSettle(posts, entry, thread, notifier)).failures;
}

async function sendAndSettle(
  all: readonly Post[],
  entry: ThreadEntry,
  thread: Thread,
  { deadline }: RelayContext,
): Promise<{ failures: string[]; newer?: ThreadEntry }> {
  const posts = all.filter(({ channel }) => !entry.done.includes(channel));
  if (posts.length === 0) return { failures: [] };
  const results = await Promise.allSettled(posts.map((post) => send(post, { deadline: deadline - TIME_TO_SETTLE })));
  const channels = posts.map(({ channel }) => channel);
  const done = channels.filter((_, position) => results[position]?.status === 'fulfilled');
  const failures = results.flatMap((result) => (result.status === 'rejected' ? errorMessage(result.reason) : []));
  log({
    alarm: entry.alarm?.AlarmName,
    state: entry.alarm?.NewStateValue,
    sent: done.map((channel) => CHANNEL_NAMES[channel]),
    failures,
  });
  const newest = await thread.settle(
    entry,
    done,
    channels.filter((channel) => channel === 'pagerdutyKey'),
  );
  return { failures, newer: newest?.id === entry.id ? undefined : newest };
}
