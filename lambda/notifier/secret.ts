import { getSecretText } from '../aws/secret.js';
import { type Channels, channelOptions, resolveChannels } from '../notify/options.js';
import { variable } from '../runtime/process.js';
import { variableOf } from '../settings/declaration.js';
import { fromObject } from '../settings/resolve.js';
import { isMapping, parseJson } from '../util/json.js';
import { errorMessage } from '../util/phrases.js';
import { didYouMean } from '../util/suggest.js';

/** By option, as the secret spells it. Case and separators do not matter. */
const KEYS: Readonly<Record<string, string>> = {
  pagerdutyKey: 'pagerDutyKey',
  pagerdutyEventsUrl: 'pagerDutyEventsUrl',
  slackWebhook: 'slackWebhook',
  webhook: 'webhook',
};

/** Read for every message, so that a new key works at once. No error quotes the secret, not even a key of it. */
export async function readChannels(deadline: number): Promise<{ channels: Channels; mistakes: string[] }> {
  const id = variable('NOTIFY_SECRET_ID') ?? '';
  const complaint = (what: string): string => `Secret ${id} ${what.replace(/(?<![.?])$/, '.')}`;
  const text = await getSecretText(id, deadline).catch((error) =>
    Promise.reject(new Error(complaint(`cannot be read: ${errorMessage(error)}`))),
  );
  const fields = parseJson(text.trim());
  const expected = 'JSON with pagerDutyKey, slackWebhook or webhook';
  if (fields === undefined) {
    throw new Error(
      complaint(`is not ${expected}: it does not parse. Look for a comment, a stray comma or a missing quote`),
    );
  }
  if (!isMapping(fields)) throw new Error(complaint(`is not ${expected}`));

  const simplified = (key: string): string => key.toLowerCase().replace(/[-_]/g, '');
  const optionOf = (key: string): string | undefined =>
    Object.keys(KEYS).find((option) => simplified(option) === simplified(key));
  const known = Object.entries(fields).flatMap(([key, value]) =>
    [optionOf(key)].flatMap((option) => (option ? [[option, value]] : [])),
  );
  const eventsUrl = variable(variableOf('pagerdutyEventsUrl', channelOptions.pagerdutyEventsUrl));
  const { channels, mistakes } = resolveChannels(
    fromObject({ pagerdutyEventsUrl: eventsUrl, ...Object.fromEntries(known) }, (option) => KEYS[option] ?? option),
  );
  const strays = Object.keys(fields).filter((key) => optionOf(key) === undefined);
  const complaints = [
    ...mistakes.map((mistake) => `has a mistake: ${mistake}`),
    ...strays.map((key) => `has a key that is not known.${didYouMean(key, Object.values(KEYS))}`),
    ...((channels.pagerdutyKey ?? channels.slackWebhook ?? channels.webhook) === undefined
      ? [`names no channel; it must be ${expected}`]
      : []),
  ];
  return { channels, mistakes: complaints.map(complaint) };
}
