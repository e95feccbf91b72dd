import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { transformSync } from 'esbuild';
import { describe, expect, it, onTestFinished } from 'vitest';
import lock from '../package-lock.json' with { type: 'json' };
import { writeTree } from './audit/support/files.js';
import { recorded } from './audit/support/recorded.js';
import { startScratchCluster } from './drill/support/scratch-cluster.js';
import { startAws } from './support/aws/index.js';
import { run, scratchFolder } from './support/binary.js';
import { serve } from './support/check.js';
import { invokeOnce } from './support/invoke.js';
import { clusterAt } from './support/verdict-clusters.js';

const minifiedCode = new Map<string, string>();

function minified(bundle: string, name = 'index.mjs'): string {
  const file = join(scratchFolder(), name);
  if (!minifiedCode.has(bundle))
    minifiedCode.set(bundle, transformSync(readFileSync(bundle, 'utf8'), { minify: true, legalComments: 'none' }).code);
  writeFileSync(file, minifiedCode.get(bundle));
  return file;
}

describe('after a minifier has been through it', () => {
  it.each(['check_es_snapshot', 'a.js', 'a.cjs', 'a.mjs'])('the binary runs as %s', async (name) => {
    const { url } = await serve(clusterAt('WARNING'));
    const exit = await run(process.execPath, [minified('dist/cli.mjs', name), '--host', url]);
    expect(exit).toEqual({ code: 1, stdout: expect.stringMatching(/^WARNING: /), stderr: '' });
  });

  it('the library runs', async () => {
    const { url } = await serve(clusterAt('CRITICAL'));
    const script = `const { checkSnapshots } = await import('${pathToFileURL(minified('dist/index.mjs'))}');
      console.log((await checkSnapshots({ host: '${url}' })).label);`;
    expect((await run(process.execPath, ['--input-type=module', '-e', script])).stdout).toBe('CRITICAL\n');
  });

  it.each(['lambda', 'audit', 'drill'])('the function in dist/%s reports and delivers', async (folder) => {
    const [aws, cluster, target] = await Promise.all([startAws(), serve(clusterAt('OK')), startScratchCluster()]);
    onTestFinished(aws.stop);
    const storage = scratchFolder();
    writeTree(storage, recorded('es-8.19').files);
    const own = {
      ES_HOST: cluster.url,
      ES_AUDIT_LOCATION: storage,
      ES_AUDIT_WARN_AGE: '36500d',
      ES_TARGET: target.url,
      ES_REPO: 'backups',
    };
    const environment = { ...aws.environment, ...own, STATE_TABLE: 'state' };
    const { report } = await invokeOnce({ bundle: minified(`dist/${folder}/index.mjs`), environment });
    expect(report.label).toBe('OK');
    expect(aws.metrics[0]).toMatchObject({ name: expect.stringMatching(/Status$/), value: 0 });
  });
});

it('a stack trace from the function names our functions', async () => {
  const { error } = await invokeOnce({ environment: {}, remainingMs: 3000 });
  expect(error).toMatch(/at async deliver \(.*index\.mjs:\d+/);
});

it.each(readdirSync('dist', { recursive: true }).filter((file) => /\.[cm]js$/.test(file)))(
  'dist/%s has a CycloneDX list of the packages in it',
  (file) => {
    const code = readFileSync(join('dist', file), 'utf8');
    const { metadata, components } = JSON.parse(
      readFileSync(join('dist', file.replace(/(\.mjs)?$/, '.cdx.json')), 'utf8'),
    );
    // esbuild puts each module's path in a comment above its code.
    const folders = code.match(/(?<=^ *\/\/ )node_modules\/([\w@./-]*node_modules\/)?(@[^/]+\/)?[^/]+/gm) ?? [];
    const inCode = folders.map((folder) => `${folder.split('node_modules/').at(-1)}@${lock.packages[folder].version}`);
    expect(components.map(({ purl }) => decodeURIComponent(purl)).sort()).toEqual(
      [...new Set(inCode)].map((id) => `pkg:npm/${id}`).sort(),
    );
    expect(metadata.component.hashes[0].content).toBe(createHash('sha256').update(code).digest('hex'));
  },
);
