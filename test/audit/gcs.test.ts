import { createVerify, generateKeyPairSync } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { DAY } from '../../lambda/util/duration.js';
import { startAws } from '../support/aws/index.js';
import { runBinary, scratchFolder } from '../support/binary.js';
import { invokeOnce } from '../support/invoke.js';
import { refuseAsGoogle, serveGcs } from './support/gcs.js';
import { recorded } from './support/recorded.js';
import { audit, verdicts } from './support/run.js';
import { syntheticFiles } from './support/synthetic.js';

const daysAgo = (days: number) => new Date(Date.now() - days * DAY).toISOString();

async function auditBucket(options: object, files = syntheticFiles(1, 3), location = 'gs://bucket') {
  vi.stubEnv('STORAGE_EMULATOR_HOST', await serveGcs(files, options));
  onTestFinished(() => void vi.unstubAllEnvs());
  return audit(location, { strict: true, readData: 100 });
}

describe("Google's listing", () => {
  it('is followed page by page, and its Archive class is no damage', async () => {
    const options = { pageSize: 3, describe: () => ({ storageClass: 'ARCHIVE' }) };

    expect(verdicts(await auditBucket(options, recorded('os-3.6').files, 'gs://bucket/prod/search'))).toEqual([]);
  });

  it('is UNKNOWN if it goes round in a circle', async () => {
    const intercept = ({ url }, response) =>
      url.includes('/o?') && response.end('{"kind":"storage#objects","nextPageToken":"again"}');

    expect(verdicts(await auditBucket({ intercept }))).toEqual(['UNKNOWN storage_unreadable']);
  });
});

describe("Google's lifecycle rules, on data files that are 20 days old", () => {
  const aged = (key: string) => ({ timeCreated: daysAgo(key.includes('/__') ? 20 : 0) });
  const deleting = (condition: object) => ({ action: { type: 'Delete' }, condition });
  const moving = (storageClass: string, age: number) => ({
    action: { type: 'SetStorageClass', storageClass },
    condition: { age },
  });
  const withRules = (rule: object[], rest = {}) =>
    auditBucket({ describe: aged, bucket: { lifecycle: { rule }, ...rest } });

  it.each([
    [{ age: 30 }, 'WARNING'],
    [{ age: 25, isLive: true }, 'CRITICAL'],
    [{ age: 25, matchesPrefix: ['logs/', 'indices/'] }, 'CRITICAL'],
    [{ age: 25, matchesSuffix: ['.dat'] }, 'WARNING'],
    [{ age: 25, matchesStorageClass: ['STANDARD'] }, 'CRITICAL'],
    [{ age: 25, sizeAboveBytes: '100' }, 'WARNING'],
    [{ createdBefore: daysAgo(10).slice(0, 10) }, 'CRITICAL'],
  ])('a deletion on %j is %s', async (condition, severity) => {
    expect(verdicts(await withRules([moving('ARCHIVE', 1), deleting(condition)]))).toEqual([
      `${severity} lifecycle_rule:2`,
    ]);
  });

  it.each([
    { age: 1, isLive: false },
    { numNewerVersions: 2 },
    { daysSinceNoncurrentTime: 0 },
    { noncurrentTimeBefore: '2030-01-01' },
    { daysSinceCustomTime: 1 },
    { createdBefore: '2020-01-01' },
    { age: 1, matchesPrefix: ['logs/'] },
    { age: 1, matchesSuffix: ['.log'] },
    { age: 1, matchesStorageClass: ['COLDLINE'] },
  ])('a deletion on %j raises nothing', async (condition) => {
    const uploads = { action: { type: 'AbortIncompleteMultipartUpload' }, condition: { age: 1 } };

    expect(await withRules([deleting(condition), uploads])).toMatchObject({ label: 'OK', checks: { bucket: 'OK' } });
  });

  it('a deletion of one class waits for the rule that moves files there, and for the retention policy', async () => {
    const rules = [moving('NEARLINE', 40), deleting({ age: 1, matchesStorageClass: ['NEARLINE'] })];
    const held = await withRules(rules, {
      retentionPolicy: { retentionPeriod: String(60 * 86_400) },
      versioning: { enabled: true },
    });

    expect((await withRules(rules)).messages[0]).toContain('in 20 days');
    expect(held.messages[0]).toContain('in 40 days');
    expect(held.findings[1].message).toMatch(/^Versioning is on.*retention policy of 60 days/);
  });

  it('are not checked on a condition that is not known, or without the right to them', async () => {
    const intercept = ({ url }, response) => /bucket\??$/.test(url) && refuseAsGoogle(response, 403, 'No.');

    expect((await withRules([deleting({ age: 1, matchesPattern: 'x' })])).notChecked).toMatchObject([
      { subject: 'lifecycle rule 1', reason: expect.stringContaining('matchesPattern') },
    ]);
    expect(await auditBucket({ intercept })).toMatchObject({
      label: 'OK',
      notChecked: [{ check: 'bucket', reason: expect.stringContaining('Grant storage.buckets.get') }],
    });
  });
});

