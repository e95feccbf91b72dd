import { join } from 'node:path';
import { npmPackage } from './npm-package.js';

const VERSION = '24.21.0';
// The package `node` only picks one of these, in an install script.
const PACKAGE = `node-${process.platform === 'darwin' && process.arch === 'arm64' ? 'bin-' : ''}${process.platform}-${process.arch}`;

/** The path of a Node 24 binary, installed on first use. As a dependency it would shadow `node` in every npm script. */
export async function node24(): Promise<string> {
  return join(await npmPackage(PACKAGE, VERSION), 'bin/node');
}
