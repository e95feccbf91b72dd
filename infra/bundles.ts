import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Code } from 'aws-cdk-lib/aws-lambda';

const FOLDERS = { check: 'lambda', audit: 'audit', drill: 'drill', notifier: 'notifier' };

export type BundleName = keyof typeof FOLDERS;

export function bundleOf(job: BundleName): Code {
  // This code runs from infra/ in a checkout and from dist/ in the package: both are one level below the root.
  const folder = new URL(`../dist/${FOLDERS[job]}/`, import.meta.url);
  if (!existsSync(new URL('index.mjs', folder))) {
    throw new Error(`The ${job} function is not built: ${fileURLToPath(folder)} has no index.mjs. Run npm run build.`);
  }
  return Code.fromAsset(fileURLToPath(folder));
}
