import type { Signer } from '../../aws/sigv4.js';
import type { Finding } from '../../report/finding.js';
import { settingsFinding } from '../../report/settings-findings.js';
import type { Advice, ConnectionSettings } from '../../settings/connection-options.js';
import { SettingsError } from '../../settings/resolve.js';
import { listNames } from '../../util/phrases.js';
import { chooseAuthorization } from './authorization.js';
import type { Connection, RequestContext } from './connection.js';
import type { Credentials } from './credentials.js';
import { amazonRegionOf, type Endpoint, endpointsOf, isExposed } from './endpoints.js';
import { HttpConnection } from './http-connection.js';
import { tlsOptionsOf } from './tls.js';
import { createTransport } from './transport.js';

const CERTIFICATES_IGNORED = settingsFinding('option_ignored', {
  severity: 'NOTICE',
  subject: 'certificates',
  message: 'The certificates are ignored, because the address starts with http://.',
  nextStep: 'Write https://, or drop the certificates.',
});

/** Sends nothing yet. Throws a SettingsError where the address or the credentials make no sense. */
export async function openConnection(
  settings: ConnectionSettings,
  context: RequestContext,
  secret: Credentials = {},
): Promise<Connection> {
  const tls = tlsOptionsOf(settings, secret);
  const endpoints = endpointsOf(settings, Boolean(tls.ca ?? tls.cert ?? settings.insecure));
  const authorization = chooseAuthorization(settings, secret, endpoints);
  if (settings.sigv4 && authorization) {
    throw new SettingsError(`SigV4 cannot be combined with ${authorization.kind}; keep one`);
  }
  const amazonRegion = amazonRegionOf(endpoints[0].origin);
  const signs = settings.sigv4 ?? (amazonRegion !== undefined && !authorization);
  const signer = signs ? await signerFor(settings.awsRegion ?? amazonRegion, settings) : undefined;
  const transport = createTransport(tls);
  const isPlain = endpoints.every(({ origin }) => origin.startsWith('http:'));
  const notices = [
    ...(authorization || signer ? clearTextNotices(endpoints, settings) : []),
    ...(isPlain && (tls.ca ?? tls.cert) ? [CERTIFICATES_IGNORED] : []),
  ];
  return new HttpConnection({ notices, endpoints, authorization, signer, transport, context, settings });
}

function clearTextNotices(endpoints: readonly Endpoint[], { optionName }: Advice): Finding[] {
  const origins = endpoints.filter(isExposed).map(({ origin }) => origin);
  if (origins.length === 0) return [];
  return [
    settingsFinding('credentials_in_clear', {
      severity: 'NOTICE',
      message: `The credentials go to ${listNames(origins)} unencrypted, so others on the network can read them.`,
      nextStep: `Use https://. If the network itself is encrypted, accept this with ${optionName('mute')} credentials_in_clear.`,
    }),
  ];
}

async function signerFor(knownRegion: string | undefined, { optionName }: Advice): Promise<Signer> {
  const region = knownRegion ?? process.env.AWS_REGION ?? process.env.AWS_DEFAULT_REGION;
  if (!region) throw new SettingsError(`SigV4 needs a region: give ${optionName('awsRegion')} or AWS_REGION`);
  const { createSigner } = await import('../../aws/sigv4.js');
  return createSigner(region);
}
