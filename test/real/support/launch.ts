import { chmod, chown, copyFile, link, mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Distribution } from './distributions.js';
import { fetchMavenZip } from './downloads.js';
import { findJavaHome } from './java.js';
import type { Workspace } from './workspace.js';

/** The servers refuse to run as root, so root runs them as `nobody`. That also makes file permissions bite. */
const SERVER_USER = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : undefined;

// A short life on few cores: no optimising compiler, no collector threads, no bytecode verification.
const QUICK_JVM = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-XX:-UsePerfData', '-Xshare:auto', '-Xverify:none'];
const HEAP = ['-Xms512m', '-Xmx512m', '-Xmn192m', '-XX:-AlwaysPreTouch'];

// OpenSearch 3 ships modules that no test needs and that take seconds to load.
const MODULES = ['transport-netty4', 'x-pack-core', 'x-pack-security', 'apm', 'repository-url'];

export interface LaunchOptions {
  /** Added to the server's configuration file. */
  settings?: Record<string, unknown>;
  /** Lets the JVM optimise as in production, for benchmarks. */
  fullSpeed?: boolean;
  /** Runs before the start, to add files to the server's own copy of its distribution. */
  prepare?(home: string): Promise<void>;
  /** Replaces the usual start. It runs in that copy. */
  command?: [string, string[]];
}

/** Starts a single node in the workspace and returns its HTTP port. */
export async function launch(server: Distribution, workspace: Workspace, options: LaunchOptions): Promise<number> {
  const javaHome = findJavaHome(server.java);
  const home = join(workspace.folder, 'home');
  const temporary = join(workspace.folder, 'tmp');
  await chmod(workspace.folder, 0o755);
  await linkTree(await fetchDistribution(server), home);
  for (const name of ['config', 'data', 'logs', 'plugins', '../tmp']) await makeServerFolder(join(home, name));
  const jvm = [...(options.fullSpeed ? [] : QUICK_JVM), ...HEAP, `-Djava.io.tmpdir=${temporary}`];
  await configure(server, join(home, 'config'), jvm, options.settings);
  await options.prepare?.(home);

  const [command, args] = options.command ?? commandLine(server, home, javaHome, jvm);
  const env = {
    PATH: process.env.PATH,
    LANG: 'C.UTF-8',
    ES_JAVA_HOME: javaHome,
    ES_TMPDIR: temporary,
    LIBFFI_TMPDIR: temporary,
    CLI_JAVA_OPTS: QUICK_JVM.join(' '),
  };
  workspace.start(command, args, { cwd: home, env, ...SERVER_USER });
  return workspace.waitFor(async () => {
    const addresses = await readFile(join(home, 'logs/http.ports'), 'utf8').catch(() => '');
    return Number(/:(\d+)$/m.exec(addresses)?.[1]) || undefined;
  });
}

export function fetchDistribution({ product, version }: Distribution): Promise<string> {
  return fetchMavenZip(`org.${product}.distribution.integ-test-zip:${product}`, version);
}

/** Makes a folder that the server may write to. */
export async function makeServerFolder(path: string): Promise<void> {
  await mkdir(path, { recursive: true });
  if (SERVER_USER) await chown(path, SERVER_USER.uid, SERVER_USER.gid);
}

/** The cache may lie where the server's user cannot reach, and links make a private copy at no cost. */
async function linkTree(source: string, target: string): Promise<void> {
  await mkdir(target);
  for (const entry of await readdir(source, { withFileTypes: true })) {
    if (entry.name === 'config' || (source.endsWith('/modules') && !MODULES.includes(entry.name))) continue;
    const [from, to] = [join(source, entry.name), join(target, entry.name)];
    await (entry.isDirectory() ? linkTree(from, to) : link(from, to).catch(() => copyFile(from, to)));
  }
}

async function configure(server: Distribution, folder: string, jvm: string[], settings = {}): Promise<void> {
  const all = {
    'discovery.type': 'single-node',
    'node.name': server.id,
    'node.portsfile': true,
    'network.host': '127.0.0.1',
    'http.port': 0,
    'transport.port': 0,
    'cluster.routing.allocation.disk.threshold_enabled': false,
    ...(server.hasSecurity && { 'xpack.security.enabled': false }),
    ...settings,
  };
  const lines = Object.entries(all).map(([name, value]) => `${name}: ${JSON.stringify(value)}`);
  const logging = [
    'appender.console.type = Console',
    'appender.console.name = console',
    'appender.console.layout.type = PatternLayout',
    'appender.console.layout.pattern = [%d][%p][%c{1}] %m%n',
    'rootLogger.level = warn',
    'rootLogger.appenderRef.console.ref = console',
  ];
  await writeFile(join(folder, `${server.product}.yml`), lines.join('\n'));
  await writeFile(join(folder, 'log4j2.properties'), logging.join('\n'));
  await writeFile(join(folder, 'jvm.options'), jvm.join('\n'));
}

/** The start scripts run up to four JVMs before the server's, so they are bypassed wherever the server allows it. */
function commandLine(server: Distribution, home: string, javaHome: string, jvm: string[]): [string, string[]] {
  if (server.id === 'es-8.19') return [join(home, 'bin/elasticsearch'), []];
  const isOpenSearch = server.product === 'opensearch';
  const prefix = isOpenSearch ? 'opensearch' : 'es';
  const args = [
    ...jvm,
    ...(server.id === 'os-3.6' ? ['-javaagent:agent/opensearch-agent.jar'] : []),
    ...(server.id === 'es-7.17' ? ['--add-opens=java.base/java.io=ALL-UNNAMED'] : []),
    '-Dfile.encoding=UTF-8',
    '-Dio.netty.noUnsafe=true',
    '-Dio.netty.noKeySetOptimization=true',
    '-Dlog4j2.disable.jmx=true',
    '-Dlog4j.shutdownHookEnabled=false',
    `-Djava.locale.providers=SPI,${server.java === '17' ? 'COMPAT' : 'CLDR'}`,
    `-D${prefix}.path.home=${home}`,
    `-D${prefix}.path.conf=${join(home, 'config')}`,
    `-D${prefix}.distribution.flavor=${server.hasSecurity ? 'default' : 'oss'}`,
    `-D${prefix}.distribution.type=zip`,
    `-D${prefix}.bundled_jdk=false`,
    ...['-cp', join(home, 'lib/*')],
    isOpenSearch ? 'org.opensearch.bootstrap.OpenSearch' : 'org.elasticsearch.bootstrap.Elasticsearch',
  ];
  return [join(javaHome, 'bin/java'), args];
}
