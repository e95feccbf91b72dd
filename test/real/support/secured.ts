import { createHash, pbkdf2Sync, randomBytes } from 'node:crypto';
import { cp, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type Certificates, createCertificates } from '../../support/cluster/certificates.js';
import type { Role } from '../../support/cluster/index.js';
import { cachedFolder } from './cache.js';
import { basicAuthorization, type Requester, requester } from './client.js';
import { distribution } from './distributions.js';
import { findJavaHome } from './java.js';
import { fetchDistribution } from './launch.js';
import { runTool } from './run-tool.js';
import { type RealServer, startServer } from './servers.js';

const BUILD = distribution('es-8.19');
const PLUGIN_SOURCE = fileURLToPath(new URL('SecurityIndexAnalysis.java', import.meta.url));

interface User {
  username: string;
  password: string;
  authorization: string;
}

/** The server's reply to creating a key, as people paste it. */
interface ApiKey {
  id: string;
  name: string;
  api_key: string;
  encoded: string;
  expiration?: number;
}

/** `request` and `must` act as the administrator. */
export interface SecuredServer extends RealServer {
  certificates: Certificates;
  admin: User;
  /** Creates or replaces a user, with a role of the same name. */
  createUser(username: string, role: Role, password?: string): Promise<User>;
  /** `expiration` is a duration such as `7d`. */
  createApiKey(role: Role, options?: { name?: string; expiration?: string }): Promise<ApiKey>;
  /** Sends requests with this Authorization header, or with none. */
  requestAs(authorization?: string): Requester;
}

/** Elasticsearch 8.19 with security on, serving HTTPS from a private CA. A client certificate replaces no credentials. */
export async function startSecuredServer(
  options: {
    clientCertificates?: 'none' | 'optional' | 'required';
    settings?: Record<string, unknown>;
    /** Added to its configuration folder, by name. */
    files?: Record<string, string>;
  } = {},
): Promise<SecuredServer> {
  const [certificates, plugin] = await Promise.all([createCertificates(), buildAnalysisPlugin()]);
  const admin = user('admin');
  const tls = { ca: certificates.ca, ...certificates.client };
  const server = await startServer(BUILD.id, {
    access: { authorization: admin.authorization, tls },
    settings: {
      'xpack.security.enabled': true,
      'xpack.security.autoconfiguration.enabled': false,
      'xpack.security.authc.password_hashing.algorithm': 'pbkdf2_1000',
      'xpack.security.http.ssl': {
        enabled: true,
        key: 'key.pem',
        certificate: 'cert.pem',
        certificate_authorities: ['ca.pem'],
        client_authentication: options.clientCertificates ?? 'none',
      },
      ...options.settings,
    },
    async prepare(home) {
      await cp(plugin, join(home, 'plugins/security-index-analysis'), { recursive: true });
      const files = {
        'ca.pem': certificates.ca,
        'cert.pem': certificates.server.cert,
        'key.pem': certificates.server.key,
        users: `${admin.username}:${hashPassword(admin.password)}`,
        users_roles: `superuser:${admin.username}`,
        ...options.files,
      };
      for (const [name, text] of Object.entries(files)) await writeFile(join(home, 'config', name), text);
    },
  });
  return {
    ...server,
    certificates,
    admin,
    async createUser(username, role, password) {
      const created = user(username, password);
      await server.must('PUT', `/_security/role/${username}`, role);
      await server.must('PUT', `/_security/user/${username}`, { password: created.password, roles: [username] });
      return created;
    },
    createApiKey: (role, { name = 'watchdog', expiration } = {}) =>
      server.must('POST', '/_security/api_key', { name, expiration, role_descriptors: { watchdog: role } }),
    requestAs: (authorization) => requester(server.url, { authorization, tls }),
  };
}

function user(username: string, password = randomBytes(12).toString('hex')): User {
  return { username, password, authorization: basicAuthorization(`${username}:${password}`) };
}

/** The form that `elasticsearch-users` would write, without the seconds that its JVM takes. */
function hashPassword(password: string): string {
  const salt = randomBytes(32);
  return `{PBKDF2}1000$${salt.toString('base64')}$${pbkdf2Sync(password, salt, 1000, 32, 'sha512').toString('base64')}`;
}

async function buildAnalysisPlugin(): Promise<string> {
  const digest = createHash('sha256')
    .update(await readFile(PLUGIN_SOURCE))
    .digest('hex');
  const jdk = (tool: string, args: string[], folder: string): Promise<string> =>
    runTool(join(findJavaHome(BUILD.java), 'bin', tool), args, `The JDK has no ${tool}.`, folder);
  return cachedFolder(`analysis-plugin-${BUILD.version}-${digest.slice(0, 12)}`, async (folder) => {
    const libraries = join(await fetchDistribution(BUILD), 'lib/*');
    await jdk('javac', ['-proc:none', '-cp', libraries, '-d', 'classes', PLUGIN_SOURCE], folder);
    await jdk('jar', ['cf', 'plugin.jar', '-C', 'classes', '.'], folder);
    await rm(join(folder, 'classes'), { recursive: true });
    const descriptor = [
      'name=security-index-analysis',
      'description=Lets the security index be created',
      'version=1',
      'classname=testsupport.SecurityIndexAnalysis',
      'java.version=17',
      `elasticsearch.version=${BUILD.version}`,
    ];
    await writeFile(join(folder, 'plugin-descriptor.properties'), descriptor.join('\n'));
  });
}
