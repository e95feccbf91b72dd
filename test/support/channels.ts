import type { ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { serveOnLoopback } from './cluster/loopback.js';

export const ROUTING_KEY = 'R0ABCDEFGHIJKLMNOPQRSTUVWXYZ0123';
export const TOKEN = 'Zk3v9QpX7mT2cL8w';

type Service = 'pagerDuty' | 'slack' | 'webhook' | 'ping';

const isLink = (link) => /^https?:\/\/\S+$/.test(link?.href ?? link?.src);
const isText = (value: unknown, limit: number) =>
  typeof value === 'string' && value.trim() !== '' && Buffer.byteLength(value) <= limit;

/** What the Events API v2 refuses, by its reference. */
function pagerDutyFault(event, bytes: number): string | false {
  const { routing_key, event_action, dedup_key, payload, links = [] } = event;
  if (bytes > 512 * 1024) return 'too large';
  if (routing_key !== ROUTING_KEY) return `Invalid routing key ${routing_key}`;
  if (!['trigger', 'acknowledge', 'resolve'].includes(event_action)) return 'event_action is invalid';
  if (!(typeof dedup_key === 'string' && dedup_key.length <= 255) && (event_action !== 'trigger' || dedup_key))
    return 'dedup_key is invalid';
  if (event_action !== 'trigger') return false;
  if (!isText(payload?.summary, 1024) || !isText(payload.source, 1024)) return 'summary or source is invalid';
  return (
    !(['critical', 'error', 'warning', 'info'].includes(payload.severity) && links.every(isLink)) &&
    'severity or a link is invalid'
  );
}

/** Stricter than Slack, which would take a mention or a text that it cuts. */
function slackFault({ text: title, attachments = [] }): string | false {
  const texts = [
    title,
    ...attachments.flatMap(({ text: own, fallback, title: heading }) => [own, fallback, heading]),
  ].filter(Boolean);
  if (texts.length === 0) return 'no_text';
  const isSafe = (each: string) =>
    each.length <= 3000 && !/[<>]|&(?!(amp|lt|gt);)/.test(each.replace(/<https?:[^<>|\s]+\|\w+>/g, ''));
  return !texts.every(isSafe) && 'invalid_attachments';
}

/** PagerDuty, Slack, a webhook and a dead-man service on one loopback port. They stop with the test. */
export async function startChannels() {
  const channels = {
    pagerDuty: [],
    slack: [],
    webhook: [],
    ping: [],
    /** The keys of PagerDuty's open incidents. */
    open: new Set<string>(),
    /** What a service turned down by itself. */
    faults: [],
    /** Sees each request first, and tells whether it has answered. */
    intercept: undefined as (service: Service, response: ServerResponse, body) => unknown,
  };
  const { url, stop } = await serveOnLoopback(async (request, response) => {
    const service = request.url.split('/')[1] as Service;
    const raw = await text(request);
    const isJson = request.headers['content-type']?.startsWith('application/json');
    const body = isJson ? JSON.parse(raw) : raw;
    if (await channels.intercept?.(service, response, body)) return;
    const own = { pagerDuty: () => pagerDutyFault(body, Buffer.byteLength(raw)), slack: () => slackFault(body) }[
      service
    ];
    const fault = request.method !== 'POST' || (service !== 'ping' && !isJson) ? 'invalid_payload' : own?.();
    if (fault) return void response.writeHead(400).end(channels.faults.push(fault) && fault);
    channels[service].push(
      service === 'ping'
        ? { path: request.url, body }
        : service === 'webhook'
          ? { ...body, authorization: request.headers.authorization }
          : body,
    );
    if (service === 'pagerDuty') channels.open[body.event_action === 'trigger' ? 'add' : 'delete'](body.dedup_key);
    response
      .writeHead(service === 'pagerDuty' ? 202 : 200)
      .end(service === 'pagerDuty' ? '{"status":"success"}' : 'ok');
  });
  onTestFinished(stop);
  const [pagerDutyEventsUrl, slackWebhook, webhook, ping] = [
    'pagerDuty/v2/enqueue',
    `slack/${TOKEN}`,
    `webhook/${TOKEN}`,
    `ping/${TOKEN}`,
  ].map((path) => `${url}/${path}`);
  return Object.assign(channels, {
    secret: { pagerDutyKey: ROUTING_KEY, pagerDutyEventsUrl, slackWebhook, webhook },
    environment: {
      ES_PAGERDUTY_KEY: ROUTING_KEY,
      ES_PAGERDUTY_EVENTS_URL: pagerDutyEventsUrl,
      ES_SLACK_WEBHOOK: slackWebhook,
      ES_WEBHOOK: webhook,
      ES_PING: ping,
    },
    /** What has arrived since the last call, in a word each. */
    take() {
      return [
        ...channels.pagerDuty.splice(0).map(({ event_action }) => event_action),
        ...channels.slack
          .splice(0)
          .map(({ text: title }) => `slack ${/\(([^(]*?)(, \d+ findings)?\)$/.exec(title)[1]}`),
        ...channels.webhook.splice(0).map(({ alert }) => `webhook ${alert}`),
      ];
    },
  });
}

/** An `intercept` that answers one service with an error, and repeats all that it was sent. */
export function failing(broken: Service, status = 400) {
  return (service: Service, response: ServerResponse, body: unknown) =>
    service === broken && response.writeHead(status).end(JSON.stringify([response.req.url, body]));
}
