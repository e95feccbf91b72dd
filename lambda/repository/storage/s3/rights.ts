import { LIFECYCLE_RULES } from '../bucket.js';

/** The IAM action behind each of a bucket's settings. */
export const SETTING_RIGHTS = {
  [LIFECYCLE_RULES]: 's3:GetLifecycleConfiguration',
  'Intelligent-Tiering rules': 's3:GetIntelligentTieringConfiguration',
  versioning: 's3:GetBucketVersioning',
  'Object Lock': 's3:GetBucketObjectLockConfiguration',
} as const;

export const TAG_RIGHT = 's3:GetObjectTagging';

/** All that the audit asks of S3. `basePath` has no slash at either end, and is written as IAM reads it. */
export function s3Rights(bucketArn: string, basePath: string): { actions: string[]; resources: string[] }[] {
  // OpenSearch 3 keeps each shard under <hash>/<base>/indices/, or <base>/<hash>/indices/.
  const keys = basePath === '' ? ['*'] : [`${basePath}/*`, `*/${basePath}/indices/*`];
  return [
    // Without leave to list the whole bucket, S3 reports a lost file as access denied.
    { actions: ['s3:ListBucket', ...Object.values(SETTING_RIGHTS)], resources: [bucketArn] },
    { actions: ['s3:GetObject', TAG_RIGHT], resources: keys.map((key) => `${bucketArn}/${key}`) },
  ];
}

/** Keeps IAM from reading a name's own characters as wildcards or variables. */
export function literallyInIam(text: string): string {
  return text.replace(/[*?$]/g, (special) => `\${${special}}`);
}
