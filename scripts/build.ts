import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { writeAtomically } from '../cli/atomic-file.js';
import { errorMessage } from '../lambda/util/phrases.js';
import { bundleModule } from './bundle.js';
import { declarationsOf } from './declarations.js';
import { bundleBinary, bundleHandler } from './launchers.js';

const LIBRARY = 'cli/library.ts';
const CONSTRUCT = 'infra/index.ts';

/** Each target gives the content of its files by path. */
const TARGETS: Record<string, () => Promise<Record<string, string>>> = {
  check: async () => ({ 'dist/lambda/index.mjs': await bundleHandler('lambda/handler.ts') }),
  audit: async () => ({ 'dist/audit/index.mjs': await bundleModule('lambda/audit/handler.ts') }),
  drill: async () => ({ 'dist/drill/index.mjs': await bundleModule('lambda/drill/handler.ts') }),
  cli: async () => ({ 'dist/cli.mjs': await bundleBinary('cli/main.ts') }),
  gate: async () => ({ 'dist/github-gate.mjs': await bundleModule('cli/integrations/github/gate.ts') }),
  library: async () => ({ 'dist/index.mjs': await bundleModule(LIBRARY) }),
  cdk: async () => ({ 'dist/cdk.mjs': await bundleModule(CONSTRUCT, { minify: false }) }),
  types: () => declarationsOf([LIBRARY, CONSTRUCT], 'dist/types'),
};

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
