import { getSecretText } from '../aws/secret.js';
import { type Channels, channelOptions, resolveChannels } from '../notify/options.js';
import { variable } from '../runtime/process.js';
import { variableOf } from '../settings/declaration.js';
import { fromObject, type Source } from '../settings/resolve.js';
import { readSecretFields, type SecretFields } from '../settings/secret-fields.js';
import { errorMessage } from '../util/phrases.js';
import { didYouMean, plainKey } from '../util/suggest.js';

const FIELDS: Record<string, string[]> = { pagerDutyKey: [], pagerDutyEventsUrl: [], slackWebhook: [], webhook: [] };
const EXPECTED = 'JSON with pagerDutyKey, slackWebhook or webhook';

/** Read for every message, so that a new key works at once. No error quotes the secret, not even a key of it. */
export async function readChannels(deadline: number): Promise<{ channels: Channels; mistakes: string[] }> {
  const id = variable('NOTIFY_SECRET_ID') ?? '';
  const text = await getSecretText(id, deadline).catch((error) => {
    throw new Error(`Secret ${id} cannot be read: ${errorMessage(error)}.`);
  });
  let fields: SecretFields<string>;
  try {
    fields = readSecretFields(text, FIELDS);
  } catch (error) {
    throw new Error(`Secret ${id} is not ${EXPECTED}: ${errorMessage(error)}.`);
  }
  const known = Object.keys(FIELDS);
  const fieldOf = (option: string): string => known.find((field) => plainKey(field) === plainKey(option)) ?? option;
  const secret: Source = {
    nameOf: fieldOf,
    read: (option) => (option === 'ping' ? undefined : fields.get(fieldOf(option))),
  };
  const eventsUrl = variable(variableOf('pagerdutyEventsUrl', channelOptions.pagerdutyEventsUrl));
  const { channels, mistakes } = resolveChannels(secret, fromObject({ pagerdutyEventsUrl: eventsUrl }, fieldOf));
  const hasChannel = channels.pagerdutyKey ?? channels.slackWebhook ?? channels.webhook;
  const complaints = [
    ...mistakes.map((mistake) => `has a mistake: ${mistake}.`),
    ...fields.unknownKeys.map((key) => `has a key that is not known.${didYouMean(key, known)}`),
    ...(hasChannel ? [] : [`names no channel; it must be ${EXPECTED}.`]),
  ];
  return { channels, mistakes: complaints.map((complaint) => `Secret ${id} ${complaint}`) };
}
