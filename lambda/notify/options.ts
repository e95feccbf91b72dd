import type { OptionTable, Settings } from '../settings/declaration.js';
import { resolveSettings, type Source } from '../settings/resolve.js';
import { httpUrl, matching } from '../settings/values.js';
import { errorMessage } from '../util/phrases.js';

const routingKey = matching('KEY', /^[\w-]+$/, 'the integration key alone, which has 32 letters and digits');

/** Every one of these is a credential, an address included. */
export const channelOptions = {
  pagerdutyKey: {
    type: routingKey,
    help: 'The key of an Events API v2 integration. CRITICAL, or three blind runs in a row, opens an incident.',
    sensitive: true,
  },
  pagerdutyEventsUrl: {
    type: httpUrl,
    help: 'Where PagerDuty takes events, such as its EU service.',
    default: 'https://events.pagerduty.com/v2/enqueue',
    sensitive: true,
  },
  slackWebhook: { type: httpUrl, help: 'A Slack incoming webhook, for each alert.', sensitive: true },
  webhook: { type: httpUrl, help: 'Gets each alert as the JSON report.', sensitive: true },
  ping: {
    type: httpUrl,
    help: 'A dead-man service to tell of every run, with /fail appended for CRITICAL and UNKNOWN.',
    sensitive: true,
  },
} as const satisfies OptionTable;

export type Channels = Partial<Settings<typeof channelOptions>>;

export const CHANNEL_NAMES = {
  pagerdutyKey: 'PagerDuty',
  slackWebhook: 'Slack',
  webhook: 'the webhook',
  ping: 'the ping',
} as const;
export type Channel = keyof typeof CHANNEL_NAMES;

/** Takes each option by itself, so that a mistake in one does not silence the others. */
export function resolveChannels(...sources: Source[]): { channels: Channels; mistakes: string[] } {
  const mistakes: string[] = [];
  const entries = Object.entries(channelOptions).flatMap(([key, option]) => {
    try {
      return Object.entries(resolveSettings({ [key]: option }, ...sources));
    } catch (error) {
      mistakes.push(errorMessage(error));
      return [];
    }
  });
  return { channels: Object.fromEntries(entries), mistakes };
}
