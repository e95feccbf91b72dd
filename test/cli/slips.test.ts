import { describe, expect, it, onTestFinished } from 'vitest';
import { ALL_VARIABLES } from '../../cli/environment.js';
import { checkSnapshots } from '../../dist/index.mjs';
import { endpointsOf, isExposed } from '../../lambda/cluster/connection/endpoints.js';
import { intendedVariable } from '../../lambda/settings/near-miss.js';
import { age, timeLimit } from '../../lambda/settings/values.js';
import { DAY, HOUR, MINUTE, SECOND } from '../../lambda/util/duration.js';
import { unquote } from '../../lambda/util/unquote.js';
import { startScratchCluster } from '../drill/support/scratch-cluster.js';
import { startAws } from '../support/aws/index.js';
import { scratchFolder } from '../support/binary.js';
import { serve } from '../support/check.js';
import { createCertificates } from '../support/cluster/certificates.js';
import { runInProcess } from '../support/in-process.js';
import { invokeOnce } from '../support/invoke.js';
import { clusterAt } from '../support/verdict-clusters.js';

const aboutTheRun = ({ findings }) =>
  findings
    .filter(({ check }) => check === 'run')
    .map(({ severity, message, muted }) => `${muted ? 'MUTED' : severity} ${message}`);

async function run(env: object, ...args: string[]) {
  const { url } = await serve(clusterAt('OK'));
  const { code, stdout } = await runInProcess([...args, '--format=json'], { env: { ES_HOST: url, ...env } });
  return [code, ...aboutTheRun(JSON.parse(stdout))];
}

describe('a variable that is nearly ours', () => {
  it.each([
    ['ES_CRITAGE', 'ES_CRIT_AGE'],
    ['es_crit_age', 'ES_CRIT_AGE'],
    ['ES_CRITICAL_AGE', 'ES_CRIT_AGE'],
    ['ES_WRAN_AGE', 'ES_WARN_AGE'],
    ['ES_REPOSITORY', 'ES_REPO'],
    ['ES_HSOT', 'ES_HOST'],
    ['ES_REQUIRED_INDEX', 'ES_REQUIRE_INDEX'],
    ['ES_PAGER_DUTY_KEY', 'ES_PAGERDUTY_KEY'],
    ['ES_AUDIT_WARNAGE', 'ES_AUDIT_WARN_AGE'],
    ['ES_REQUIRED_INDICES', 'ES_REQUIRE_INDEX'],
    ['ES_SLACK_WEBHOOK_URL', 'ES_SLACK_WEBHOOK'],
    ['ES_DRILL_DRY_RUN', 'ES_DRY_RUN'],
    ['ES_AGE_CRIT', 'ES_CRIT_AGE'],
    ['\ufeffES_CRIT_AGE', 'ES_CRIT_AGE'],
    ['CLUSTERNAME', 'CLUSTER_NAME'],
  ])('%s stands for %s', (name, intended) => expect(intendedVariable(name, ALL_VARIABLES)).toBe(intended));

  it("is none of the server's, of Kubernetes' or of another job's", () => {
    const theirs = `HOME JAVA_OPTS JAVA_HOME PATH_CONF TMPDIR GROUP CLASSPATH HEAP_SIZE DISTRIBUTION_TYPE VERSION PORT
      SERVICE_HOST STARTUP_SLEEP_TIME SD_NOTIFY KEYSTORE_PASSPHRASE_FILE SECURE REPORT URL LOCAL_API_KEY REPO_PATH MODE NODE DATA LOG SECRET_ID`;
    const names = [...theirs.split(/\s+/).map((name) => `ES_${name}`), 'HOST', 'USER', 'CLUSTER_NAMES'];
    expect(names.filter((name) => intendedVariable(name, ALL_VARIABLES))).toEqual([]);
    // A function knows only its own job's.
    const others = (name: string) => ALL_VARIABLES.filter((other) => other !== name);
    expect(ALL_VARIABLES.filter((name) => intendedVariable(name, others(name)))).toEqual([]);
  });

  const IGNORED = 'The variable ES_CRITAGE is ignored. Did you mean ES_CRIT_AGE?';

  it('is a WARNING while its setting is lost, and never shows its value', async () => {
    const env = { ES_CRITAGE: 'secret', ES_JAVA_OPTS: '-Xmx1g', ES_WARNAGE: '' };
    expect(await run(env)).toEqual([1, `WARNING ${IGNORED}`]);
    expect(await run(env, '--crit-age=60', '--strict')).toEqual([0, `INFO ${IGNORED}`]);
    expect(await run(env, '--mute=variable_ignored:ES_CRITAGE')).toEqual([0, `MUTED ${IGNORED}`]);
  });

  it("is only information if it is a credential's, and may lack its job's prefix", async () => {
    expect(await run({ ES_USERNAME: 'elastic' })).toEqual([0, expect.stringMatching(/^INFO .*ES_USER\?$/)]);
    const [, ...findings] = await run({ ES_READ_DATA: '100', ES_CRIT_AGE: '1' }, 'audit', scratchFolder());
    expect(findings).toEqual(['WARNING The variable ES_READ_DATA is ignored. Did you mean ES_AUDIT_READ_DATA?']);
  });

  it('explains a setting that is missing', async () => {
    expect(await run({ ES_TRAGET: 'http://127.0.0.1:9', ES_MUTE: 'nonsense' }, 'drill')).toEqual([
      3,
      expect.stringMatching(/^UNKNOWN /),
      'WARNING The variable ES_TRAGET is ignored. Did you mean ES_TARGET?',
    ]);
  });

  it('is reported by the function too', async () => {
    const [aws, { url }] = await Promise.all([startAws(), serve(clusterAt('OK'))]);
    onTestFinished(aws.stop);
    const { report } = await invokeOnce({ environment: { ...aws.environment, ES_HOST: url, ES_CRITAGE: '1' } });
    expect([report.label, ...aboutTheRun(report)]).toEqual(['WARNING', `WARNING ${IGNORED}`]);
  });
});

