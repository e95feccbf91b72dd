import { chmodSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { parse } from 'yaml';
import { runBinary, scratchFolder } from '../../support/binary.js';
import { ROUTING_KEY, startChannels, TOKEN } from '../../support/channels.js';
import { serveOnLoopback } from '../../support/cluster/loopback.js';
import { addDocuments, filesIn, takeSnapshot } from '../drill/backup.js';
import { startFront } from '../support/front.js';
import { pythonTool } from '../support/python.js';
import { runTool } from '../support/run-tool.js';
import { type SecuredServer, startSecuredServer } from '../support/secured.js';
import { asRoot, buildImage, type ContainerRun, type Image } from './container-image.js';
import { createPod, MANIFESTS, readManifest } from './container-pod.js';

const ROLE_FILES = readManifest('eck-role.yaml')[0].stringData;
const PASSWORD = 'p4ss:$(word) 7Hq';

let image: Image;
let source: SecuredServer;
let location: string;
let validator: string;

beforeAll(async () => {
  [validator] = await Promise.all([
    pythonTool('kubernetes-validate'),
    buildImage().then((built) => (image = built)),
    startSource(),
  ]);
});
afterAll(() => Promise.all([image?.remove(), source?.stop()]));

async function startSource(): Promise<void> {
  source = await startSecuredServer({ files: ROLE_FILES });
  await source.must('PUT', '/_security/user/watchdog', { password: PASSWORD, roles: ['es-snapshot-check'] });
  for (const index of ['invoices', 'orders']) {
    await source.must('PUT', `/${index}`, { settings: { number_of_replicas: 0 } });
    await addDocuments(source, index, 40);
  }
  location = await source.createRepository('backups');
  await takeSnapshot(source);
}

/** Runs a job's container to its end. No run may show a credential. */
async function runJob(run: ContainerRun) {
  const exit = await image.run(run);
  for (const secret of [PASSWORD, ROUTING_KEY, TOKEN]) {
    expect(JSON.stringify([run.command, run.args]) + exit.log).not.toContain(secret);
  }
  return exit;
}

/** A server that takes requests and never answers. */
async function startSilentServer() {
  const server = await serveOnLoopback(() => undefined);
  onTestFinished(server.stop);
  return { url: server.url, asked: () => vi.waitUntil(server.openConnections, { timeout: 30_000 }) };
}

test.each(['1.29', '1.37'])('the manifests fit the schema of Kubernetes %s', async (version) => {
  const files = readdirSync(MANIFESTS).map((name) => join(MANIFESTS, name));
  const output = await runTool(
    validator,
    ['--strict', '-k', version, ...files],
    'kubernetes-validate is not installed.',
  );

  expect(output.match(/passed for resource/g), output).toHaveLength(5);
});

test('the role for ECK is the one that the program prints', async () => {
  const { stdout } = await runBinary(['role', '--kind', 'role', '--format', 'json']);

  expect(parse(ROLE_FILES['roles.yml'])).toEqual({ 'es-snapshot-check': JSON.parse(stdout) });
});

test("the image's user is not root, and can write only to the state folder", async () => {
  const { log } = await image.run({ command: ['node', '-p', 'process.getuid() + ":" + process.getgid()'] });
  const writable = ['-not', '-type', 'l', '(', '-uid', '1000', '-o', '-gid', '1000', '-o', '-perm', '-o=w', ')'];

  expect([image.user, log]).toEqual(['1000:1000', '1000:1000\n']);
  expect(await asRoot('find', image.root, ...writable, '-printf', '%P\n')).toBe('var/lib/es-snapshot-check\n');
});

describe('the check', () => {
  async function setUp() {
    const [channels, front] = await Promise.all([
      startChannels(),
      startFront(source, { tls: source.certificates.server }),
    ]);
    onTestFinished(front.stop);
    const claims = scratchFolder();
    const secrets = {
      'es-snapshot-check-channels': channels.environment,
      'es-snapshot-check-user': { username: 'watchdog', password: PASSWORD },
      'prod-es-http-certs-public': { 'ca.crt': source.certificates.ca, 'tls.crt': source.certificates.server.cert },
    };
    const container = (changes = {}) =>
      createPod('check.yaml', secrets, claims).main({ ES_HOST: front.url, ...changes });
    return { channels, secrets, container };
  }

  test("gets in with ECK's secrets and its own role, and tells of an incident once", async () => {
    const { channels, container } = await setUp();
    const healthy = await runJob(container());
    expect(healthy).toEqual({ code: 0, log: expect.stringMatching(/^OK: .*Storage: verified/s) });
    expect(channels.take()).toEqual([]);

    chmodSync(location, 0o555);
    onTestFinished(() => chmodSync(location, 0o777));
    const codes = [(await runJob(container())).code, (await runJob(container())).code];
    expect(codes).toEqual([2, 2]);
    expect([...channels.open]).toEqual([expect.stringMatching(/^es-snapshot-check\/prod\/check\//)]);
    expect(channels.take()).toEqual(['trigger', 'slack CRITICAL', 'webhook problem']);

    chmodSync(location, 0o777);
    expect((await runJob(container())).code).toBe(0);
    expect(channels.take()).toEqual(['resolve', 'slack OK', 'webhook recovery']);
    expect(channels.ping.map(({ path }) => path.endsWith('/fail'))).toEqual([false, true, true, false]);
  });

  test.each([
    ['prod-es-http-certs-public', 'ca.crt'],
    ['es-snapshot-check-user', 'credentials_refused'],
  ])('still starts, and notifies, without the Secret %s', async (name, cause) => {
    const { channels, secrets, container } = await setUp();
    delete secrets[name];

    expect(await runJob(container())).toEqual({ code: 3, log: expect.stringContaining(cause) });
    expect(channels.take()).toEqual(['slack UNKNOWN', 'webhook problem']);
  });

  test('ends when it is stopped as process 1', async () => {
    const server = await startSilentServer();
    const check = image.startAsProcessOne({ env: { ES_HOST: server.url } });
    await server.asked();

    expect(await check.stop()).toEqual({ code: 3, stdout: '', stderr: expect.stringContaining('stopped by SIGTERM') });
  });
});

describe('the drill', () => {
  const TOLD_OF_UNKNOWN = ['slack drill UNKNOWN', 'webhook problem'];

  async function setUp(keystore?: Record<string, string>) {
    const channels = await startChannels();
    const claims = scratchFolder();
    const secrets = { 'es-snapshot-drill-channels': channels.environment, 'es-snapshot-drill-keystore': keystore };
    return { channels, newPod: () => createPod('drill.yaml', secrets, claims) };
  }

  const on = (url: string, settings = {}) => ({
    ES_TARGET: url,
    ES_TARGET_REGISTER: JSON.stringify({ type: 'fs', settings: { location, ...settings } }),
    ES_WAIT_FOR_TARGET: '2m',
    ES_MAX_INDICES: '1',
  });
  const drilled = (log: string) => /^Index: (\w+); Snapshot: first; Why: (\w+)/m.exec(log)?.slice(1);

  /** Takes the index's data files away, and gives the function that puts them back. */
  function loseData(index: string): () => void {
    const catalogue = JSON.parse(readFileSync(filesIn(location, /^index-\d+$/).at(-1), 'utf8'));
    const files = filesIn(join(location, 'indices', catalogue.indices[index].id), /^__/);
    for (const file of files) renameSync(file, `${file}.lost`);
    return () => {
      for (const file of files) renameSync(`${file}.lost`, file);
    };
  }

  test('carries its sample and its failures from one new node to the next', async () => {
    const { channels, newPod } = await setUp();
    const [first, second] = [newPod(), newPod()];
    const [node, nextNode] = await Promise.all([first, second].map((pod) => pod.startSidecar(source.repositoryRoot)));
    const files = filesIn(location);

    const passed = await runJob(first.main(on(node.url, { readonly: false })));
    expect(passed).toEqual({ code: 0, log: expect.stringMatching(/^OK: Restored a sample of 1 of 2 .*40 documents/) });
    expect((await node.request('GET', '/_snapshot')).body.backups.settings.readonly).toBe('true');
    expect([filesIn(location), channels.take()]).toEqual([files, []]);

    const other = drilled(passed.log)[0] === 'orders' ? 'invoices' : 'orders';
    const repair = loseData(other);
    const failed = await runJob(second.main(on(nextNode.url)));
    repair();
    expect([failed.code, drilled(failed.log)], failed.log).toEqual([2, [other, 'sampled']]);
    expect(channels.take()).toEqual(['trigger', 'slack drill CRITICAL', 'webhook problem']);

    await nextNode.stop();
    const blind = await runJob(newPod().main({ ...on(nextNode.url), ES_WAIT_FOR_TARGET: '1' }));
    expect(blind).toEqual({ code: 2, log: expect.stringMatching(/restore_failed.*did not come up/s) });
    expect(channels.open.size).toBe(1);

    await node.request('DELETE', '/_snapshot/backups');
    const repaired = await runJob(newPod().main(on(node.url)));
    expect([repaired.code, drilled(repaired.log), channels.open.size]).toEqual([0, [other, 'retried'], 0]);
  });

  test('tells why the node refused the repository, and cleans up when it is stopped as process 1', async () => {
    const { channels, newPod } = await setUp({ 'bootstrap.password': PASSWORD });
    const pod = newPod();
    const node = await pod.startSidecar(source.repositoryRoot);

    const refused = await runJob(pod.main(on(node.url, { location: `/elsewhere/${TOKEN}`, secret_key: TOKEN })));
    expect(refused).toEqual({
      code: 3,
      log: expect.stringMatching(/^UNKNOWN: .*did not register backups.*path\.repo/),
    });
    expect(JSON.stringify(channels.slack)).toContain('path.repo');
    expect(channels.take()).toEqual(TOLD_OF_UNKNOWN);
    expect(channels.ping.at(-1).path).toMatch(/\/fail$/);

    const copies = async () => (await node.request('GET', '/_cat/indices?h=index&expand_wildcards=all')).body;
    const drill = image.startAsProcessOne(pod.main(on(node.url, { max_restore_bytes_per_sec: '1kb' })));
    await vi.waitUntil(copies, { timeout: 30_000 });
    expect(await drill.stop()).toMatchObject({ code: 3, stdout: expect.stringContaining('drill_interrupted') });
    expect([await copies(), channels.take()]).toEqual(['', TOLD_OF_UNKNOWN]);
  });

  test("passes on the node's own error when it exits", async () => {
    // The minimal build has no S3 module, and so does not start with this setting.
    const { channels, newPod } = await setUp({ 's3.client.default.secret_key': PASSWORD });
    const pod = newPod();
    const { url } = await pod.startSidecar(source.repositoryRoot);
    const cause = 'unknown secure setting [s3.client.default.secret_key]';

    expect(await runJob(pod.main(on(url)))).toEqual({ code: 3, log: expect.stringContaining(cause) });
    expect(JSON.stringify(channels.slack)).toContain(cause);
    expect(readFileSync(join(pod.folders.report, 'log'), 'utf8')).not.toContain(PASSWORD);
  });

  test.each([
    ['the node never answers', { ES_WAIT_FOR_TARGET: '1', ES_TIMEOUT: '1' }, /did not come up within 1 s: .*timed out/],
    ['the repository is not JSON', { ES_TARGET_REGISTER: `{"key": ${TOKEN}` }, /ES_TARGET_REGISTER must be JSON/],
  ])('notifies when %s', async (_, changes, cause) => {
    const [{ channels, newPod }, { url }] = await Promise.all([setUp(), startSilentServer()]);

    expect(await runJob(newPod().main({ ...on(url), ...changes }))).toEqual({
      code: 3,
      log: expect.stringMatching(cause),
    });
    expect(channels.take()).toEqual(TOLD_OF_UNKNOWN);
    expect(channels.ping.at(-1).path).toMatch(/\/fail$/);
  });

  test('notifies when it is stopped while it waits', async () => {
    const [{ channels, newPod }, server] = await Promise.all([setUp(), startSilentServer()]);
    const drill = image.startAsProcessOne(newPod().main(on(server.url)));
    await server.asked();

    expect(await drill.stop()).toMatchObject({ code: 3, stdout: expect.stringContaining('drill_interrupted') });
    expect(channels.take()).toEqual(TOLD_OF_UNKNOWN);
  });

  test("leaves the source's repository writable when it is given the source by mistake", async () => {
    const { newPod } = await setUp();
    const { username, password } = source.admin;
    const access = { ES_TARGET_USER: `${username}:${password}`, ES_TARGET_CA_CERT: source.certificates.ca };
    const run = await runJob(newPod().main({ ...on(source.url), ...access }));

    expect(run).toEqual({ code: 3, log: expect.stringContaining('target_can_write') });
    expect((await source.must('GET', '/_snapshot')).backups.settings).toEqual({ location });
  });
});
