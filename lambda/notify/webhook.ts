import type { Report } from '../report/report.js';
import type { Post } from './post.js';

export function webhookPost(url: string, json: string): Post {
  return { channel: 'webhook', url, type: 'application/json', body: json };
}

/** As Healthchecks and its like take it. They keep the body, and show it in their own alert. */
export function pingPost(address: string, { status, headline }: Report): Post {
  const url = new URL(address);
  if (status === 'CRITICAL' || status === 'UNKNOWN') url.pathname = url.pathname.replace(/\/?$/, '/fail');
  return { channel: 'ping', url: url.href, type: 'text/plain; charset=utf-8', body: `${status}: ${headline}\n` };
}
