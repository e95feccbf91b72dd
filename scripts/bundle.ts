import { type BuildOptions, build } from 'esbuild';
import manifest from '../package.json' with { type: 'json' };
import { type BundledPackage, bundledPackages } from './bundled-packages.js';
import { licenceNotices } from './licences.js';

export interface Bundle {
  readonly code: string;
  readonly packages: readonly BundledPackage[];
}

// The CommonJS packages in an ES module bundle still call require.
const MODULE_BANNER = `import { createRequire as __createRequire } from 'node:module';
const require = __createRequire(import.meta.url);`;

// Node's own exit code for a crash is 1, which a monitor reads as a mere WARNING.
const BINARY_BANNER = `#!/usr/bin/env node
if (!process.getBuiltinModule) {
  console.log('UNKNOWN: ${manifest.name} cannot start: it needs Node ${manifest.engines.node}, and this is ' + process.version);
  process.exit(3);
}
var require = process.getBuiltinModule('node:module').createRequire(process.execPath);
var import_meta_url = require('node:url').pathToFileURL(process.execPath).href;`;

// A directive counts only on the first line.
const COMMON_JS_BANNER = `'use strict';
var import_meta_url = require('node:url').pathToFileURL(__filename).href;`;

/** CommonJS lacks import.meta.url, so the banners define one. In the binary only Azure's library reads it, and any path will do. */
const META_URL = { 'import.meta.url': 'import_meta_url' };

/** One ES module that needs nothing but Node and, for the construct, the CDK. */
export function bundleModule(entry: string): Promise<Bundle> {
  return bundle(entry, { format: 'esm', target: 'node20', banner: { js: MODULE_BANNER } });
}

/** The same as CommonJS, which is all that Jest, ts-node and many CDK apps can load. */
export function bundleCommonJs(entry: string): Promise<Bundle> {
  return bundle(entry, { format: 'cjs', target: 'node20', banner: { js: COMMON_JS_BANNER }, define: META_URL });
}

/**
 * Valid both as an ES module and as CommonJS, so that a copy runs under any name. The older target lets an old Node
 * parse it, and so say that it is too old.
 */
export function bundleBinary(entry: string): Promise<Bundle> {
  return bundle(entry, { format: 'iife', target: 'node16', banner: { js: BINARY_BANNER }, define: META_URL });
}

/** Not minified, so that stack traces name our functions and scanners can read the code. */
async function bundle(
  entry: string,
  options: Pick<BuildOptions, 'format' | 'target' | 'banner' | 'define'>,
): Promise<Bundle> {
  const { outputFiles, metafile } = await build({
    ...options,
    entryPoints: [entry],
    bundle: true,
    platform: 'node',
    // The AWS SDK's ES modules shake down to two thirds of its CommonJS build.
    mainFields: ['module', 'main'],
    external: Object.keys(manifest.peerDependencies),
    legalComments: 'eof',
    logLevel: 'silent',
    metafile: true,
    write: false,
  });
  const packages = bundledPackages(metafile);
  return { code: inLatin1(outputFiles.map(({ text }) => text).join('') + licenceNotices(packages)), packages };
}

/**
 * Node keeps a file's text in memory, at two bytes a character if any lies beyond Latin-1. esbuild leaves such characters
 * in regular expressions, where an escape means the same, and in comments.
 */
function inLatin1(code: string): string {
  return code.replace(/[\u0100-\uffff]/g, (wide) => `\\u${wide.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
