import { DAY, formatDuration, formatTime } from '../../util/duration.js';
import type { CheckInput } from '../assess/input.js';
import { finding } from '../finding-ids.js';
import { notChecked, type Result } from './result.js';

const NOTICE_PERIOD = 14 * DAY;

/** Is the watchdog about to go blind? */
export function checkCredentials({ facts: { apiKey }, now }: CheckInput): Result[] {
  if (!apiKey) return [notChecked('credentials', 'only an API key can tell when it expires')];
  if (!apiKey.ok || !apiKey.value)
    return [notChecked('credentials', 'the cluster does not tell when the API key expires')];
  const { expiresAt } = apiKey.value;
  if (expiresAt === undefined || expiresAt - now > NOTICE_PERIOD) return [];
  const message = `The watchdog's API key expires in ${formatDuration(expiresAt - now)}, at ${formatTime(expiresAt)}.`;
  return [
    finding('api_key_expiring', {
      message,
      nextStep: 'Create a new key ("es-snapshot-check role" prints the request) and store it in place of this one.',
    }),
  ];
}
