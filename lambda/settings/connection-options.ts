import type { OptionTable, Settings } from './declaration.js';
import type { OptionName } from './option-names.js';
import { hostUrl, text, timeLimit, toggle } from './values.js';

export const connectionOptions = {
  host: {
    type: hostUrl,
    group: 'address',
    help: 'The cluster, with a path prefix if it has one. Several are tried in turn. Without a scheme, any TLS option means https.',
    whenUnset: 'http://localhost:9200',
    repeatable: true,
    sensitive: true,
  },
  cloudId: { type: text('ID'), group: 'address', help: 'An Elastic Cloud ID, in place of a host.' },
  user: {
    type: text('USER:PASS'),
    group: 'authentication',
    help: 'Basic authentication.',
    shellOnly: true,
    sensitive: true,
  },
  apiKey: {
    type: text('KEY'),
    group: 'authentication',
    help: 'An API key: encoded, id:key, or the whole reply that created it.',
    shellOnly: true,
    sensitive: true,
  },
  bearerToken: {
    type: text('TOKEN'),
    group: 'authentication',
    help: 'A bearer token.',
    shellOnly: true,
    sensitive: true,
  },
  caCert: { type: text('FILE'), help: 'The private CA to trust, as PEM.', shellOnly: true, sensitive: true },
  clientCert: { type: text('FILE'), help: 'A client certificate, as PEM.', shellOnly: true, sensitive: true },
  clientKey: { type: text('FILE'), help: "The client certificate's key, as PEM.", shellOnly: true, sensitive: true },
  sigv4: {
    type: toggle,
    help: 'Sign requests for Amazon OpenSearch Service.',
    whenUnset: 'on for its own host names when no other credentials are given',
  },
  awsRegion: {
    type: text('REGION'),
    help: 'The region to sign for.',
    whenUnset: 'from the host name, else AWS_REGION',
  },
  insecure: { type: toggle, help: "Do not verify the cluster's certificate.", default: 'false' },
  timeout: { type: timeLimit, help: 'The time limit for one request; _verify gets twice that.', default: '15' },
} as const satisfies OptionTable;

export type ConnectionSettings = Settings<typeof connectionOptions> & Advice;

/** What the connection's advice depends on. */
export interface Advice {
  readonly optionName: OptionName<Exclude<keyof typeof connectionOptions, 'host'>>;
  /** The job whose role is needed, unless that is the check. */
  readonly role?: 'drill' | 'analyze';
}
