import { Token } from 'aws-cdk-lib';
import { amazonRegionOf, endpointsOf } from '../../lambda/cluster/connection/endpoints.js';
import { connectionOptions } from '../../lambda/settings/connection-options.js';
import { type Settings, variableOf } from '../../lambda/settings/declaration.js';
import { type accessOptions, jobOptions } from './options.js';
import type { Section } from './section.js';

export type AccessSettings = Settings<typeof accessOptions>;

/** What each job that calls a cluster names its address. */
export const ADDRESS_KEYS = {
  check: { url: 'host', cloudId: 'cloudId' },
  drill: { url: 'target', cloudId: 'targetCloudId' },
} as const;

type ClusterJob = keyof typeof ADDRESS_KEYS;

/** Checks the address and the credentials. Returns the variable that turns signing on, where a domain implies it. */
export function checkAccess(
  section: Section,
  access: AccessSettings & { readonly subnets: readonly string[] },
  job: ClusterJob,
): Record<string, string> {
  const { secret, secretKey, domain, anonymous } = access;
  const origins = knownOrigins(section, job);
  if (access.subnets.length === 0 && origins.some(isVpcEndpoint)) {
    throw section.error(
      ADDRESS_KEYS[job].url,
      "can be reached only from the domain's VPC; give subnets and securityGroups (in a CDK app, vpc)",
    );
  }
  const { sigv4 } = section.settings({ sigv4: connectionOptions.sigv4 });
  if (secretKey && !secret) throw section.error('secretKey', 'needs secret');
  if (secret && sigv4) throw section.error('sigv4', 'cannot be combined with a secret; keep one');
  if (anonymous && (secret || domain || sigv4)) throw section.error('anonymous', 'contradicts the credentials given');
  if (!secret && !domain && !sigv4 && !anonymous) {
    const otherwise = origins.some(amazonRegionOf)
      ? '"domain: ARN" to sign requests'
      : '"anonymous: true" if it has none';
    throw section.error('secret', `is required: the secret with the cluster's credentials. Or give ${otherwise}`);
  }
  const signs = domain && !secret && sigv4 === undefined;
  return signs ? { [variableOf('sigv4', jobOptions[job].runtime.sigv4)]: 'true' } : {};
}

function isVpcEndpoint(origin: string): boolean {
  return amazonRegionOf(origin) !== undefined && new URL(origin).hostname.startsWith('vpc-');
}

function knownOrigins(section: Section, job: ClusterJob): string[] {
  const keys = ADDRESS_KEYS[job];
  const urls = section.settings({ [keys.url]: connectionOptions.host })[keys.url] ?? [];
  const cloudId = section.settings({ [keys.cloudId]: connectionOptions.cloudId })[keys.cloudId];
  if (urls.length === 0 && !cloudId) throw section.error(keys.url, `is required (or ${keys.cloudId})`);
  if (urls.length > 0 && cloudId) throw section.error(keys.cloudId, `takes the place of ${keys.url}; keep one`);
  if (urls.some((url) => url.includes('@'))) {
    throw section.error(keys.url, 'holds a login, which anyone could read in the template; put it in the secret');
  }
  const host = urls.filter((url) => !Token.isUnresolved(url));
  if (host.some((url) => !url.includes('://'))) throw section.error(keys.url, 'must start with https:// or http://');
  if (cloudId ? Token.isUnresolved(cloudId) : host.length === 0) return [];
  const endpoints = section.blame(cloudId ? keys.cloudId : keys.url, () => endpointsOf({ host, cloudId }));
  return endpoints.map(({ origin }) => origin);
}
