import { oneLine, truncate } from '../util/phrases.js';
import type { Message } from './message.js';
import type { Post } from './post.js';

const MAX_SUMMARY_BYTES = 1024;
const MAX_KEY_LENGTH = 255;
const MAX_DETAIL_LENGTH = 1600;

export interface PagerDuty {
  readonly key: string;
  readonly url: string;
}

/** Triggers with one `incident` key join one incident. */
export function trigger(service: PagerDuty, incident: string, message: Message): Post {
  const detail = (text: string | undefined): string | undefined => text && truncate(oneLine(text), MAX_DETAIL_LENGTH);
  return event(service, 'trigger', incident, {
    client: 'es-snapshot-check',
    payload: {
      // A text message or a call carries nothing else.
      summary: withinBytes(oneLine(`${message.title}. ${message.cause}`), MAX_SUMMARY_BYTES),
      source: truncate(oneLine(message.source), MAX_KEY_LENGTH),
      severity: 'critical',
      custom_details: {
        cause: detail(message.cause),
        next_step: detail(message.nextStep),
        last_good_backup: detail(message.lastGoodBackup),
        ...(message.more.length > 0 && { more: message.more.map(detail) }),
      },
    },
    links: message.links.map(([text, href]) => ({ href, text })),
  });
}

export function resolve(service: PagerDuty, incident: string): Post {
  return event(service, 'resolve', incident, {});
}

function event({ key, url }: PagerDuty, action: string, incident: string, rest: object): Post {
  const body = { routing_key: key, event_action: action, dedup_key: truncate(incident, MAX_KEY_LENGTH), ...rest };
  return { channel: 'pagerdutyKey', url, type: 'application/json', body: JSON.stringify(body) };
}

/** The limit is given in characters. Counting bytes keeps to it however they are counted. */
function withinBytes(text: string, maxBytes: number): string {
  let length = maxBytes;
  while (Buffer.byteLength(truncate(text, length)) > maxBytes) length = Math.floor(length * 0.9);
  return truncate(text, length);
}
