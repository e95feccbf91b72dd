import { cp, readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { type Certificates, createCertificates } from '../../support/cluster/certificates.js';
import { basicAuthorization, type Requester, requester } from './client.js';
import { distribution } from './distributions.js';
import { fetchMavenZip } from './downloads.js';
import { type RealServer, startServer } from './servers.js';

const BUILD = distribution('os-2.19');
/** The nearest release that is published. It runs once its descriptor names the server's version. */
const PLUGIN_VERSION = '2.19.1.0';

/** `request` and `must` act as the administrator, by a client certificate. */
export interface SecuredOpenSearch extends RealServer {
  certificates: Certificates;
  requestAs(userAndPassword: string): Requester;
}

/** OpenSearch 2.19 with its real security plugin, serving HTTPS from a private CA. */
export async function startSecuredOpenSearch(): Promise<SecuredOpenSearch> {
  const [certificates, plugin] = await Promise.all([
    createCertificates(),
    fetchMavenZip('org.opensearch.plugin:opensearch-security', PLUGIN_VERSION),
  ]);
  const files = { pemcert_filepath: 'cert.pem', pemkey_filepath: 'key.pem', pemtrustedcas_filepath: 'ca.pem' };
  const server = await startServer(BUILD.id, {
    access: { tls: { ca: certificates.ca, ...certificates.client } },
    settings: {
      'plugins.security.ssl.transport': { ...files, enforce_hostname_verification: false },
      'plugins.security.ssl.http': { ...files, enabled: true },
      'plugins.security.authcz.admin_dn': ['CN=watchdog'],
      'plugins.security.nodes_dn': ['CN=localhost'],
      'plugins.security.allow_default_init_securityindex': true,
      'plugins.security.restapi.roles_enabled': ['all_access'],
      'plugins.security.system_indices.enabled': true,
    },
    async prepare(home) {
      const folder = join(home, 'plugins/opensearch-security');
      await cp(plugin, folder, { recursive: true });
      await rename(join(folder, 'config'), join(home, 'config/opensearch-security'));
      const descriptor = join(folder, 'plugin-descriptor.properties');
      const text = await readFile(descriptor, 'utf8');
      await writeFile(descriptor, text.replace(/^opensearch\.version=.*/m, `opensearch.version=${BUILD.version}`));
      const { ca, server: own } = certificates;
      for (const [name, pem] of Object.entries({ 'ca.pem': ca, 'cert.pem': own.cert, 'key.pem': own.key })) {
        await writeFile(join(home, 'config', name), pem);
      }
    },
    isReady: async ({ request }) => (await request('GET', '/_plugins/_security/health')).body.status === 'UP',
  });
  const tls = { ca: certificates.ca };
  return {
    ...server,
    certificates,
    requestAs: (login) => requester(server.url, { authorization: basicAuthorization(login), tls }),
  };
}
