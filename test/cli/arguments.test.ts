import { expect, test } from 'vitest';
import { parseArguments } from '../../cli/arguments.js';
import { resolveCheckSettings } from '../../lambda/check/options.js';
import { fromEnvironment } from '../../lambda/settings/resolve.js';

const settingsOf = (argv: string[], environment = {}) =>
  resolveCheckSettings(parseArguments(argv).flags, fromEnvironment(environment));

test("reads the shell script's flags", () => {
  const line = '--host http://es/prefix --repo a --repo=b --warn-age 2 --crit-age 90m --crit-age 2d --slm-policy p';
  const more = '--user name:pa=ss --ca-cert ca.pem --skip-verify --skip-slm --timeout 5';

  expect(settingsOf(`${line} ${more}`.split(' '))).toMatchObject({
    host: ['http://es/prefix'],
    repo: ['a', 'b'],
    warnAge: 7_200_000,
    critAge: 172_800_000,
    slmPolicy: 'p',
    user: 'name:pa=ss',
    caCert: 'ca.pem',
    skipVerify: true,
    skipSlm: true,
    timeout: 5000,
  });
});

test('reads the letters of a monitoring plugin', () => {
  expect(settingsOf(['-H', 'es', '-w', '1', '-c2', '-t', '3'])).toMatchObject({
    host: ['es'],
    warnAge: 3_600_000,
    critAge: 7_200_000,
    timeout: 3000,
  });
});

test('a flag overrides its variable, and an empty value is not given', () => {
  const environment = { ES_STRICT: 'true', ES_WARN_AGE: '1', ES_REPO: 'a,b' };

  expect(settingsOf(['--strict=false', '--warn-age', '2', '--repo', ''], environment)).toMatchObject({
    strict: false,
    warnAge: 7_200_000,
    repo: ['a', 'b'],
  });
});

test.each([
  [['--warnage', '3'], 'unknown option --warnage. Did you mean --warn-age?'],
  [['--require', 'a'], 'unknown option --require. Did you mean --require-index?'],
  [['-repo', 'a'], 'unknown option -repo. Did you mean --repo?'],
  [['--frobnicate'], 'unknown option --frobnicate.'],
  [['--repo', '--format', 'json'], '--repo needs a value'],
  [['--timeout'], '--timeout needs a value'],
  [['--strict', 'check'], 'the command "check" must be the first argument'],
  [['--slm-policy', 'a', '--slm-policy', 'b'], '--slm-policy takes one name, and was given several'],
  [['chek'], expect.stringContaining('Did you mean check?')],
  [['https://es:9200'], expect.stringContaining('put --host before it')],
])('explains %j', (argv, mistake) => {
  expect(parseArguments(argv).mistake).toEqual(mistake);
});

test.each([
  [['--user', 'elastic', 'hunter']],
  [['--pasword=hunter']],
  [['--apikey', 'hunter']],
  [['--api-keyhunter']],
  [['--apikey hunter']],
  [['--api-key', '--hunter']],
  [['--user', 'elastic', '--hunter2']],
  [['-uelastic:hunter']],
  [['-phunter']],
  [['https://elastic:hunter@es']],
  [['hunter']],
])('does not repeat the credential in %j', (argv) => {
  expect(parseArguments(argv).mistake).toEqual(expect.not.stringContaining('hunter'));
  expect(parseArguments(argv).mistake).toBeDefined();
});

test.each([
  [['--nonsense', '-h'], 'help'],
  [['help'], 'help'],
  [['-V'], 'version'],
  [['--repo=--help'], 'run'],
])('%j asks for %s', (argv, wants) => {
  expect(parseArguments(argv).wants).toBe(wants);
});
