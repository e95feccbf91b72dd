import { randomUUID } from 'node:crypto';
import * as s3 from '@aws-sdk/client-s3';
import pLimit from 'p-limit';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { recorded } from '../../audit/support/recorded.js';
import { audit, auditInShell, verdicts } from '../../audit/support/run.js';
import { type Moto, startMoto } from '../support/moto.js';

const { files, inIndex } = recorded('os-3.6');
const [DATA_FILE] = inIndex('constructor', '0/__');
const Bucket = randomUUID();
const LOCATION = `s3://${Bucket}/prod/search`;

let moto: Moto;
let client: s3.S3Client;

const put = (Key: string, rest = {}) =>
  client.send(new s3.PutObjectCommand({ Bucket, Key, Body: files.get(Key), ...rest }));
const judged = async () => verdicts(await audit(LOCATION, { s3Endpoint: moto.url, index: 'constructor' }));

async function change(Key: string, rest: object): Promise<void> {
  onTestFinished(async () => void (await put(Key)));
  await put(Key, rest);
}

async function setRules(...rules: object[]): Promise<void> {
  onTestFinished(async () => void (await client.send(new s3.DeleteBucketLifecycleCommand({ Bucket }))));
  const Rules = rules.map((rule) => ({ Status: 'Enabled', Filter: { Prefix: '' }, ...rule }));
  await client.send(new s3.PutBucketLifecycleConfigurationCommand({ Bucket, LifecycleConfiguration: { Rules } }));
}

beforeAll(async () => {
  moto = await startMoto();
  client = new s3.S3Client({ endpoint: moto.url, forcePathStyle: true });
  await client.send(new s3.CreateBucketCommand({ Bucket }));
  await pLimit(4).map(files.keys(), (key) => put(key));
});
afterAll(() => moto?.stop());

it('a bucket without rules passes, and says what keeps a deleted file', async () => {
  const report = await audit(LOCATION, { s3Endpoint: moto.url, strict: true });

  expect(report).toMatchObject({
    label: 'OK',
    checks: { bucket: 'OK' },
    findings: [{ id: 'bucket_safeguards', severity: 'INFO', message: 'Versioning is off. Object Lock is off.' }],
  });
});

it('"Glacier after 7 days, expire after 30" is named by the binary', async () => {
  await setRules({ ID: 'cheap', Transitions: [{ Days: 7, StorageClass: 'GLACIER' }], Expiration: { Days: 30 } });

  const { code, report } = await auditInShell(LOCATION, '--s3-endpoint', moto.url, '--warn-age', '36500d');

  expect(report.messages[0]).toMatch(
    /^Lifecycle rule cheap moves files to GLACIER after 7 days and deletes files after 30 days\. The first file that a restore needs will be deleted on .* 00:00 UTC, in 3[01]/,
  );
  expect(code).toBe(1);
});

it('rules that spare current files, or are for others, raise nothing', async () => {
  await setRules(
    { ID: 'off', Status: 'Disabled', Expiration: { Days: 1 } },
    { ID: 'logs', Filter: { Prefix: 'logs/' }, Expiration: { Days: 1 } },
    { ID: 'versions', NoncurrentVersionExpiration: { NoncurrentDays: 1 } },
    { ID: 'markers', Expiration: { ExpiredObjectDeleteMarker: true } },
    { ID: 'uploads', AbortIncompleteMultipartUpload: { DaysAfterInitiation: 1 } },
    { ID: 'instant', Transitions: [{ Days: 1, StorageClass: 'GLACIER_IR' }] },
  );

  expect(await judged()).toEqual([]);
});

it('a rule for a tag reaches a file once it has that tag', async () => {
  await setRules({ ID: 'tagged', Filter: { Tag: { Key: 'ttl', Value: 'short' } }, Expiration: { Days: 3 } });
  expect(await judged()).toEqual([]);

  await change(DATA_FILE, { Tagging: 'ttl=short' });
  expect(await judged()).toEqual(['CRITICAL lifecycle_rule:tagged']);
});

it('a file that is in Glacier already is damage', async () => {
  await change(DATA_FILE, { StorageClass: 'GLACIER' });

  expect(await judged()).toEqual(['CRITICAL file_archived:constructor']);
});

it('reads versioning and Object Lock', async () => {
  const locked = randomUUID();
  await client.send(new s3.CreateBucketCommand({ Bucket: locked, ObjectLockEnabledForBucket: true }));
  const ObjectLockConfiguration = {
    ObjectLockEnabled: 'Enabled',
    Rule: { DefaultRetention: { Mode: 'GOVERNANCE', Days: 30 } },
  };
  await client.send(new s3.PutObjectLockConfigurationCommand({ Bucket: locked, ObjectLockConfiguration }));
  await put('index-0', { Bucket: locked, Body: '{"snapshots":[],"indices":{}}' });

  const { findings } = await audit(`s3://${locked}`, { s3Endpoint: moto.url });

  expect(findings.at(-1).message).toMatch(/^Versioning is on, .* Object Lock is on \(governance mode, 30 days\)\.$/);
});
