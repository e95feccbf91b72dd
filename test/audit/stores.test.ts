import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { scratchFolder } from '../support/binary.js';
import { readTree, writeTree } from './support/files.js';
import { recorded } from './support/recorded.js';
import { audit, verdicts } from './support/run.js';
import { refuse, serveBucket } from './support/s3.js';
import { syntheticFiles } from './support/synthetic.js';

async function auditBucket(files, bucketOptions = {}, options = {}, location = 's3://bucket/prod/search') {
  const bucket = await serveBucket(files, bucketOptions);
  onTestFinished(bucket.stop);
  return { ...(await audit(location, { s3Endpoint: bucket.url, ...options })), methods: new Set(bucket.methods) };
}

describe('a folder', () => {
  it('is audited by path, link or URL, and left as it was', async () => {
    const { files, home } = recorded('os-3.6');
    const scratch = scratchFolder();
    const root = join(scratch, 'back ups #é');
    writeTree(root, files);
    symlinkSync(root, join(scratch, 'link'));

    for (const location of [join(root, home), join(scratch, 'link', home), pathToFileURL(join(root, home)).href]) {
      expect(await audit(location, { all: true, readData: 100 })).toMatchObject({ label: 'OK', findings: [] });
    }
    expect(readTree(root)).toEqual(files);
  });

  it('is listed in full when it has many files', async () => {
    const folder = scratchFolder();
    writeTree(folder, syntheticFiles(1, 600));

    expect(await audit(folder)).toMatchObject({ label: 'OK', coverage: { files: 600 } });
  });

  it('is CRITICAL when empty, and UNKNOWN when it is not there', async () => {
    const folder = scratchFolder();

    expect(verdicts(await audit(folder))).toEqual(['CRITICAL catalogue_missing']);
    expect(verdicts(await audit(join(folder, 'typo')))).toEqual(['UNKNOWN storage_unreadable']);
  });
});

describe('a bucket', () => {
  it('is only read, page by page, outside the base path too', async () => {
    const report = await auditBucket(
      recorded('os-3.6').files,
      { pageSize: 3 },
      { all: true, readData: 100 },
      's3://bucket//prod/search/',
    );

    expect(report).toMatchObject({
      label: 'OK',
      findings: [{ id: 'bucket_safeguards' }],
      repo: 's3://bucket/prod/search',
      methods: new Set(['GET']),
    });
  });

  it.each([
    ['GLACIER', ['CRITICAL file_archived:constructor']],
    ['DEEP_ARCHIVE', ['CRITICAL file_archived:constructor']],
    ['GLACIER_IR', []],
    ['STANDARD_IA', []],
  ])('with a file in %s gives %j', async (storageClass, expected) => {
    const { files, inIndex } = recorded('os-2.19');
    const storageClasses = new Map([[inIndex('constructor', '0/__')[0], storageClass]]);

    expect(verdicts(await auditBucket(files, { storageClasses }))).toEqual(expected);
  });

  it("shows Intelligent-Tiering's archive only to a read, and says so", async () => {
    const { files, inIndex } = recorded('os-2.19');
    const [key] = inIndex('constructor', '0/__');
    const bucket = {
      storageClasses: new Map([[key, 'INTELLIGENT_TIERING']]),
      intercept: (path, response) => path === key && refuse(response, 403, 'InvalidObjectState'),
    };

    expect((await auditBucket(files, bucket)).notChecked.at(-1).subject).toBe('Intelligent-Tiering');
    expect(verdicts(await auditBucket(files, bucket, { readData: 100 }))).toEqual([
      'CRITICAL file_archived:constructor',
    ]);
  });

  it.each([
    ['denies everything', (_, response) => refuse(response, 403, 'AccessDenied'), 'storage_denied'],
    [
      'denies all but the base path',
      (path, response) => !path.startsWith('prod/') && refuse(response, 403, 'AccessDenied'),
      'storage_denied',
    ],
    ['does not exist', (_, response) => refuse(response, 404, 'NoSuchBucket'), 'storage_unreadable'],
    ['is a web page', (_, response) => response.end('<html><body>Sign in</body></html>'), 'storage_unreadable'],
    [
      'breaks a listing off',
      (path, response) =>
        path.endsWith('/0/') && response.end('<ListBucketResult><IsTruncated>true</IsTruncated></ListBucketResult>'),
      'storage_unreadable',
    ],
  ])('that %s is UNKNOWN', async (_, intercept, id) => {
    expect(verdicts(await auditBucket(recorded('os-3.6').files, { intercept }))).toEqual([`UNKNOWN ${id}`]);
  });

  it.each([
    [1, []],
    [9, ['UNKNOWN storage_unreadable']],
  ])('whose transfer breaks off %i times is never called damaged', async (times, expected) => {
    const { files, inIndex } = recorded('os-3.6');
    const [key] = inIndex('constructor', '0/snap-');
    let breaks = 0;
    const intercept = (path, response) =>
      path === key &&
      breaks++ < times &&
      response.writeHead(200, { 'content-length': 999 }).write('x', () => response.destroy()) !== null;

    expect(verdicts(await auditBucket(files, { intercept }))).toEqual(expected);
  });
});

it.each([
  [{}, /needs the repository's location/],
  [{ location: 'hdfs://bucket' }, /not hdfs:\/\//],
  [{ location: 'https://a.blob.core.windows.net/c' }, /--azure-account/],
  [{ location: 'AccountName=a;AccountKey=hunter2' }, /^(?!.*hunter2).*without credentials/],
  [{ location: 'azure:/c?sig=hunter2' }, /^(?!.*hunter2).*without credentials/],
  [{ location: 'azure://c', azureAccount: 'http://127.0.0.1:9/a' }, /needs a key or a SAS/],
  [{ location: 'azure://c/prod?sv=1&sig=hunter2' }, /^(?!.*hunter2).*without credentials/],
  [{ location: 'azure://a.blob.core.windows.net/c' }, /the account goes in --azure-account/],
  [{ location: 'azure://c' }, /needs --azure-account, or a connection string/],
  [{ location: 'azure://c', azureAccount: 'http://127.0.0.1:9/a?sig=hunter2' }, /^(?!.*hunter2).*without credentials/],
  [{ location: 's3://' }, /no valid bucket name/],
  [{ location: 's3://key:hunter2@bucket' }, /^(?!.*hunter2).*no valid bucket name/],
  [{ location: 's3://bucket', s3Endpoint: 'http://key:hunter2@127.0.0.1:9' }, /^(?!.*hunter2).*without credentials/],
  [{ location: '.', warnAge: 2, critAge: 1 }, /swap them/],
])('the settings %j are refused', async (settings, message) => {
  await expect(audit(settings.location ?? ' ', settings)).rejects.toMatchObject({
    name: 'SettingsError',
    message: expect.stringMatching(message),
  });
});

it.each([
  ['AccountKey=hunter2', undefined, /^(?!.*hunter2).*is not whole/],
  ['BlobEndpoint=http://127.0.0.1:9/staging;SharedAccessSignature=sig=1', 'http://127.0.0.1:9/prod', /another account/],
])('the connection string %s is refused', async (connectionString, azureAccount, message) => {
  vi.stubEnv('AZURE_STORAGE_CONNECTION_STRING', connectionString);
  onTestFinished(() => void vi.unstubAllEnvs());

  await expect(audit('azure://c', { azureAccount })).rejects.toThrow(message);
});
