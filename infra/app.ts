import { existsSync } from 'node:fs';
import { App } from 'aws-cdk-lib';
import { SettingsError } from '../lambda/settings/resolve.js';
import { type Config, readConfig } from './config/config.js';
import { addStacks } from './config/stacks.js';
import { addPreviewStack, NO_CONFIG } from './preview.js';

const USUAL_FILES = ['watchdog.config.yaml', 'watchdog.config.yml', 'watchdog.config.json'];

function configFileOf(app: App): string | undefined {
  const given: unknown = app.node.tryGetContext('config');
  if (given === '') throw new SettingsError('-c config= names no file');
  if (given !== undefined) return String(given);
  const found = USUAL_FILES.filter((file) => existsSync(file));
  if (found.length > 1)
    throw new SettingsError(`found ${found.join(' and ')}; keep one, or choose with -c config=FILE`);
  return found[0];
}

function warnOfExamples(file: string, { fleet, clusters }: Config): void {
  const addresses = [fleet.email, ...clusters.map(({ props }) => props.host)].flat();
  if (addresses.some((address) => /[@.]example\.com(:\d+)?$/.test(address ?? ''))) {
    console.error(`Warning: ${file} still has an address at example.com. Put your own in "host" and "email".`);
  }
}

try {
  const app = new App({ autoSynth: false });
  const file = configFileOf(app);
  if (file === undefined) {
    console.error(NO_CONFIG);
    addPreviewStack(app);
  } else {
    const config = readConfig(file);
    warnOfExamples(file, config);
    addStacks(app, config);
  }
  app.synth();
} catch (error) {
  if (!(error instanceof SettingsError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
