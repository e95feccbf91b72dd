import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ContainerSASPermissions } from '@azure/storage-blob';
import pLimit from 'p-limit';
import { afterAll, afterEach, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { type Files, flipped } from '../../audit/support/files.js';
import { recorded } from '../../audit/support/recorded.js';
import { audit, verdicts } from '../../audit/support/run.js';
import { syntheticFiles } from '../../audit/support/synthetic.js';
import { startAws } from '../../support/aws/index.js';
import { runBinary, scratchFolder } from '../../support/binary.js';
import { createCertificates } from '../../support/cluster/certificates.js';
import { invokeOnce } from '../../support/invoke.js';
import { type Passing, proxyTo } from './storage-proxy.js';
import {
  AZURE_ACCOUNT,
  AZURE_KEY,
  connectionString,
  S3_KEYS,
  type StorageServer,
  startAzurite,
  startFolder,
  startGcsEmulator,
  startRclone,
} from './storage-servers.js';

const STARTERS = { fs: startFolder, s3: startRclone, azure: startAzurite, gcs: startGcsEmulator };
const servers: Record<string, StorageServer> = {};
/** OpenSearch 3 wrote it, under a base path and with its shards under hashed prefixes. */
const repository = recorded('os-3.6');
const [DATA_FILE] = repository.inIndex('constructor', '0/__');
const [SHARD_RECORD] = repository.inIndex('constructor', `0/snap-${repository.uuidOf('nightly-2')}`);

async function upload(server: StorageServer, bucket: string, files: Files): Promise<string> {
  await server.create(bucket);
  await pLimit(2).map(files, ([path, bytes]) => server.put(bucket, path, bytes));
  return server.locationOf(bucket);
}

const home = (type: string) => `${servers[type].locationOf('snapshots')}/prod/search`;

beforeAll(() =>
  Promise.all(
    Object.entries(STARTERS).map(async ([type, start]) => {
      servers[type] = await start();
      await upload(servers[type], 'snapshots', repository.files);
    }),
  ),
);
afterEach(() => vi.unstubAllEnvs());
afterAll(() => Promise.all(Object.values(servers).map((server) => server.stop())));

async function inShell(args: string[], env: object) {
  const ages = args[0] === 'audit' ? ['--warn-age', '36500d'] : [];
  const { code, stdout, stderr } = await runBinary([...args, ...ages, '--format', 'json'], {
    env: { ES_AUDIT_CONCURRENCY: '4', ...env },
  });
  return { ...JSON.parse(stdout), code, stdout, stderr };
}

describe.each(Object.keys(STARTERS))('storage of type %s', (type) => {
  function auditHere(location: string, options = {}, through?: string) {
    const environment = servers[type].environment(through);
    for (const [name, value] of Object.entries(environment)) vi.stubEnv(name, value);
    // The Python emulator drops connections beyond a few, and each retry takes a second.
    return audit(location, { s3Endpoint: environment.ES_AUDIT_S3_ENDPOINT, concurrency: 4, ...options });
  }

  /** Changes one file until the test ends. */
  async function replace(path: string, bytes?: Buffer): Promise<void> {
    const server = servers[type];
    onTestFinished(async () => void (await server.put('snapshots', path, repository.files.get(path))));
    await (bytes ? server.put('snapshots', path, bytes) : server.remove('snapshots', path));
  }

  it('is found whole by the binary, every byte of it', async () => {
    const report = await inShell(['audit', home(type), '--all', '--read-data', '100'], servers[type].environment());

    expect(verdicts(report)).toEqual([]);
    expect(report).toMatchObject({ code: 0, stderr: '', repo: home(type), unreferencedBytes: 0 });
    expect(report.coverage.bytesRead).toBe(report.coverage.bytes);
    expect(report.restorePoints).toEqual((await audit(repository.store, { all: true })).restorePoints);
  });

  it('gets a plan that registers it', async () => {
    const { code, requests } = await inShell(['plan', home(type)], servers[type].environment());

    const place = { fs: { location: servers.fs.locationOf('snapshots') }, azure: { container: 'snapshots' } }[type];
    expect(requests[0].body).toEqual({
      type,
      settings: { ...(place ?? { bucket: 'snapshots' }), base_path: 'prod/search', readonly: true },
    });
    expect(code).toBe(0);
  });

  it.each(['', 'back ups/é+%41&#/'])("is read with Elasticsearch's layout under %j", async (base) => {
    const files = new Map([...recorded('es-8.19').files].map(([path, bytes]) => [base + path, bytes]));
    const location = await upload(servers[type], randomUUID(), files);

    expect(verdicts(await auditHere(`${location}/${base}`, { readData: 100 }))).toEqual([]);
  });

  it.runIf(type !== 'gcs' || process.env.FAKE_GCS_SERVER)('is listed past the first page', async () => {
    const location = await upload(servers[type], randomUUID(), syntheticFiles(1, 1001));

    const report = await auditHere(location);

    expect(report).toMatchObject({ label: 'OK', coverage: { files: 1001 } });
    expect(report.traffic.listings).toBeGreaterThan(3);
  });

  it.each([
    ['a lost data file', DATA_FILE, undefined, 'file_missing'],
    ['a lost record', SHARD_RECORD, undefined, 'file_missing'],
    ['a file cut short', DATA_FILE, repository.files.get(DATA_FILE).subarray(1), 'file_wrong_size'],
    ['a changed byte', DATA_FILE, flipped(repository.files.get(DATA_FILE)), 'file_corrupt'],
  ])('is CRITICAL with %s', async (_, path, bytes, id) => {
    await replace(path, bytes);

    expect(verdicts(await auditHere(home(type), { all: true, readData: 100 }))).toEqual([`CRITICAL ${id}:constructor`]);
  });

  it('is CRITICAL when it is empty, and UNKNOWN when it is not there', async () => {
    const empty = await upload(servers[type], randomUUID(), new Map());

    expect(verdicts(await auditHere(empty))).toEqual(['CRITICAL catalogue_missing']);
    expect(verdicts(await auditHere(servers[type].locationOf('typo')))).toEqual(['UNKNOWN storage_unreadable']);
  });

  describe.runIf(type !== 'fs')('behind a faulty network', () => {
    async function auditThrough(intercept: (passing: Passing) => unknown, options = {}) {
      const proxy = await proxyTo(servers[type].url, intercept);
      const report = await auditHere(home(type), options, proxy.url);
      expect([...proxy.methods]).toEqual(['GET']);
      return verdicts(report);
    }

    const answer =
      (status: number, body = '') =>
      (response) =>
        response.writeHead(status).end(body);
    const start = (response, then) => response.writeHead(200, { 'content-length': 999, etag: '"1"' }).write('x', then);
    const FAULTS = {
      throttles: answer(type === 'gcs' ? 429 : 503),
      resets: (response) => response.destroy(),
      'breaks off': (response) => start(response, () => response.destroy()),
    };
    const folder = `prod/search/indices/${repository.catalogue.indices.constructor.id}/`;
    const REQUESTS = {
      read: ({ target, isListing }) => !isListing && target.includes(SHARD_RECORD),
      listing: ({ target, isListing }) => isListing && target.includes(`prefix=${folder}`),
    };

    describe.each(Object.keys(REQUESTS))('when a %s', (request) => {
      const failing = (fault, times = Infinity) => {
        let seen = 0;
        return (passing) => REQUESTS[request](passing) && seen++ < times && [fault(passing.response)];
      };

      it.each(Object.keys(FAULTS))('%s, is OK after one time and UNKNOWN if it goes on', async (fault) => {
        expect(await auditThrough(failing(FAULTS[fault], 1))).toEqual([]);
        expect(await auditThrough(failing(FAULTS[fault]))).toEqual(['UNKNOWN storage_unreadable']);
      });

      it('stalls, is UNKNOWN', async () => {
        expect(await auditThrough(failing(start), { timeout: 0.3 })).toContain('UNKNOWN storage_unreadable');
      });

      it.each([
        [403, 'storage_denied'],
        [404, 'storage_unreadable'],
      ])("gets a proxy's %d, is UNKNOWN", async (status, id) => {
        expect(await auditThrough(failing(answer(status, '<html>No.</html>')))).toEqual([`UNKNOWN ${id}`]);
      });
    });

    it.each(['<html><body>Sign in</body></html>', '{}', ''])('does not take %j for an empty folder', async (page) => {
      const intercept = (passing) => REQUESTS.listing(passing) && answer(200, page)(passing.response);

      expect(await auditThrough(intercept)).toEqual(['UNKNOWN storage_unreadable']);
    });
  });
});

describe('on Azure', () => {
  const container = () => servers.azure.service.getContainerClient('snapshots');
  const account = (url = servers.azure.url) => `${url}/${AZURE_ACCOUNT}`;
  const sas = async (permissions = 'rl') => {
    const expiresOn = new Date(Date.now() + 3_600_000);
    const url = await container().generateSasUrl({
      permissions: ContainerSASPermissions.parse(permissions),
      expiresOn,
    });
    return new URL(url).search;
  };
  const auditWith = (env: object, ...flags: string[]) => inShell(['audit', home('azure'), ...flags], env);

  it.each([
    ['Archive', ['CRITICAL file_archived:constructor']],
    ['Cold', []],
  ])('a file in the %s tier gives %j, and the rules are not checked', async (tier, expected) => {
    const blob = container().getBlobClient(DATA_FILE);
    await blob.setAccessTier(tier);
    onTestFinished(async () => void (await blob.setAccessTier('Hot')));

    const report = await auditWith(servers.azure.environment());

    expect([verdicts(report), report.checks.bucket]).toEqual([expected, 'NOT_CHECKED']);
  });

  it('a SAS or a key is enough, alone or in a connection string', async () => {
    const token = await sas();
    for (const env of [
      { ES_AUDIT_AZURE_ACCOUNT: account(), AZURE_STORAGE_SAS_TOKEN: token },
      { ES_AUDIT_AZURE_ACCOUNT: account(), AZURE_STORAGE_KEY: AZURE_KEY },
      { AZURE_STORAGE_CONNECTION_STRING: `BlobEndpoint=${account()};SharedAccessSignature=${token.slice(1)}` },
    ]) {
      expect(await auditWith(env)).toMatchObject({ code: 0, stderr: '' });
    }
  });

  it('a wrong key, a SAS that may not list, and no credentials are refusals', async () => {
    for (const env of [
      { AZURE_STORAGE_CONNECTION_STRING: connectionString(servers.azure.url, 'd3Jvbmc=') },
      { ES_AUDIT_AZURE_ACCOUNT: account(), AZURE_STORAGE_SAS_TOKEN: await sas('r') },
      { ES_AUDIT_AZURE_ACCOUNT: 'https://127.0.0.1:9/nobody' },
    ]) {
      expect(verdicts(await auditWith(env))).toEqual(['UNKNOWN storage_denied']);
    }
  });

  it("an account's URL that includes the container is no lost repository", async () => {
    const env = { ES_AUDIT_AZURE_ACCOUNT: `${account()}/snapshots`, AZURE_STORAGE_SAS_TOKEN: await sas() };

    expect(await auditWith(env)).toMatchObject({
      code: 3,
      messages: [expect.stringContaining('end before the container')],
    });
  });

  it('a SAS is not repeated when the service quotes it', async () => {
    const token = await sas();
    const proxy = await proxyTo(servers.azure.url, ({ incoming, target, response }) =>
      response
        .writeHead(500)
        .end(`${incoming.url.split('&').at(-1)} ${/sig=[^&]*/.exec(target)} ${/sig=[^&]*/.exec(incoming.url)}`),
    );

    const env = { ES_AUDIT_AZURE_ACCOUNT: account(proxy.url), AZURE_STORAGE_SAS_TOKEN: token };
    const { stdout, stderr } = await auditWith(env, '--verbose');

    expect(stdout).toContain('sig=[redacted] sig=[redacted]');
    expect(stdout + stderr).not.toContain(/sig=([^&]*)/.exec(token)[1]);
  });

  it("the default chain signs in, here through a stand-in for Azure's command line", async () => {
    const [folder, token, { ca, server: tls }] = [scratchFolder(), await sas(), await createCertificates()];
    const reply = JSON.stringify({ accessToken: 'from-az', expires_on: Math.round(Date.now() / 1000) + 3600 });
    writeFileSync(join(folder, 'az'), `#!/bin/sh\necho '${reply}'\n`, { mode: 0o755 });
    writeFileSync(join(folder, 'ca.pem'), ca);
    const exchange = ({ incoming }: Passing) => {
      if (incoming.headers.authorization !== 'Bearer from-az') return;
      incoming.url += incoming.url.includes('?') ? `&${token.slice(1)}` : token;
      delete incoming.headers.authorization;
    };
    const proxy = await proxyTo(servers.azure.url, exchange, tls);

    const report = await auditWith({
      ES_AUDIT_AZURE_ACCOUNT: account(proxy.url),
      AZURE_TOKEN_CREDENTIALS: 'AzureCliCredential',
      PATH: `${folder}:${process.env.PATH}`,
      NODE_EXTRA_CA_CERTS: join(folder, 'ca.pem'),
    });

    expect(report).toMatchObject({ code: 0, stderr: '' });
  });
});

describe('the function', () => {
  async function invoke(type: string, secret: string | object, settings = {}) {
    const aws = await startAws();
    onTestFinished(aws.stop);
    aws.secrets.set('storage', typeof secret === 'string' ? secret : JSON.stringify(secret));
    const own = { ES_AUDIT_LOCATION: home(type), ES_AUDIT_WARN_AGE: '36500d', ES_AUDIT_SECRET_ID: 'storage' };
    const { report } = await invokeOnce({ job: 'audit', environment: { ...aws.environment, ...own, ...settings } });
    return verdicts(report);
  }

  it("reads an S3-compatible service with the secret's keys and CA, and not with its role", async () => {
    const { ca, server: tls } = await createCertificates();
    const settings = { ES_AUDIT_S3_ENDPOINT: (await proxyTo(servers.s3.url, () => false, tls)).url };

    expect(await invoke('s3', { ...S3_KEYS, caCert: ca }, settings)).toEqual([]);
    expect(await invoke('s3', { access_key: 'auditor', secret_key: 'wr0ng', caCert: ca }, settings)).toEqual([
      'UNKNOWN storage_denied',
    ]);
    expect(await invoke('s3', S3_KEYS, settings)).toEqual(['UNKNOWN storage_unreadable']);
  });

  it('reads Azure with a connection string, or with a key', async () => {
    const { url } = servers.azure;

    expect(await invoke('azure', connectionString(url))).toEqual([]);
    expect(
      await invoke('azure', { accountKey: AZURE_KEY }, { ES_AUDIT_AZURE_ACCOUNT: `${url}/${AZURE_ACCOUNT}` }),
    ).toEqual([]);
    expect(await invoke('azure', S3_KEYS)).toEqual(['UNKNOWN secret_unreadable']);
  });
});
