import { createHash } from 'node:crypto';
import type { Bundle } from './bundle.js';
import { type BundledPackage, readPackage } from './bundled-packages.js';

/** A CycloneDX 1.6 list of what a bundle holds. It has no time or serial number, so that builds can be compared. */
export function sbomOf(path: string, { code, packages }: Bundle): string {
  const hashes = [{ alg: 'SHA-256', content: createHash('sha256').update(code).digest('hex') }];
  const bundle = { ...componentOf(readPackage('.')), type: 'application', description: path, hashes };
  const components = packages.map(componentOf);
  const sbom = {
    bomFormat: 'CycloneDX',
    specVersion: '1.6',
    version: 1,
    metadata: { component: bundle },
    components,
    dependencies: [{ ref: bundle.purl, dependsOn: components.map(({ purl }) => purl) }],
  };
  return `${JSON.stringify(sbom, null, 2)}\n`;
}

function componentOf({ name, version, license }: BundledPackage): { purl: string; [key: string]: unknown } {
  const purl = `pkg:npm/${name.replace('@', '%40')}@${version}`;
  return { type: 'library', 'bom-ref': purl, name, version, purl, licenses: [{ expression: license }] };
}