describe("Google's credentials", () => {
  const { privateKey, publicKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  const serviceAccount = {
    type: 'service_account',
    client_email: 'audit@example.iam.gserviceaccount.com',
    private_key: privateKey.export({ type: 'pkcs8', format: 'pem' }),
  };

  function unlessSigned({ headers }, response) {
    const [header, claims, signature = ''] = (headers.authorization ?? '').replace('Bearer ', '').split('.');
    const isSigned = createVerify('sha256').update(`${header}.${claims}`).verify(publicKey, signature, 'base64url');
    const mayRead = isSigned && JSON.parse(String(Buffer.from(claims, 'base64url'))).scope.endsWith('read_only');
    return !mayRead && refuseAsGoogle(response, 401, 'Invalid Credentials');
  }

  async function inShell(credentials: string | undefined, intercept = unlessSigned) {
    const file = join(scratchFolder(), 'key.json');
    if (credentials !== undefined) writeFileSync(file, credentials);
    const env = credentials === undefined ? { HOME: scratchFolder() } : { GOOGLE_APPLICATION_CREDENTIALS: file };
    const endpoint = await serveGcs(syntheticFiles(1, 1), { intercept });
    return runBinary(['audit', 'gs://bucket', '--gcs-endpoint', endpoint], { env });
  }

  it("come from the application's default credentials in a shell", async () => {
    expect(await inShell(JSON.stringify(serviceAccount))).toMatchObject({ code: 0, stderr: '' });
  });

  it.each([
    ['none', undefined],
    ['a file cut short', JSON.stringify(serviceAccount).slice(0, 300)],
    ['a garbled key', JSON.stringify({ ...serviceAccount, private_key: 'BEGIN PRIVATE KEY' })],
  ])('that are %s are a refusal that quotes no key', async (_, credentials) => {
    const { code, stdout, stderr } = await inShell(credentials);

    expect([code, stderr]).toEqual([3, '']);
    expect(stdout).toContain('(storage_denied)');
    expect(stdout).not.toContain('PRIVATE KEY');
  });

  it('are not repeated when the service quotes them', async () => {
    const quoting = ({ headers }, response) => refuseAsGoogle(response, 403, `${headers.authorization} is wrong`);

    expect((await inShell(JSON.stringify(serviceAccount), quoting)).stdout).toContain('Bearer [redacted] is wrong');
  });

  it('come from the secret in the function', async () => {
    const aws = await startAws();
    onTestFinished(aws.stop);
    aws.secrets.set('storage', JSON.stringify(serviceAccount));
    const environment = {
      ...aws.environment,
      ES_AUDIT_LOCATION: 'gs://bucket',
      ES_AUDIT_GCS_ENDPOINT: await serveGcs(syntheticFiles(1, 1), { intercept: unlessSigned }),
      ES_AUDIT_SECRET_ID: 'storage',
    };

    expect((await invokeOnce({ job: 'audit', environment })).report.label).toBe('OK');
  });
});
