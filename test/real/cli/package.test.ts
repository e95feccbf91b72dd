import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import manifest from '../../../package.json' with { type: 'json' };
import { ROOT, run, scratchFolder } from '../../support/binary.js';
import { serve } from '../../support/check.js';
import { clusterAt } from '../../support/verdict-clusters.js';
import { node24 } from '../support/node24.js';
import { runAction } from './github-action.js';
import { ownTool, packInto, QUIET, sourceIn, tarballIn, tool } from './pack.js';

const PEERS = Object.keys(manifest.peerDependencies);

const LIBRARY_USER = `
  import { checkSnapshots, type JsonReport } from 'es-snapshot-check';
  const report: JsonReport = await checkSnapshots({ host: process.env.ES_HOST, warnAge: '90m' });
  console.log(report.label);
  // @ts-expect-error: a switch takes no text
  export const wrong = () => checkSnapshots({ strict: 'very' });`;

const CONSTRUCT_USER = `
  import { App, Stack } from 'aws-cdk-lib';
  import { SnapshotWatchdog } from 'es-snapshot-check/cdk';
  const app = new App({ outdir: 'cdk.out' });
  const stack = new Stack(app, 'Backups');
  new SnapshotWatchdog(stack, 'Orders', {
    name: 'orders',
    host: 'https://es.example.com:9200',
    secret: 'orders/monitor',
    audit: { location: 's3://backups/orders' },
    drill: { target: 'https://scratch.example.com:9200', repo: 'backups', secret: 'orders/scratch' },
  });
  app.synth();
  // @ts-expect-error: it needs a name
  export const wrong = () => new SnapshotWatchdog(stack, 'Nameless', {});`;

const folder = mkdtempSync(join(tmpdir(), 'es-snapshot-check-package-'));
const [source, tarball] = [sourceIn(folder), tarballIn(folder)];
afterAll(() => rmSync(folder, { recursive: true, force: true }));

beforeAll(() => packInto(folder));

test('publint has nothing to say about the tarball', async () => {
  expect(await tool(ownTool('publint'), ['run', tarball, '--strict'], folder)).toContain('All good');
});

const THIS_NODE = [`Node ${process.version}`, async () => process.execPath] as const;
const NODE_24 = ['Node 24', node24] as const;

// Both hold the same build, so the slow steps are not all repeated for git.
describe.each([
  { name: 'tarball', spec: tarball, nodes: [THIS_NODE, NODE_24], typeCheck: [] },
  { name: 'git', spec: `git+file://${source}`, nodes: [NODE_24], typeCheck: ['--noCheck'] },
])('installed from $name', ({ name, spec, nodes, typeCheck }) => {
  const project = join(folder, name);
  const installed = join(project, 'node_modules', manifest.name);
  let packages: string[];

  beforeAll(async () => {
    mkdirSync(project);
    writeFileSync(join(project, 'package.json'), '{"type":"module"}');
    await tool('npm', ['install', ...QUIET, spec], project);
    packages = readdirSync(join(project, 'node_modules')).filter((entry) => !entry.startsWith('.'));
    // As a user of the construct would have them, without a second download.
    for (const peer of [...PEERS, '@types']) {
      symlinkSync(join(ROOT, 'node_modules', peer), join(project, 'node_modules', peer));
    }
    writeFileSync(join(project, 'library.ts'), LIBRARY_USER);
    writeFileSync(join(project, 'construct.ts'), CONSTRUCT_USER);
    // With library checks on, a declaration that names a package which we only bundle is an error.
    const flags = ['--strict', '--module', 'nodenext', '--types', 'node', '--skipLibCheck', 'false'];
    await tool(ownTool('tsc'), [...flags, ...typeCheck, 'library.ts', 'construct.ts'], project);
  });

  test('it brings no other package, and holds the docs and integrations but no tests', () => {
    const holds = (path: string) => existsSync(join(installed, path));

    expect(packages).toEqual([manifest.name]);
    expect(['LICENSE', 'docs/options.md', 'cli/integrations/prometheus/rules.yml'].filter(holds)).toHaveLength(3);
    expect(['test', 'lambda', 'cli/integrations/github/gate.ts'].filter(holds)).toEqual([]);
  });

  describe.each(nodes)('on %s', (_, findNode) => {
    test('the binary and the library judge a cluster', async () => {
      const node = await findNode();
      const env = { PATH: dirname(node), ES_HOST: (await serve(clusterAt('OK'))).url };

      const binary = await run(join(project, 'node_modules/.bin/es-snapshot-check'), [], { env });
      expect(binary).toEqual({ code: 0, stdout: expect.stringMatching(/^OK: /), stderr: '' });
      expect(await run(node, ['library.js'], { cwd: project, env })).toEqual({
        code: 0,
        stdout: 'WARNING\n',
        stderr: '',
      });
    });

    test('the construct synthesizes, with its three functions', async () => {
      const out = join(project, 'cdk.out');
      rmSync(out, { recursive: true, force: true });
      const { code, stderr } = await run(await findNode(), ['construct.js'], { cwd: project });

      expect(code, stderr).toBe(0);
      expect(readdirSync(out).filter((entry) => existsSync(join(out, entry, 'index.mjs')))).toHaveLength(3);
    });
  });
});

test('the GitHub action builds itself in a bare checkout, on Node 24', async () => {
  const checkout = scratchFolder();
  await tool('git', ['clone', source, checkout], folder);
  const { url } = await serve(clusterAt('OK'));
  const PATH = [dirname(await node24()), process.env.PATH].join(delimiter);
  // npm needs this machine's own settings to reach its registry.
  const npmSettings = Object.entries(process.env).filter(([name]) => !/^(ES_|npm_config_local_prefix)/.test(name));
  const job = { ...Object.fromEntries(npmSettings), PATH, npm_config_prefer_offline: 'true' };
  const { code, log, outputs } = await runAction(join(checkout, 'cli/integrations/github'), { es_host: url }, job);

  expect([code, outputs.result], log).toEqual([0, 'OK']);
});
