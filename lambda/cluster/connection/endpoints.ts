import type { Advice, ConnectionSettings } from '../../settings/connection-options.js';
import { flagOf } from '../../settings/declaration.js';
import { SettingsError } from '../../settings/resolve.js';
import { parseHttpUrl } from '../../util/url.js';

export interface Endpoint {
  readonly origin: string;
  /** Empty, or a path with no slash at its end. */
  readonly prefix: string;
  readonly login?: { readonly username: string; readonly password: string };
}

const DEFAULT_HOST = 'localhost:9200';
const ONLY_HTTPS = /(:443|:9243|\.amazonaws\.com|\.on\.aws|\.es\.io|\.elastic-cloud\.com|\.elastic\.cloud)(\/|$)/i;

/** `usesTls` says that a TLS option was given, which would mean nothing over plain HTTP. */
export function endpointsOf(
  { host, cloudId, optionName = flagOf }: Pick<ConnectionSettings, 'host' | 'cloudId'> & Partial<Advice>,
  usesTls = false,
): [Endpoint, ...Endpoint[]] {
  if (cloudId !== undefined && host.length > 0) throw new SettingsError('give either a host or a cloud ID, not both');
  if (cloudId !== undefined) return [decodeCloudId(cloudId)];
  const parse = (text: string): Endpoint => parseHost(text, usesTls, optionName);
  const [first = DEFAULT_HOST, ...others] = host;
  return [parse(first), ...others.map(parse)];
}

/** No error repeats the text, which may hold a password. */
function parseHost(text: string, usesTls: boolean, optionName: Advice['optionName']): Endpoint {
  // Split by hand: people paste passwords with # and @ unescaped, which URL would take for a fragment or a host.
  const [, scheme, userInfo, rest = ''] = /^(?:([a-z][a-z0-9+.-]*):\/\/)?(?:(.*)@)?(.*)$/is.exec(text) ?? [];
  if (scheme !== undefined && !/^https?$/i.test(scheme)) {
    throw new SettingsError('the host must start with http:// or https://');
  }
  if (userInfo?.includes('/')) {
    throw new SettingsError(
      'the host has an @ after a slash; write a slash in a password as %2F, an @ in a path as %40',
    );
  }
  const url = parseHttpUrl(`${scheme ?? (usesTls || ONLY_HTTPS.test(rest) ? 'https' : 'http')}://${rest}`);
  if (!url || /^https?:?\/|\s/i.test(rest)) {
    const looksLikeCloudId = /:[A-Za-z0-9+/]{40,}=*$/.test(rest);
    throw new SettingsError(
      looksLikeCloudId
        ? `the host looks like an Elastic Cloud ID; give it as ${optionName('cloudId')}`
        : 'the host is not a URL such as https://search.example.com:9200',
    );
  }
  if (url.search || url.hash) throw new SettingsError('the host may have a path, but no ? or # part');
  const endpoint = { origin: url.origin, prefix: url.pathname.replace(/\/+$/, '') };
  if (!userInfo) return endpoint;
  const [username = '', ...password] = userInfo.split(':');
  return { ...endpoint, login: { username: unescaped(username), password: unescaped(password.join(':')) } };
}

function unescaped(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function decodeCloudId(cloudId: string): Endpoint {
  const decoded = Buffer.from(cloudId.slice(cloudId.lastIndexOf(':') + 1), 'base64').toString();
  const [, domain, domainPort, id, idPort] =
    /^([\w.-]+)(?::(\d+))?\$([\w-]+)(?::(\d+))?(?:\$|\s*$)/.exec(decoded) ?? [];
  const url = parseHttpUrl(`https://${id}.${domain}:${idPort ?? domainPort ?? 443}`);
  if (domain === undefined || !url) {
    throw new SettingsError(
      "the cloud ID cannot be decoded; copy it whole from the deployment's page in Elastic Cloud",
    );
  }
  return { origin: url.origin, prefix: '' };
}

/** The region of an Amazon OpenSearch Service domain, if the address is one of Amazon's own. */
export function amazonRegionOf(address: string): string | undefined {
  const match = /\.(?:([a-z0-9-]+)\.es\.amazonaws\.com(?:\.cn)?|aos\.([a-z0-9-]+)\.on\.aws)$/.exec(
    new URL(address).hostname,
  );
  return match?.[1] ?? match?.[2];
}

/** Whether others on the network can read what is sent there. */
export function isExposed({ origin }: Endpoint): boolean {
  const { protocol, hostname } = new URL(origin);
  return protocol === 'http:' && !/^((.+\.)?localhost\.?|127(\.\d+){3}|0\.0\.0\.0|\[::1\])$/.test(hostname);
}
