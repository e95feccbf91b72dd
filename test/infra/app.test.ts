import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { cdkIn, checkout } from './support/checkout.js';
import { cdkJson, cluster } from './support/templates.js';

const synth = (cwd: string, ...args: string[]) => cdkIn(cwd, ['synth', '--json', ...args]);

describe('cdk synth', () => {
  it('shows a whole watchdog without a config file, in a stack that CloudFormation would refuse', async () => {
    const folder = checkout();
    const { stderr } = await synth(folder);
    expect(stderr).toContain('cannot be deployed');
    const templates = readdirSync(join(folder, 'cdk.out')).filter((name) => name.endsWith('.template.json'));
    expect(templates).toEqual(['es-snapshot-check-preview.template.json']);
    const { Resources, Rules } = JSON.parse(readFileSync(join(folder, 'cdk.out', templates[0]), 'utf8'));
    expect(Object.values(Resources).map(({ Type }) => Type)).toEqual(
      expect.arrayContaining(['AWS::Events::Rule', 'AWS::Lambda::Function', 'AWS::Logs::LogGroup', 'AWS::SNS::Topic']),
    );
    expect(Rules.NeverDeploy.Assertions[0].Assert).toEqual({ 'Fn::Equals': [{ Ref: 'AWS::AccountId' }, 'none'] });
  });

  it('stops at a mistake in the file that -c config names, with one line and no stack trace', async () => {
    const folder = checkout({ 'other.json': JSON.stringify({ clusters: [cluster('prod', { critage: 1 })] }) });
    const { code, stderr } = await synth(folder, '-c', 'config=other.json').catch((error) => error);
    expect(code).toBe(1);
    expect(stderr).toContain('other.json:1, cluster "prod": unknown key "critage". Did you mean critAge?\n');
    expect(stderr).not.toMatch(/^\s+at /m);
  });

  it('warns of an example that was copied and not edited', async () => {
    const folder = checkout({ 'watchdog.config.yaml': readFileSync('watchdog.config.example.yaml', 'utf8') });
    expect((await synth(folder)).stderr).toContain('watchdog.config.yaml still has an address at example.com');
  });

  it('builds the bundles first, and neither fetches notices nor sends telemetry', () => {
    expect(cdkJson).toMatchObject({
      build: expect.stringContaining('build -- check audit drill notifier'),
      notices: false,
      versionReporting: false,
      context: { 'cli-telemetry': false },
    });
  });
});
