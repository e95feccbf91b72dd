import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type BundledPackage, readPackage } from './bundled-packages.js';

/** A closing comment with our licence and those of the bundled packages, so that every copy of a bundle carries them. */
export function licenceNotices(bundled: readonly BundledPackage[]): string {
  const packagesByText = new Map<string, string[]>();
  for (const { directory, name, version, license } of [readPackage('.'), ...bundled]) {
    const text = licenceText(directory) || `Licence: ${license}`;
    packagesByText.set(text, [...(packagesByText.get(text) ?? []), `${name} ${version}`]);
  }
  const notices = [...packagesByText].map(([text, packages]) => `${packages.join('\n')}\n\n${text}`);
  return `/*! Licences\n\n${notices.join(`\n\n${'='.repeat(80)}\n\n`).replaceAll('*/', '* /')}\n*/\n`;
}

function licenceText(directory: string): string {
  return readdirSync(directory)
    .filter((file) => /^(licen[cs]e|notice)/i.test(file))
    .map((file) => readFileSync(join(directory, file), 'utf8').replaceAll('\r', '').trim())
    .join('\n\n');
}
