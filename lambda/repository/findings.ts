import type { Finding } from '../report/finding.js';
import type { OptionName } from '../settings/option-names.js';
import { formatTime } from '../util/duration.js';
import type { Generations, StoredSnapshot } from './facts.js';
import { storageFinding } from './finding-ids.js';
import { type BlindSpot, type Damage, isDamage, type Problem } from './problem.js';
import type { BlobStore } from './storage/blob-store.js';

/** How the user writes the repository's location, and a path in it. */
export interface PathNaming {
  readonly location: string;
  describe(path: string): string;
}

export function namingOf(store: BlobStore): PathNaming {
  const describe = (path: string): string => store.describe(path).replace(/(?<=.)\/$/, '');
  return { location: describe(store.home), describe };
}

export function evidence({ path, detail }: Problem, naming: PathNaming): string {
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
} as const;

export const BLIND_SPOT_KINDS = [...Object.keys(BLIND_SPOTS), 'late'] as BlindSpot[];

type Advisable = { readonly optionName: OptionName<'concurrency' | 'readData' | 'all'> };

export function blindSpotFinding(kind: BlindSpot, check: string, message: string, { optionName }: Advisable): Finding {
  if (kind !== 'late')
    return storageFinding(BLIND_SPOTS[kind].id, { check, message, nextStep: BLIND_SPOTS[kind].nextStep });
  const nextStep = `Allow more time (${optionName('deadline')}), raise ${optionName('concurrency')}, or ask for less: a lower ${optionName('readData')}, or no ${optionName('all')}.`;
  return storageFinding('audit_incomplete', { check, message, nextStep });
}

const NEW_REPOSITORY =
  'Later snapshots can go on relying on a lost file, so if it cannot be put back, take a snapshot into a new repository.';

const DAMAGE_WORDING = {
  missing: {
    id: 'file_missing',
    nextStep: `Stop whatever deletes files here, such as a lifecycle rule, and put them back from an earlier version or a copy. ${NEW_REPOSITORY}`,
  },
  wrong_size: {
    id: 'file_wrong_size',
    nextStep: `Put the file back from an earlier version or a copy; a full disk or an unfinished copy is the usual cause. ${NEW_REPOSITORY}`,
  },
  corrupt: {
    id: 'file_corrupt',
    nextStep: `Put the file back from an earlier version or a copy, and have the storage checked. ${NEW_REPOSITORY}`,
  },
  archived: {
    id: 'file_archived',
    nextStep:
      'Remove the rule that archives these files. On S3, restore them (aws s3api restore-object) and copy them back ' +
      'to the STANDARD class. On Azure, rehydrate them (az storage blob set-tier).',
  },
} as const;

export function damageFinding(kind: Damage, rest: Omit<Finding, 'id' | 'nextStep'>): Finding {
  const { id, nextStep } = DAMAGE_WORDING[kind];
  return storageFinding(id, { ...rest, nextStep });
}

export const KEPT_CHANGING: Finding = storageFinding('audit_incomplete', {
  check: 'files',
  message: 'The snapshots were deleted faster than they could be audited, time after time.',
  nextStep: 'Run the audit again when the deletions are over.',
});

/** Why nothing else was checked, beside a `catalogueFinding`. */
export const NO_CATALOGUE = 'There is no catalogue to follow.';

export function catalogueFinding(problem: Problem, settings: Advisable, naming: PathNaming): Finding {
  const { kind } = problem;
  const check = 'restore_points';
  if (!isDamage(kind))
    return blindSpotFinding(
      kind,
      check,
      `The repository could not be examined: ${evidence(problem, naming)}.`,
      settings,
    );
  const message = `Nothing can be restored: ${evidence(problem, naming)}.`;
  if (kind === 'archived') return damageFinding(kind, { severity: 'CRITICAL', check, message });
  const putBack =
    'put the newest index-N back from an earlier version or a copy, and let no cluster write here until then.';
  return kind === 'missing'
    ? storageFinding('catalogue_missing', {
        message,
        nextStep: `Check the base path or the mount. If they are right, ${putBack}`,
      })
    : storageFinding('catalogue_corrupt', { message, nextStep: `Keep the damaged file, ${putBack}` });
}

export function catalogueBehind({ generation, hintedGeneration = generation }: Generations): Finding[] {
  if (hintedGeneration <= generation) return [];
  return [
    storageFinding('catalogue_behind', {
      message: `index.latest points to index-${hintedGeneration}, but the newest catalogue is index-${generation}, so newer snapshots may be absent.`,
      nextStep:
        'If this is a copy, let the copying finish. Otherwise look for the newer catalogue among deleted objects.',
    }),
  ];
}

export function dated({ name, startedAt = Number.NaN }: StoredSnapshot): string {
  return `${name} (${formatTime(startedAt)})`;
}
