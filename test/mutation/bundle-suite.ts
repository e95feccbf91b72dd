// Stryker runs the tests once for each of thousands of mutants. This makes them one file that needs no socket or process.
import { readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { build } from 'esbuild';

const SLOW = /runbook|large|load|properties|oracle|history/;
/** A run ends at its first failure, so those that catch the most go first. */
const STRICTEST = /indices|wording|requests|reader|name-order|thresholds|timing/;
const REPLACED = /\/(loopback|transport|sigv4)\.js$|^node:timers\/promises$/;
const ADAPTER = resolve('test/mutation/on-mocha.ts');

const files = ['test/check', 'test/recovery-points']
  .flatMap((folder) => readdirSync(folder).map((name) => `./${folder}/${name}`))
  .filter((file) => file.endsWith('.test.ts') && !SLOW.test(file))
  .sort((a, b) => Number(STRICTEST.test(b)) - Number(STRICTEST.test(a)));

await build({
  // The oracle comes last: it is the slowest, and most mutants are caught before it.
  stdin: {
    contents: [...files, './test/recovery-points/oracle.test.ts'].map((file) => `import '${file}';`).join(''),
    resolveDir: '.',
  },
  outfile: 'test/mutation/suite.mjs',
  bundle: true,
  format: 'esm',
  platform: 'node',
  define: { 'process.env.ORACLE_RUNS': '"80"' },
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  },
  plugins: [
    {
      name: 'in-memory',
      setup({ onResolve }) {
        onResolve({ filter: REPLACED }, () => ({ path: resolve('test/mutation/in-memory.ts') }));
        onResolve({ filter: /^vitest$/ }, ({ importer }) =>
          importer === ADAPTER ? { external: true } : { path: ADAPTER },
        );
      },
    },
  ],
});
