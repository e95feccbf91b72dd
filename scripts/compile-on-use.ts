import { type BuildOptions, build, type Metafile, type Plugin } from 'esbuild';
import { withMetaUrl } from './meta-url.js';

/**
 * Keeps each of these packages in the bundle as text, which Node compiles when the package is first imported. Node parses
 * all of a file's code at start-up, and a binary that must stay one file would charge every run for these.
 * What went into them is added to `outputs`.
 */
export function compileOnUse(packages: readonly string[], options: BuildOptions, outputs: Metafile['outputs']): Plugin {
  const namespace = 'compiled-on-use';
  return {
    name: namespace,
    setup({ onResolve, onLoad }) {
      onResolve({ filter: new RegExp(`^(${packages.join('|')})$`) }, ({ path }) => ({ path, namespace }));
      onLoad({ filter: /./, namespace }, async ({ path }) => {
        const { outputFiles, metafile } = await build({
          ...options,
          // Azure's library makes a require from it, for which any absolute path will do.
          ...withMetaUrl('process.execPath'),
          entryPoints: [path],
          format: 'cjs',
          // Compiled text cannot import().
          supported: { 'dynamic-import': false },
          metafile: true,
          write: false,
        });
        for (const output of Object.values(metafile.outputs)) outputs[path] = output;
        const [code, filename] = [outputFiles[0]?.text, path].map((text) => JSON.stringify(text));
        const compiled = `require('node:vm').compileFunction(${code}, ['module', 'exports', 'require'], { filename: ${filename} })`;
        return { contents: `${compiled}(module, exports, (name) => require(name));` };
      });
    },
  };
}
