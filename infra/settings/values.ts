import { age, matching, text, timeLimit, type ValueType } from '../../lambda/settings/values.js';
import { DAY, HOUR, MINUTE, SECOND } from '../../lambda/util/duration.js';
import { isMapping, parseJson } from '../../lambda/util/json.js';
import { oneLine, truncate } from '../../lambda/util/phrases.js';

export function arn(service: string, resource: RegExp, example: string): ValueType<string> {
  const pattern = new RegExp(`^arn:[a-z-]+:${service}:[a-z0-9-]+:\\d{12}:${resource.source}$`);
  return matching('ARN', pattern, `an ARN such as arn:aws:${service}:us-east-1:123456789012:${example}`);
}

/** IAM matches no alias, so only the key's own ARN will do. */
export const keyArn = arn('kms', /key\/[\w-]+/, 'key/KEY-ID (not an alias)');

/** Short enough for an alarm's description, which holds 1,024 characters. */
export const link = matching(
  'URL',
  /^(?=.{1,300}$)https?:\/\/[^\s@/]+(\/\S*)?$/,
  'an http:// or https:// link of at most 300 characters, without a login',
);

export const stackName = matching('NAME', /^[A-Za-z][A-Za-z0-9-]{0,49}$/, 'a letter, then up to 49 of A-Z a-z 0-9 -');

const MAX_NAME_LENGTH = 255;

export const clusterName: ValueType<string> = {
  ...text('NAME'),
  parse(value) {
    if (value.length > MAX_NAME_LENGTH) throw new Error(`must be at most ${MAX_NAME_LENGTH} characters`);
    if (oneLine(value) !== value) throw new Error('must be one line, without control characters');
    if (value.includes('{{')) throw new Error('may not hold {{, which CloudFormation reads as a reference');
    return value;
  },
};

const secretNameOrArn = matching(
  'NAME|ARN',
  /^([\w/+=.@-]{1,512}|arn:[a-z-]+:secretsmanager:[a-z0-9-]+:\d{12}:secret:[\w/+=.@-]+-[A-Za-z0-9]{6})$/,
  'the name of a secret in Secrets Manager, or its complete ARN, which ends in a hyphen and six characters',
);

/** A PagerDuty key, or base64 as long as an Elasticsearch API key. */
const PASTED_KEY = /^([0-9a-f]{32}|R0[0-9A-Z]{30}|[A-Za-z0-9+/]{40,}={1,2})$/;

export const secretId: ValueType<string> = {
  ...secretNameOrArn,
  parse(value) {
    if (!PASTED_KEY.test(value.trim())) return secretNameOrArn.parse(value);
    throw new Error("looks like a key; store the key in Secrets Manager and give the secret's name");
  },
};

/** Only what divides an hour or a day can be a cron expression with even gaps. */
export function interval(shortest: number): ValueType<number, number | string> {
  return {
    ...age,
    parse(value) {
      const ms = age.parse(value);
      const even = ms < HOUR ? ms % MINUTE === 0 && HOUR % ms === 0 : ms % HOUR === 0 && DAY % ms === 0;
      if (even && ms >= shortest) return ms;
      const examples = shortest < HOUR ? '5m, 15m, 1h or 6h' : '1h, 6h or 24h';
      throw new Error(`must divide an hour or a day evenly and be ${shortest / MINUTE}m or more, as in ${examples}`);
    },
  };
}

export const functionTimeLimit: ValueType<number, number | string> = {
  ...timeLimit,
  parse(value) {
    const ms = timeLimit.parse(value);
    if (ms % SECOND === 0 && ms >= 30 * SECOND && ms <= 15 * MINUTE) return ms;
    throw new Error('must be whole seconds from 30s to 15m');
  },
};

const RETENTION_DAYS = [1, 3, 5, 7, 14, 30, 60, 90, 120, 150, 180, 365, 400, 545, 731, 1096, 1827, 3653];

export const retentionDays: ValueType<number, number> = {
  placeholder: 'DAYS',
  schema: { enum: RETENTION_DAYS },
  parse(value) {
    if (RETENTION_DAYS.includes(Number(value))) return Number(value);
    throw new Error(`must be one of ${RETENTION_DAYS.join(', ')}`);
  },
};

const MAX_TAGS = 50;
/** What every service takes; some take more. */
const TAG_TEXT = /^[\p{L}\p{N} _.:/=+@-]+$/u;
const TAG_RULE = 'letters, digits, spaces and _ . : / = + - @';

export const tags: ValueType<Record<string, string>, Record<string, string>> = {
  placeholder: 'MAPPING',
  schema: { type: 'object', maxProperties: MAX_TAGS, additionalProperties: { type: ['string', 'number', 'boolean'] } },
  parse(value) {
    const mapping = parseJson(value);
    if (!isMapping(mapping)) throw new Error('must be a mapping, as in {team: search}');
    const entries = Object.entries(mapping);
    if (entries.length > MAX_TAGS) throw new Error(`may hold ${MAX_TAGS} tags, not ${entries.length}`);
    if (new Set(entries.map(([key]) => key.toLowerCase())).size < entries.length) {
      throw new Error('has two tags whose names differ only in case, which IAM refuses');
    }
    return Object.fromEntries(entries.map(([key, text]) => checkTag(key, text)));
  },
};

function checkTag(key: string, value: unknown): [string, string] {
  const named = `has the tag "${truncate(oneLine(key), 40)}"`;
  if (/^aws:/i.test(key)) throw new Error(`${named}, but AWS keeps names that start with aws: for itself`);
  if (key.length > 128 || !TAG_TEXT.test(key)) throw new Error(`${named}, whose name must be up to 128 ${TAG_RULE}`);
  if (typeof value === 'string' && value.length <= 256 && TAG_TEXT.test(value)) return [key, value];
  throw new Error(`${named}, whose value must be 1 to 256 ${TAG_RULE}`);
}
