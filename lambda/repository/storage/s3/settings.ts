import {
  GetBucketLifecycleConfigurationCommand,
  GetBucketVersioningCommand,
  GetObjectLockConfigurationCommand,
  type IntelligentTieringConfiguration,
  ListBucketIntelligentTieringConfigurationsCommand,
  type ObjectLockConfiguration,
} from '@aws-sdk/client-s3';
import { count } from '../../../util/phrases.js';
import { type BucketSettings, LIFECYCLE_RULES, type Safeguards, type Unread, unreadSetting } from '../bucket.js';
import { httpStatusOf, type S3Access } from './client.js';
import { SETTING_RIGHTS } from './rights.js';
import { type Lifecycle, threatsOf } from './threats.js';

/** How services other than Amazon's turn down a request that they do not know. */
const UNKNOWN_REQUEST = [400, 404, 405, 501];
/** S3 allows 1,000 configurations, and gives 100 at a time. */
const MAX_TIERING_PAGES = 10;

/** Each reader gives undefined for a reply of another kind: some servers take an unknown request for a listing. */
type Reader<Value> = (access: S3Access, abortSignal: AbortSignal) => Promise<Value | undefined>;

export async function readSettings(access: S3Access, signal: AbortSignal): Promise<BucketSettings> {
  const unread = new Map<string, Unread>();
  async function read<Value>(subject: keyof typeof SETTING_RIGHTS, reader: Reader<Value>): Promise<Value | undefined> {
    try {
      const value = await reader(access, signal);
      if (value !== undefined) return value;
    } catch (error) {
      if (!UNKNOWN_REQUEST.includes(httpStatusOf(error) ?? 0) || /Timeout|Token/.test((error as Error).name)) {
        unread.set(subject, unreadSetting(subject, access.translate(error), SETTING_RIGHTS[subject]));
        return undefined;
      }
    }
    unread.set(subject, { subject, reason: 'This S3 service does not tell.' });
    return undefined;
  }
  const [lifecycle = {}, tiering = [], versioning, objectLock] = await Promise.all([
    read(LIFECYCLE_RULES, readLifecycle),
    read('Intelligent-Tiering rules', readTiering),
    read('versioning', readVersioning),
    read('Object Lock', readObjectLock),
  ]);
  return {
    threats: threatsOf(access.bucket, lifecycle, tiering),
    safeguards: { versioning, objectLock },
    unread: Object.keys(SETTING_RIGHTS).flatMap((subject) => unread.get(subject) ?? []),
  };
}

function unlessNamed<Value>(name: string, value: Value): (error: Error) => Promise<Value> {
  return (error) => (error.name === name ? Promise.resolve(value) : Promise.reject(error));
}

const readLifecycle: Reader<Lifecycle> = ({ client, bucket }, abortSignal) =>
  client
    .send(new GetBucketLifecycleConfigurationCommand({ Bucket: bucket }), { abortSignal })
    .then((reply) => reply.Rules && reply, unlessNamed('NoSuchLifecycleConfiguration', {}));

const readTiering: Reader<IntelligentTieringConfiguration[]> = async ({ client, bucket }, abortSignal) => {
  const found: IntelligentTieringConfiguration[] = [];
  let token: string | undefined;
  for (let page = 0; page < MAX_TIERING_PAGES; page++) {
    const command = new ListBucketIntelligentTieringConfigurationsCommand({ Bucket: bucket, ContinuationToken: token });
    const reply = await client.send(command, { abortSignal });
    found.push(...(reply.IntelligentTieringConfigurationList ?? []));
    token = reply.NextContinuationToken;
    if (!reply.IsTruncated) return reply.IsTruncated === false ? found : undefined;
    if (!token) break;
  }
  return undefined;
};

const readVersioning: Reader<Safeguards['versioning']> = async ({ client, bucket }, abortSignal) => {
  const { Status } = await client.send(new GetBucketVersioningCommand({ Bucket: bucket }), { abortSignal });
  if (Status === 'Enabled') return 'on';
  return Status === 'Suspended' ? 'suspended' : 'off';
};

const readObjectLock: Reader<string> = ({ client, bucket }, abortSignal) =>
  client
    .send(new GetObjectLockConfigurationCommand({ Bucket: bucket }), { abortSignal })
    .then(
      (reply) => describeLock(reply.ObjectLockConfiguration),
      unlessNamed('ObjectLockConfigurationNotFoundError', 'off'),
    );

function describeLock({ ObjectLockEnabled, Rule }: ObjectLockConfiguration = {}): string | undefined {
  if (ObjectLockEnabled !== 'Enabled') return undefined;
  const { Mode, Days, Years = 0 } = Rule?.DefaultRetention ?? {};
  return Mode ? `on (${Mode.toLowerCase()} mode, ${Days ? count(Days, 'day') : count(Years, 'year')})` : 'on';
}
