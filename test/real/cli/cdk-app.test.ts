import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import manifest from '../../../package.json' with { type: 'json' };
import { npmPackage } from '../support/npm-package.js';
import { ownTool, packInto, QUIET, tarballIn, tool } from './pack.js';

const STACK = `
  import { Stack } from 'aws-cdk-lib/core';
  import { Vpc } from 'aws-cdk-lib/aws-ec2';
  import { Secret } from 'aws-cdk-lib/aws-secretsmanager';
  import type { Construct } from 'constructs';
  import { SnapshotWatchdog, WatchdogFleet } from 'es-snapshot-check/cdk';

  export class AppStack extends Stack {
    constructor(scope: Construct, id: string, props = {}) {
      super(scope, id, props);
      const slack = { slackWorkspace: 'T0123ABCD', slackChannel: 'C0123ABCD' };
      const fleet = new WatchdogFleet(this, 'Backups', { notifySecret: 'es/notify', email: 'ops@example.com', ...slack });
      new SnapshotWatchdog(this, 'Orders', {
        fleet,
        name: 'orders',
        host: 'https://es.example.com:9200',
        secret: new Secret(this, 'Key'),
        vpc: new Vpc(this, 'Vpc'),
        audit: { location: 's3://backups/orders' },
        drill: { target: 'https://scratch.example.com:9200', repo: 'backups', secret: 'orders/scratch' },
      });
    }
  }
  // @ts-expect-error: it needs a name
  export const wrong = (scope: Construct) => new SnapshotWatchdog(scope, 'Nameless', {});`;

const JEST_TEST = `
  import { App } from 'aws-cdk-lib/core';
  import { Template } from 'aws-cdk-lib/assertions';
  import { checkSnapshots, SettingsError } from 'es-snapshot-check';
  import { AppStack } from '../lib/app-stack';

  test('the construct', () => {
    const template = Template.fromStack(new AppStack(new App(), 'Test'));
    template.resourcePropertiesCountIs('AWS::Lambda::Function', { Runtime: 'nodejs24.x', Handler: 'index.handler' }, 4);
  });
  test('the library', () => expect(checkSnapshots({ warnAge: 'soon' })).rejects.toBeInstanceOf(SettingsError));`;

const folder = mkdtempSync(join(tmpdir(), 'es-snapshot-check-cdk-app-'));
const app = join(folder, 'app');
afterAll(() => rmSync(folder, { recursive: true, force: true }));

beforeAll(async () => {
  mkdirSync(app);
  const init = ['init', 'app', '--language', 'typescript', '--generate-only', '--no-notices'];
  await Promise.all([packInto(folder), tool(ownTool('cdk'), init, app)]);
  writeFileSync(join(app, 'lib/app-stack.ts'), STACK);
  writeFileSync(join(app, 'test/app.test.ts'), JEST_TEST);
});

const oldestPeers = Object.entries(manifest.peerDependencies).map(([name, range]) => `${name}@${range.slice(1)}`);

describe.each([
  // In CI, package.test.ts stands in for this one: it uses the construct with the newest CDK.
  ...(process.env.TEST_FEWER_SERVERS ? [] : [{ name: 'as cdk init leaves it', peers: [] }]),
  { name: `with ${oldestPeers.join(' and ')}`, peers: oldestPeers },
])('an app $name', ({ peers }) => {
  beforeAll(async () => {
    // npm leaves out a package of the older CDK when it downgrades one in place.
    for (const path of ['node_modules', 'package-lock.json']) rmSync(join(app, path), { recursive: true, force: true });
    await tool('npm', ['install', ...QUIET, '--save-exact', ...peers, tarballIn(folder)], app);
  });

  test('passes its own Jest tests', async () => {
    const results = JSON.parse(await tool('npm', ['test', '--silent', '--', '--json'], app));
    expect(results).toMatchObject({ numPassedTests: 2, numFailedTests: 0 });
  });

  test('compiles and synthesizes', async () => {
    await tool('npm', ['run', 'cdk', '--', 'synth', '--quiet', '--no-notices', '--no-lookups'], app);
    const { Resources } = JSON.parse(readFileSync(join(app, 'cdk.out/AppStack.template.json'), 'utf8'));
    expect(Object.values(Resources).filter(({ Type }) => Type === 'AWS::Events::Rule')).toHaveLength(3);
  });
});

// TypeScript 5 resolves "commonjs" without a package's exports, as most existing apps still do.
test.each(['commonjs', 'node16'])('TypeScript 5 finds the types with "module": "%s"', async (module) => {
  const tsc = join(await npmPackage('typescript', '5.9.3'), 'bin/tsc');
  const flags = ['--noEmit', '--strict', '--skipLibCheck', '--target', 'es2022', '--module', module];
  expect(await tool(process.execPath, [tsc, ...flags, 'test/app.test.ts'], app)).toBe('');
});
