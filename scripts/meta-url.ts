import type { BuildOptions } from 'esbuild';

/** CommonJS lacks import.meta.url, so this makes one from `path`, an expression for a file's path. */
export function withMetaUrl(path: string): Pick<BuildOptions, 'define' | 'banner'> {
  return {
    define: { 'import.meta.url': 'import_meta_url' },
    // A directive counts only on the first line.
    banner: { js: `'use strict';\nvar import_meta_url = require('node:url').pathToFileURL(${path}).href;` },
  };
}