it('--verify-every without state is a notice', async () => {
  expect(await run({}, '--verify-every=6h')).toEqual([0, expect.stringMatching(/^NOTICE --verify-every is ignored/)]);
  expect(await run({}, '--verify-every=6h', `--state-file=${scratchFolder()}/state.json`)).toEqual([0]);
});

describe('quotes', () => {
  it.each([
    ['"backups"', 'backups'],
    [" 'a,b'\r", 'a,b'],
    [`"a", 'b'`, 'a, b'],
    [`'{"index":"a"}'`, '{"index":"a"}'],
    ['""', ''],
    ['"a",b*', 'a,b*'],
    [`'"a"'`, 'a'],
    ['"{"index":"a","minHits":2}"', '{"index":"a","minHits":2}'],
  ])('around %s are dropped', (text, value) => expect(unquote(text, true)).toBe(value));

  it.each(['"backups', 'user:"pass" ', '["a","b","c"]', 'user:a,"b"', "it's"])('in %s stay', (text) =>
    expect(unquote(text)).toBe(text),
  );

  it('do no harm in any variable or flag', async () => {
    const { url } = await serve(clusterAt('OK'));
    const env = { ES_HOST: `"${url}"`, ES_REPO: '"backups"', ES_STRICT: "'no'", ES_SLM_POLICY: '""' };
    expect(await run(env, "--warn-age='30h'")).toEqual([0]);
  });
});

