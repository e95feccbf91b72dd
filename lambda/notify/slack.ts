import { oneLine, truncate } from '../util/phrases.js';
import type { Message } from './message.js';
import type { Post } from './post.js';

const COLOURS = { OK: 'good', WARNING: 'warning', CRITICAL: 'danger', UNKNOWN: 'warning' } as const;

// In characters as sent. The three lines that matter most always fit.
const MAX_TEXT_LENGTH = 3000;
const MAX_LINE_LENGTH = 950;

/** Formatting is off, so that the `*` and `_` in names stay what they are. */
export function slackPost(url: string, { title, status, cause, nextStep, lastGoodBackup, more, links }: Message): Post {
  const lines = [cause, nextStep && `Next step: ${nextStep}`, lastGoodBackup, ...more].flatMap((line) =>
    line ? escaped(line) : [],
  );
  let shown = lines.length;
  const textOf = (amount: number): string =>
    [...lines.slice(0, amount), ...(amount < lines.length ? ['…'] : [])].join('\n');
  while (textOf(shown).length > MAX_TEXT_LENGTH) shown--;
  const linkLine = links
    .map(([label, target]) => `<${target.replace(/[<>|]/g, encodeURIComponent).replaceAll('&', '&amp;')}|${label}>`)
    .join(' · ');
  // Slack folds a long attachment, so the links have one of their own.
  const attachments = [textOf(shown), linkLine]
    .filter(Boolean)
    .map((text) => ({ color: COLOURS[status], fallback: escaped(title), text, mrkdwn_in: [] }));
  return {
    channel: 'slackWebhook',
    url,
    type: 'application/json',
    body: JSON.stringify({ text: escaped(title), mrkdwn: false, attachments }),
  };
}

/** Slack reads `<…>` as a mention or a link even with formatting off. */
function escaped(text: string): string {
  const whole = oneLine(text).replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
  return truncate(whole, MAX_LINE_LENGTH).replace(/&\w*…$/, '…');
}
