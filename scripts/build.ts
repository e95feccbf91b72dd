import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { writeAtomically } from '../cli/atomic-file.js';
import { errorMessage } from '../lambda/util/phrases.js';
import { type Bundle, bundleBinary, bundleCommonJs, bundleModule } from './bundle.js';
import { declarationsOf } from './declarations.js';
import { sbomOf } from './sbom.js';

const LIBRARY = 'cli/library.ts';
const CONSTRUCT = 'infra/index.ts';

/** Each target gives the content of its files by path. */
const TARGETS: Record<string, () => Promise<Record<string, string>>> = {
  check: () => withSbom('dist/lambda/index.mjs', bundleModule('lambda/handler.ts')),
  audit: () => withSbom('dist/audit/index.mjs', bundleModule('lambda/audit/handler.ts')),
  drill: () => withSbom('dist/drill/index.mjs', bundleModule('lambda/drill/handler.ts')),
  notifier: () => withSbom('dist/notifier/index.mjs', bundleModule('lambda/notifier/handler.ts')),
  cli: () => withSbom('dist/cli.mjs', bundleBinary('cli/main.ts')),
  gate: () => withSbom('dist/github-gate.mjs', bundleModule('cli/integrations/github/gate.ts')),
  library: () => inBothFormats('dist/index', LIBRARY),
  cdk: () => inBothFormats('dist/cdk', CONSTRUCT),
  types: () => declarationsOf([LIBRARY, CONSTRUCT], 'dist/types'),
};

async function withSbom(path: string, bundling: Promise<Bundle>): Promise<Record<string, string>> {
  const bundle = await bundling;
  return { [path]: bundle.code, [path.replace(/(\.mjs)?$/, '.cdx.json')]: sbomOf(path, bundle) };
}

async function inBothFormats(path: string, entry: string): Promise<Record<string, string>> {
  const [esm, commonJs] = await Promise.all([
    withSbom(`${path}.mjs`, bundleModule(entry)),
    withSbom(`${path}.cjs`, bundleCommonJs(entry)),
  ]);
  return { ...esm, ...commonJs };
}

async function buildTarget(name: string): Promise<void> {
  const target = TARGETS[name];
  if (!target) throw new Error(`"${name}" is not one of the targets: ${Object.keys(TARGETS).join(', ')}`);
  for (const [path, content] of Object.entries(await target())) {
    mkdirSync(dirname(path), { recursive: true });
    writeAtomically(path, content, content.startsWith('#!') ? 0o755 : 0o644);
  }
}

const wanted = process.argv.slice(2);
const names = wanted.length > 0 ? wanted : Object.keys(TARGETS);
await Promise.all(
  names.map((name) =>
    buildTarget(name).catch((error) => {
      console.error(`${name}: ${errorMessage(error)}`);
      process.exitCode = 1;
    }),
  ),
);