describe('an age', () => {
  it.each([
    ['1w', 7 * DAY],
    ['2 weeks', 14 * DAY],
    ['1h30m', 90 * MINUTE],
    ['1d 2hours 3min 4s', DAY + 2 * HOUR + 3 * MINUTE + 4 * SECOND],
    ['1.5', 90 * MINUTE],
  ])('may be %s', (text, ms) =>
    expect([age.parse(text), new RegExp(age.schema.pattern).test(text)]).toEqual([ms, true]),
  );

  it.each(['1h30', '1M', '1M2d', '500ms', '1mo', 'h', '-1h', '1h,30m'])('may not be %s', (text) => {
    expect(() => age.parse(text)).toThrow('must be a number of hours');
    expect(() => timeLimit.parse(text)).toThrow('must be a number of seconds');
  });

  it('that was meant as seconds is a WARNING, until it has a unit', async () => {
    const doubt =
      'WARNING --warn-age is 90000 without a unit, which means hours: 3750 days. As seconds it would be 25 h.';
    expect(await run({}, '-w', '90000')).toEqual([1, doubt]);
    expect(await run({ ES_WARN_AGE: '90000' }, '-w', '90000h', '-c', '99999h')).toEqual([0]);
    expect(await run({}, '-w', '744', '-c', '1488')).toEqual([0]);
    const { url } = await serve(clusterAt('OK'));
    expect(aboutTheRun(await checkSnapshots({ host: url, warnAge: 90_000 }))).toEqual([doubt]);
  });
});

it('each job takes its own findings from ES_MUTE, and refuses one that no job has', async () => {
  const target = await startScratchCluster();
  const env = { ES_MUTE: 'index_left_out:logs, restore_too_slow', ES_TARGET: target.url, ES_REPO: 'backups' };
  expect([await run(env), await run(env, 'drill')]).toEqual([[0], [0]]);
  const refusal = [3, expect.stringContaining('names no finding of this job')];
  expect(await run({ ...env, ES_MUTE: 'restore_to_slow' }, 'drill')).toEqual(refusal);
  expect(await run(env, 'drill', '--mute=index_left_out')).toEqual(refusal);
});

describe('a host without a scheme', () => {
  it('is reached over TLS if any TLS option is given, and never in clear', async () => {
    const { ca, server } = await createCertificates();
    const [secure, plain] = await Promise.all([serve(clusterAt('OK'), { tls: server }), serve(clusterAt('OK'))]);
    const bare = ({ url }) => url.replace(/^\w+:\/\//, '');
    expect(await run({ ES_HOST: bare(secure), ES_CA_CERT: ca })).toEqual([0]);
    expect(await run({ ES_HOST: bare(secure) }, '--insecure')).toEqual([0]);
    expect(await run({ ES_HOST: bare(plain), ES_CA_CERT: ca, ES_API_KEY: 'id:key' })).toEqual([3]);
    expect(plain.requests).toEqual([]);
    expect(await run({ ES_HOST: bare(plain) })).toEqual([0]);
    expect(await run({ ES_CA_CERT: ca })).toEqual([0, expect.stringMatching(/^NOTICE The certificates are ignored/)]);
  });

  it('includes the default one, and a written scheme always holds', () => {
    const origin = (...host: string[]) => endpointsOf({ host, cloudId: undefined }, true)[0].origin;
    expect([origin(), origin('http://a')]).toEqual(['https://localhost:9200', 'http://a']);
  });
});

describe('credentials in clear', () => {
  it('are exposed anywhere but on this machine', () => {
    const hosts = ['localhost', 'es.localhost', '127.1.2.3', '[::1]', '10.0.0.1', 'localhost.example.com', 'https://a'];
    const endpoints = endpointsOf({ host: hosts, cloudId: undefined });
    expect(hosts.filter((_, at) => isExposed(endpoints[at]))).toEqual(['10.0.0.1', 'localhost.example.com']);
  });

  it('get a notice', async () => {
    // The first host answers, so the second is never tried.
    const { url } = await serve(clusterAt('OK'));
    const env = {
      ES_HOST: `${url},http://search.example.com:9200`,
      HTTP_PROXY: 'http://127.0.0.1:9',
      NO_PROXY: '127.0.0.1',
    };
    const notice = expect.stringMatching(/^NOTICE The credentials go to http:\/\/search.example.com:9200 unencrypted/);
    expect(await run({ ...env, ES_USER: 'watchdog:password' })).toEqual([0, notice]);
    expect(await run(env)).toEqual([0]);
  });
});
