import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { Ajv } from 'ajv';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { readConfig } from '../../infra/config/config.js';
import { configSchema } from '../../infra/config/schema.js';
import { planWatchdog } from '../../infra/settings/plan.js';
import { Section } from '../../infra/settings/section.js';
import { resolveCheckSettings } from '../../lambda/check/options.js';
import { resolveDrillSettings } from '../../lambda/drill/options.js';
import { fromEnvironment, SettingsError } from '../../lambda/settings/resolve.js';
import { HOUR } from '../../lambda/util/duration.js';
import { cluster, configFile } from './support/templates.js';

const SMALLEST = 'clusters:\n  - name: prod\n    host: https://search.example.com:9200\n    secret: es/prod\n';
const DRILL = '    drill:\n      target: https://scratch.example.com\n      secret: es/scratch\n      repo: backups\n';
const EXAMPLE = readFileSync('watchdog.config.example.yaml', 'utf8');
const EXAMPLE_UNCOMMENTED = EXAMPLE.replace(/^( *)# (?=[a-z]\w+: |- | {2})/gm, '$1');

function plansOf(content: string | Uint8Array | object) {
  return readConfig(configFile(content)).clusters.map(({ props }) => planWatchdog(new Section(props, () => '')));
}

function errorOf(content: string | Uint8Array): string {
  const file = configFile(content, 'w.yaml');
  try {
    readConfig(file);
  } catch (error) {
    expect(error).toBeInstanceOf(SettingsError);
    return error.message.replace(`${dirname(file)}/`, '');
  }
  return 'accepted';
}

describe('a config file', () => {
  it('hands the function only what was given, so that unset ages stay unset', () => {
    expect(plansOf(SMALLEST)[0].check.environment).toEqual({ ES_HOST: 'https://search.example.com:9200' });
  });

  it('gives each function variables that it reads back as the same settings', () => {
    const query = [{ index: 'orders', query: { terms: { code: [1, 'a,b'] } }, minHits: 5 }, { index: 'users' }];
    const drill = { target: 'https://scratch.example.com', anonymous: true, repo: 'a', query };
    const settings = { repo: ['a', 'b'], warnAge: 2, critAge: '1d', strict: true, mute: ['no_policies'], drill };
    const [plan] = plansOf({ clusters: [cluster('prod', settings)] });
    expect(resolveCheckSettings(fromEnvironment(plan.check.environment))).toMatchObject({
      repo: ['a', 'b'],
      warnAge: 2 * HOUR,
      critAge: 24 * HOUR,
      strict: true,
      mute: [{ id: 'no_policies' }],
    });
    expect(resolveDrillSettings(fromEnvironment(plan.drill.environment)).query).toMatchObject(query);
  });

  it('lets a cluster replace, clear or add to the defaults', () => {
    const defaults = { repo: ['a', 'b'], warnAge: 2, audit: { readData: 5 } };
    const [own, cleared] = plansOf({
      defaults,
      clusters: [
        cluster('own', { repo: 'c', audit: { location: 's3://backups/own/' } }),
        cluster('cleared', { warnAge: null, repo: [], audit: false }),
      ],
    });
    expect(own.check.environment).toMatchObject({ ES_REPO: 'c', ES_WARN_AGE: '2' });
    expect(own.audit.environment).toEqual({ ES_AUDIT_LOCATION: 's3://backups/own/', ES_AUDIT_READ_DATA: '5' });
    expect(Object.keys(cleared.check.environment)).toEqual(['ES_HOST']);
    expect(cleared.audit).toBeUndefined();
  });

  it('keeps names and ids that look like numbers as they were written', () => {
    const text = `account: 012345678901\n${SMALLEST.replace('name: prod', 'name: 007')}    repo: [1.10]\n    slmGrace: 3.0\n`;
    expect(readConfig(configFile(text)).account).toBe('012345678901');
    expect(plansOf(text)[0].check).toMatchObject({ name: '007', environment: { ES_REPO: '1.10', ES_SLM_GRACE: '3' } });
  });

  it.each([
    ['a byte-order mark', `\ufeff${SMALLEST}`],
    ['UTF-16', Buffer.from(`\ufeff${SMALLEST}`, 'utf16le')],
    ['big-endian UTF-16 without a mark', Buffer.from(SMALLEST, 'utf16le').swap16()],
    ['CRLF', SMALLEST.replaceAll('\n', '\r\n')],
    ['CR', SMALLEST.replaceAll('\n', '\r')],
    ['no-break spaces', SMALLEST.replaceAll(' ', '\u00a0')],
    ['stray spaces', 'clusters : [{" name": " prod ", host: " https://search.example.com:9200 ", secret: "es/prod "}]'],
    ['JSON indented with tabs', JSON.stringify({ $schema: 'x', ...parse(SMALLEST) }, null, '\t')],
    ['a merged anchor', `defaults: &all\n  secret: es/prod\n${SMALLEST.replace('secret: es/prod', '<<: *all')}`],
  ])('is read the same with %s', (_, content) => {
    expect(plansOf(content)).toEqual(plansOf(SMALLEST));
  });

  it.each([
    ['    warnage: 2', 'w.yaml:5, cluster "prod": unknown key "warnage". Did you mean warnAge?'],
    ['    email: a@example.com', 'unknown key "email". All clusters share it, so it belongs at the top level.'],
    ['    location: s3://a/b', 'unknown key "location". It belongs under a cluster\'s "audit".'],
    ['    warnAge: soon', 'w.yaml:5, cluster "prod": warnAge (got "soon") must be a number of hours'],
    [
      '    critAge: 2\n    warnAge: 3',
      'w.yaml:6, cluster "prod": the warning age (3 h) is above the critical age (2 h)',
    ],
    ['    skip: coverage\n    requireIndex: a', 'w.yaml:6, cluster "prod": a required index cannot be checked'],
    ['    interval: 7m', 'interval (got "7m") must divide an hour or a day evenly'],
    ['    interval: 5m\n    functionTimeout: 5m', 'functionTimeout must be shorter than the interval'],
    ['    timeout: 60', 'timeout leaves no time for _verify'],
    ['    cloudId: a:b', 'cloudId takes the place of host'],
    ['    sigv4: true', 'sigv4 cannot be combined with a secret'],
    ['    anonymous: true', 'anonymous contradicts the credentials given'],
    ['    subnets: subnet-0123abcd', 'subnets needs securityGroups too'],
    ['    stack: eu', 'stack is not listed under "stacks"'],
    ['    requireIndex: *-orders', 'w.yaml:5: a value that starts with * needs quotes'],
    [`    requireIndex: ${'x'.repeat(4000)}`, 'w.yaml:5, cluster "prod": requireIndex is too long'],
    ['    drill: { target: scratch.example.com, secret: s, repo: r }', 'must start with https:// or http://'],
    ['    drill: { target: "https://search.example.com:9200", secret: s, repo: r }', 'is the cluster itself'],
    ['    secret: es/other', 'w.yaml:5: this key is given twice'],
    ['\twarnAge: 2', 'w.yaml:5: YAML is indented with spaces'],
    ['---\nclusters: []', 'w.yaml:5: a second document starts here'],
    ['    audit:', 'audit must be a mapping of settings, or false'],
    ['    audit: true', 'audit must be a mapping of settings, or false'],
    ['    audit:\n      location: /mnt/backups', 'w.yaml:6, cluster "prod": audit.location must be one of s3://'],
    ['    audit: {location: "gs://a/b"}', 'audit.secret is required'],
    ['    audit: {location: "azure://a.blob.core.windows.net/b", secret: s}', 'the account goes in'],
    ['    audit: {location: "s3://a/b", s3Endpoint: "https://me:pw@minio"}', 'without credentials'],
    ['    audit: {location: "s3://a/b", readdata: 1}', 'unknown key "audit.readdata". Did you mean readData?'],
    ['    drill: {target: "https://b", repo: a}', 'drill.secret is required'],
    ['    drill: {target: "https://b", secret: s}', 'w.yaml:5, cluster "prod": repo is required'],
    [`${DRILL}      overdueAfter: 7d`, 'w.yaml:9, cluster "prod": drill.overdueAfter must exceed "every" (7 days)'],
    ['  - {name: prod, host: "https://b", secret: s}', 'w.yaml:5, cluster "prod": name is already that of another'],
    ['  - {host: "https://b", secret: s}', 'w.yaml:5, cluster 2: name is required'],
    ['  - {name: b, secret: s}', 'w.yaml:5, cluster "b": host is required'],
    ['  - {name: b, host: "ftp://b", secret: s}', 'cluster "b": the host must start with http:// or https://'],
    ['  - {name: b, host: "https://b"}', 'cluster "b": secret is required'],
    [
      '  - {name: b, host: "https://b", secret: "arn:aws:secretsmanager:us-east-1:123456789012:secret:b"}',
      'complete ARN',
    ],
    ['  - https://b', 'w.yaml:5, cluster 2: must be a mapping'],
    ['defaults:\n  critAge: late', 'w.yaml:6: defaults.critAge (got "late")'],
    ['defaults:\n  warnAge: 9\n  critAge: 8', 'w.yaml:6, cluster "prod": the warning age'],
    ['warnAge: 2', 'w.yaml:5: unknown key "warnAge". It is a setting of a cluster, or of "defaults".'],
    [`email: [${'a@example.com,'.repeat(501)}]`, 'w.yaml:5: email has more than the 500 addresses'],
    ['slackWorkspace: T0123ABCD', 'w.yaml:5: slackWorkspace needs slackChannel too'],
    ['encryptionKey: arn:aws:kms:us-east-1:123456789012:alias/aws/sns', '(not an alias)'],
  ])('refuses %j', (lines, message) => {
    expect(errorOf(`${SMALLEST}${lines}\n`)).toContain(message);
  });

  it.each([
    ['', 'w.yaml holds no settings. The smallest is'],
    ['email: a@example.com', 'w.yaml: clusters must be a list'],
    [Buffer.from('clusters: [{name: caf\u00e9}]', 'latin1'), 'w.yaml is not UTF-8 text'],
  ])('refuses the whole of %j', (content, message) => {
    expect(errorOf(content)).toContain(message);
  });

  const KEY = 'c0ffee00c0ffee00c0ffee00c0ffee00';
  it.each([
    [SMALLEST.replace('https://', `https://elastic:${KEY}@`), 'holds a login'],
    [`${SMALLEST}    apiKey: ${KEY}`, 'go in the secret'],
    [`clusters: [{name: a, password:${KEY}}]`, 'with a space'],
    [SMALLEST.replace('es/prod', `${KEY}AbCdEfGhIjKl==`), 'looks like a key'],
    [`${SMALLEST}pagerDutySecret: ${KEY}`, 'looks like a key'],
    [`${SMALLEST}pagerDutyUrl: https://events.pagerduty.com/integration/${KEY}/enqueue`, 'with {key} in place'],
    [`${SMALLEST}    password: "${KEY}`, 'not valid YAML'],
  ])('refuses a pasted credential without repeating it: %j', (content, message) => {
    expect(errorOf(content)).toContain(message);
    expect(errorOf(content)).not.toContain(KEY);
  });
});

describe('the schema and the example', () => {
  const shipped = JSON.parse(readFileSync('watchdog.config.schema.json', 'utf8'));
  const isValid = new Ajv({ allowUnionTypes: true }).compile(shipped);

  it('ships the schema that the options give (npm run generate)', () => {
    expect(shipped).toEqual(configSchema());
  });

  it('has an example that both accept, with and without its commented settings', () => {
    expect(plansOf(EXAMPLE)).toHaveLength(1);
    expect(plansOf(EXAMPLE_UNCOMMENTED)).toHaveLength(3);
    expect([EXAMPLE, EXAMPLE_UNCOMMENTED].map((text) => isValid(parse(text)))).toEqual([true, true]);
  });

  it.each([{ warnage: 2 }, { warnAge: 'soon' }, { apiKey: 'x' }, { audit: { target: 'x' } }, { name: undefined }])(
    'marks %j in an editor',
    (settings) => {
      expect(isValid({ clusters: [cluster('prod', settings)] })).toBe(false);
    },
  );
});
