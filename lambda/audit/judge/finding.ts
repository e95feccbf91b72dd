import type { Finding } from '../../report/finding.js';
import { auditFinding } from '../finding-ids.js';
import type { BlindSpot, Problem } from '../problem.js';
import type { BlobStore } from '../storage/blob-store.js';

/** How the user writes the repository's location, and a path in it. */
export interface Naming {
  readonly location: string;
  describe(path: string): string;
}

export function namingOf(store: BlobStore): Naming {
  const describe = (path: string): string => store.describe(path).replace(/(?<=.)\/$/, '');
  return { location: describe(store.home), describe };
}

export function evidence({ path, detail }: Problem, naming: Naming): string {
  return `${naming.describe(path)} ${detail}`;
}

const BLIND_SPOTS = {
  denied: {
    id: 'storage_denied',
    nextStep:
      'Check that the credentials are right and have not expired. ' +
      'Let the audit list and read that path: on S3, s3:ListBucket, s3:GetObject and, with a KMS key, kms:Decrypt (a role to assume needs these, and must trust the caller); ' +
      'on Azure, Storage Blob Data Reader; on Google, Storage Object Viewer. ' +
      'OpenSearch keeps hashed shard folders outside the base path, from the top of the bucket.',
  },
  unreadable: {
    id: 'storage_unreadable',
    nextStep: 'Check the location and the way to it: the mount, or the endpoint, region and network.',
  },
  unknown_layout: {
    id: 'layout_unknown',
    nextStep:
      "Check that the location is the repository's own folder, base path included. " +
      'If it is, the audit cannot judge this format: prove these backups with es-snapshot-check drill.',
  },
  too_old: {
    id: 'layout_unknown',
    nextStep:
      'No current version restores these snapshots. If you need the data, restore it into a cluster of its own version, and reindex it from there.',
  },
  late: {
    id: 'audit_incomplete',
    nextStep: 'Allow more time (--deadline), raise --concurrency, or ask for less: a lower --read-data, or no --all.',
  },
} as const;

export const BLIND_SPOT_KINDS = Object.keys(BLIND_SPOTS) as BlindSpot[];

export function blindSpotFinding(kind: BlindSpot, check: string, message: string): Finding {
  const { id, nextStep } = BLIND_SPOTS[kind];
  return auditFinding(id, { check, message, nextStep });
}
