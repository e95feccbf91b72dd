import { checkOptions } from '../../lambda/check/options.js';
import { fleetOptions, OPTIONAL_JOBS, optionsOf } from './options.js';

const CREDENTIAL_KEYS = [
  'username',
  'password',
  ...Object.entries(checkOptions)
    .filter(([, option]) => 'shellOnly' in option && 'sensitive' in option)
    .map(([key]) => key),
];

const NOTIFY_KEYS = ['pagerdutykey', 'pagerdutyeventsurl', 'slackwebhook', 'webhook'];

const OTHER_NAMES = new Map([
  ['clusterName', 'name'],
  ['deadline', 'functionTimeout'],
  ['schedule', 'interval'],
  ['url', 'host'],
  ['vpc', 'subnets and securityGroups'],
]);

const IN_CONFIG_ONLY = new Map([
  ['tags', 'Tags.of'],
  ['permissionsBoundary', 'PermissionsBoundary.of'],
]);

/** Advice for a key that means something, only not where it was written. */
export function whereKeyBelongs(key: string): string | undefined {
  if (CREDENTIAL_KEYS.includes(key)) return 'Credentials and certificates go in the secret that "secret" names.';
  if (NOTIFY_KEYS.includes(key.toLowerCase()))
    return 'It is a credential, and goes in the secret that "notifySecret" names.';
  if (OTHER_NAMES.has(key)) return `Did you mean ${OTHER_NAMES.get(key)}?`;
  if (IN_CONFIG_ONLY.has(key))
    return `It belongs at the top level of a config file. In a CDK app, use ${IN_CONFIG_ONLY.get(key)}.`;
  if (Object.hasOwn(fleetOptions, key) || key === 'account' || key === 'region')
    return 'All clusters share it, so it belongs at the top level.';
  if (Object.hasOwn(optionsOf('check'), key)) return 'It is a setting of a cluster, or of "defaults".';
  const job = OPTIONAL_JOBS.find((name) => Object.hasOwn(optionsOf(name), key));
  return job && `It belongs under a cluster's "${job}".`;
}
