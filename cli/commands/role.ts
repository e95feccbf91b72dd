import { checkOptions } from '../../lambda/check/options.js';
import { analysisPrivileges, drillPrivileges } from '../../lambda/cluster/restore/privileges.js';
import {
  apiKeyRequest,
  checkPrivileges,
  type PrivilegesByProduct,
  type RoleRequest,
  roleRequest,
} from '../../lambda/cluster/roles.js';
import { parseLocation } from '../../lambda/repository/storage/location.js';
import { literallyInIam, s3Rights } from '../../lambda/repository/storage/s3/rights.js';
import { flagOf, type OptionTable, type Settings } from '../../lambda/settings/declaration.js';
import { resolveSettings, SettingsError } from '../../lambda/settings/resolve.js';
import { choice, text } from '../../lambda/settings/values.js';
import type { Command } from '../command.js';

const roleOptions = {
  job: { type: choice('check', 'drill', 'analyze', 'audit'), help: 'The job that will use it.', default: 'check' },
  product: { type: choice('elasticsearch', 'opensearch'), help: "The cluster's product.", default: 'elasticsearch' },
  kind: {
    type: choice('api-key', 'role'),
    help: 'Create an API key, or a role to give to a user.',
    whenUnset: 'api-key on Elasticsearch, role on OpenSearch',
  },
  skipVerify: { ...checkOptions.skipVerify, help: 'Leave out what _verify needs.' },
  skipSlm: { ...checkOptions.skipSlm, help: 'Leave out what judging policies needs.' },
  skip: { ...checkOptions.skip, help: 'Leave out what this further check needs.' },
  location: {
    type: text('s3://BUCKET/PATH'),
    help: "The audit's repository, to which its policy is then limited.",
    whenUnset: 'all of a bucket called BUCKET',
    variable: 'ES_ROLE_LOCATION',
    sensitive: true,
  },
  format: {
    type: choice('text', 'json'),
    help: 'The request for the Dev Tools console, or its JSON body alone.',
    default: 'text',
    variable: 'ES_ROLE_FORMAT',
  },
} as const satisfies OptionTable;

type RoleSettings = Settings<typeof roleOptions>;

export const roleCommand: Command = {
  name: 'role',
  summary: 'Print the request that creates the smallest API key or role for a job. It sends nothing.',
  options: roleOptions,
  positional: 'job',
  examples: [
    'es-snapshot-check role',
    'es-snapshot-check role --product opensearch',
    'es-snapshot-check role drill --kind role --format json',
    'es-snapshot-check role audit --location s3://backups/prod',
  ],
  output: 'text',
  async run({ sources }) {
    const settings = resolveSettings(roleOptions, ...sources);
    const { line, body } = settings.job === 'audit' ? auditPolicy(settings) : requestFor(settings);
    return `${settings.format === 'text' ? `${line}\n` : ''}${JSON.stringify(body, null, 2)}\n`;
  },
};

/** The audit never talks to a cluster. */
function auditPolicy({ location }: RoleSettings): RoleRequest {
  const place = parseLocation(location?.trim() ?? 's3://BUCKET', flagOf);
  if (place.kind !== 's3') {
    throw new SettingsError(
      'only S3 needs a policy. On Azure, assign Storage Blob Data Reader. On Google, grant storage.objects.list, storage.objects.get and storage.buckets.get',
    );
  }
  const rights = s3Rights(`arn:aws:s3:::${place.bucket}`, literallyInIam(place.basePath));
  return {
    line: location
      ? '# An IAM policy. OpenSearch 3 keeps shards under a hash that comes before the base path.'
      : '# An IAM policy. Add --location s3://BUCKET/PATH to fill it in, and to limit it to the base path.',
    body: {
      Version: '2012-10-17',
      Statement: rights.map(({ actions, resources }) => ({ Effect: 'Allow', Action: actions, Resource: resources })),
    },
  };
}

function requestFor(settings: RoleSettings): RoleRequest {
  const { job, product, kind = product === 'opensearch' ? 'role' : 'api-key' } = settings;
  if (product === 'opensearch' && kind === 'api-key')
    throw new SettingsError('OpenSearch takes no API keys; use --kind role');
  if (product === 'opensearch' && job === 'analyze') throw new SettingsError('OpenSearch has no storage analysis');
  const name = job === 'check' ? 'es-snapshot-check' : `es-snapshot-check-${job}`;
  const privileges = privilegesOf(settings);
  return kind === 'role' ? roleRequest(name, product, privileges) : apiKeyRequest(name, privileges);
}

function privilegesOf({ job, skipVerify, skipSlm, skip }: RoleSettings): PrivilegesByProduct {
  if (job === 'check')
    return checkPrivileges({ verify: !skipVerify, policies: !skipSlm, coverage: !skip.includes('coverage') });
  return job === 'drill' ? drillPrivileges : analysisPrivileges;
}
