import type {
  GetBucketLifecycleConfigurationOutput,
  IntelligentTieringConfiguration,
  LifecycleRule,
  Tag,
} from '@aws-sdk/client-s3';
import { DAY, formatTime } from '../../../util/duration.js';
import { count } from '../../../util/phrases.js';
import type { StoredFile, Threat } from '../bucket.js';
import { isArchiveClass } from './client.js';

export type Lifecycle = GetBucketLifecycleConfigurationOutput;

/** S3 moves no smaller file unless it is told to, and Intelligent-Tiering never archives one. */
const SMALLEST_MOVED = 128 * 1024;

interface Filter {
  readonly prefix: string;
  readonly tags: Threat['tags'];
  readonly above?: number | undefined;
  readonly below?: number | undefined;
}

/** An expiry or a transition of current files. */
interface Action {
  readonly rule: string;
  readonly filter: Filter;
  /** Absent for an expiry. */
  readonly storageClass?: string | undefined;
  readonly days?: number | undefined;
  readonly date?: Date | undefined;
  readonly smallest: number;
}

export function threatsOf(
  bucket: string,
  lifecycle: Lifecycle,
  tiering: readonly IntelligentTieringConfiguration[],
): Threat[] {
  const actions = actionsOf(lifecycle);
  const harmful = actions.filter(({ storageClass }) => storageClass === undefined || isArchiveClass(storageClass));
  const intoTiering = actions.filter(({ storageClass }) => storageClass === 'INTELLIGENT_TIERING');
  return [
    ...harmful.map((action) => lifecycleThreat(bucket, action)),
    ...tiering.filter(({ Status }) => Status === 'Enabled').flatMap((rule) => tieringThreat(bucket, rule, intoTiering)),
  ];
}

export function tagsOf(tags: readonly (Tag | undefined)[] = []): Threat['tags'] {
  return Object.fromEntries(tags.flatMap((tag) => (tag?.Key ? [[tag.Key, tag.Value ?? '']] : [])));
}

/** What a rule does to old versions, delete markers and unfinished uploads is under other keys, and harms no restore. */
function actionsOf({ Rules = [], TransitionDefaultMinimumObjectSize: minimum }: Lifecycle): Action[] {
  return Rules.flatMap((rule, position) => {
    if (rule.Status !== 'Enabled') return [];
    const filter = filterOf(rule);
    const common = { rule: rule.ID || String(position + 1), filter };
    const transitions = (rule.Transitions ?? []).map(({ StorageClass = 'STANDARD', Days, Date: date }): Action => {
      const movesSmallFiles =
        isBySize(filter) || (minimum === 'varies_by_storage_class' && isArchiveClass(StorageClass));
      return {
        ...common,
        storageClass: StorageClass,
        days: Days,
        date,
        smallest: movesSmallFiles ? 0 : SMALLEST_MOVED,
      };
    });
    const { Days: days, Date: date } = rule.Expiration ?? {};
    return days || date ? [...transitions, { ...common, days, date, smallest: 0 }] : transitions;
  });
}

function filterOf({ Prefix, Filter = {} }: LifecycleRule): Filter {
  const conditions = { ...Filter, ...Filter.And };
  return {
    prefix: conditions.Prefix ?? Prefix ?? '',
    tags: tagsOf([Filter.Tag, ...(conditions.Tags ?? [])]),
    above: conditions.ObjectSizeGreaterThan,
    below: conditions.ObjectSizeLessThan || undefined,
  };
}

function isBySize({ above, below }: Filter): boolean {
  return above !== undefined || below !== undefined;
}

/** S3 adds the days to the time of writing, and rounds up to midnight UTC. A date that is past takes each new file at once. */
function dueAt({ filter, days = 0, date, smallest }: Action, { size, createdAt }: StoredFile): number | undefined {
  const { above = -1, below = Infinity } = filter;
  if (createdAt === undefined || size < smallest || size <= above || size >= below) return undefined;
  return date ? Math.max(date.getTime(), createdAt) : Math.ceil(createdAt / DAY + days) * DAY;
}

function lifecycleThreat(bucket: string, action: Action): Threat {
  const { rule, filter, storageClass, days = 0, date } = action;
  const when = date ? `from ${formatTime(date.getTime())}` : `after ${count(days, 'day')}`;
  return {
    rule,
    kind: 'lifecycle',
    harm: storageClass ? 'archive' : 'delete',
    effect: `${storageClass ? `moves files to ${storageClass}` : 'deletes files'} ${when}`,
    prefixes: [filter.prefix],
    tags: filter.tags,
    futureFiles: isBySize(filter) ? 'by size' : 'taken',
    strikesAt: (file) => dueAt(action, file),
    inspect: `aws s3api get-bucket-lifecycle-configuration --bucket ${bucket}`,
  };
}

/** It reaches the files that are in Intelligent-Tiering, or that a lifecycle rule moves there. */
function tieringThreat(
  bucket: string,
  { Id = '', Filter = {}, Tierings = [] }: IntelligentTieringConfiguration,
  transitions: readonly Action[],
): Threat[] {
  if (Tierings.length === 0) return [];
  const days = Math.min(...Tierings.map(({ Days = 0 }) => Days));
  /** Infinity for a file that is too small to be moved yet. */
  const entersAt = (file: StoredFile): number | undefined => {
    const isThere = file.storageClass === 'INTELLIGENT_TIERING';
    // A move that depends on tags is counted once it has happened.
    const moves = transitions.filter(
      ({ filter }) => file.path.startsWith(filter.prefix) && (isThere || Object.keys(filter.tags).length === 0),
    );
    const movedAt = Math.min(...moves.map((move) => dueAt(move, file) ?? Infinity));
    if (isThere && movedAt === Infinity) return file.createdAt;
    return moves.length > 0 ? movedAt : undefined;
  };
  return [
    {
      rule: Id,
      kind: 'tiering',
      harm: 'archive',
      effect: `archives files that are not read for ${count(days, 'day')}`,
      prefixes: [Filter.And?.Prefix ?? Filter.Prefix ?? ''],
      tags: tagsOf([Filter.Tag, ...(Filter.And?.Tags ?? [])]),
      futureFiles: 'spared',
      idleMs: days * DAY,
      strikesAt(file) {
        const entry = entersAt(file);
        if (entry === undefined) return undefined;
        return file.isData && file.size >= SMALLEST_MOVED ? entry + days * DAY : Infinity;
      },
      inspect: `aws s3api list-bucket-intelligent-tiering-configurations --bucket ${bucket}`,
    },
  ];
}
