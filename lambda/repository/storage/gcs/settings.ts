import * as v from 'valibot';
import { DAY, formatDuration, SECOND } from '../../../util/duration.js';
import { count, listNames } from '../../../util/phrases.js';
import { BlobError } from '../../problem.js';
import { type BucketSettings, type StoredFile, type Threat, unreadSetting, withoutSettings } from '../bucket.js';
import type { Get } from './client.js';

const bytes = v.optional(v.pipe(v.union([v.string(), v.number()]), v.transform(Number)));
const texts = v.optional(v.array(v.string()), []);

const knownConditions = {
  age: v.optional(v.number()),
  createdBefore: v.optional(v.string()),
  daysSinceCustomTime: v.optional(v.number()),
  customTimeBefore: v.optional(v.string()),
  isLive: v.optional(v.boolean()),
  numNewerVersions: v.optional(v.number()),
  daysSinceNoncurrentTime: v.optional(v.number()),
  noncurrentTimeBefore: v.optional(v.string()),
  matchesPrefix: texts,
  matchesSuffix: texts,
  matchesStorageClass: texts,
  sizeAboveBytes: bytes,
  sizeBelowBytes: bytes,
};

const ruleShape = v.object({
  action: v.object({ type: v.string(), storageClass: v.optional(v.string()) }),
  condition: v.optional(v.looseObject(knownConditions), {}),
});

const bucketShape = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({
    kind: v.literal('storage#bucket'),
    lifecycle: v.nullish(v.object({ rule: v.nullish(v.array(ruleShape), []) }), {}),
    versioning: v.nullish(v.object({ enabled: v.optional(v.boolean()) }), {}),
    retentionPolicy: v.nullish(v.object({ retentionPeriod: bytes }), {}),
  }),
);

type Rule = v.InferOutput<typeof ruleShape>;
type RuleCondition = Rule['condition'];

/** Only a deletion harms a restore here, since every class is read at once. Rules have no names, so they are numbered. */
export async function readSettings(get: Get, bucket: string, signal: AbortSignal): Promise<BucketSettings> {
  const reply = await get('', {}, 'text', signal).catch((error: BlobError) => error);
  const parsed = v.safeParse(bucketShape, reply);
  if (!parsed.success) {
    const failure = reply instanceof BlobError ? reply : new BlobError('unreadable', 'are not in a form that is known');
    return withoutSettings(unreadSetting(undefined, failure, 'storage.buckets.get'));
  }
  const { lifecycle, versioning, retentionPolicy } = parsed.output;
  const retentionMs = (retentionPolicy.retentionPeriod ?? 0) * SECOND;
  const current = lifecycle.rule
    .map((rule, position) => ({ ...rule, name: String(position + 1) }))
    .filter(({ condition }) => reachesCurrentFiles(condition));
  const deletions = current.filter(({ action }) => action.type === 'Delete');
  const unknownIn = ({ condition }: Rule): string[] =>
    Object.keys(condition).filter((key) => !(key in knownConditions));
  return {
    threats: deletions
      .filter((rule) => unknownIn(rule).length === 0)
      .map(({ name, condition }) => ({
        ...describe(condition),
        rule: name,
        strikesAt: (file) => deletedAt(condition, file, current, retentionMs),
        inspect: `gcloud storage buckets describe gs://${bucket}`,
      })),
    safeguards: {
      versioning: versioning.enabled ? 'on' : 'off',
      objectLock: retentionMs > 0 ? `on (a retention policy of ${formatDuration(retentionMs)})` : undefined,
    },
    unread: deletions
      .filter((rule) => unknownIn(rule).length > 0)
      .map((rule) => ({
        subject: `lifecycle rule ${rule.name}`,
        reason: `It deletes files on a condition that the audit does not know: ${listNames(unknownIn(rule))}.`,
      })),
  };
}

function reachesCurrentFiles({
  isLive,
  numNewerVersions,
  daysSinceNoncurrentTime,
  noncurrentTimeBefore,
}: RuleCondition): boolean {
  return isLive !== false && !numNewerVersions && (daysSinceNoncurrentTime ?? noncurrentTimeBefore) === undefined;
}

function describe(condition: RuleCondition): Omit<Threat, 'rule' | 'strikesAt' | 'inspect'> {
  const { age, createdBefore, matchesPrefix, matchesSuffix, matchesStorageClass } = condition;
  const isNarrow =
    matchesSuffix.length + matchesStorageClass.length > 0 ||
    (createdBefore ?? condition.customTimeBefore ?? condition.daysSinceCustomTime) !== undefined;
  return {
    kind: 'lifecycle',
    harm: 'delete',
    effect: [
      'deletes files',
      createdBefore && `from before ${createdBefore}`,
      age !== undefined && `after ${count(age, 'day')}`,
    ]
      .filter(Boolean)
      .join(' '),
    prefixes: matchesPrefix.length > 0 ? matchesPrefix : [''],
    tags: {},
    futureFiles: isNarrow ? 'spared' : condition.sizeAboveBytes || condition.sizeBelowBytes ? 'by size' : 'taken',
  };
}

/** A rule for one class also takes the files that another rule will move there. */
function deletedAt(
  condition: RuleCondition,
  file: StoredFile,
  rules: readonly Rule[],
  retentionMs: number,
): number | undefined {
  const isWanted = (storageClass = ''): boolean => condition.matchesStorageClass.includes(storageClass);
  const moves = rules.filter(({ action }) => isWanted(action.storageClass)).map((move) => metAt(move.condition, file));
  const inClassAt = condition.matchesStorageClass.length === 0 || isWanted(file.storageClass) ? 0 : Math.min(...moves);
  const at = Math.max(metAt(condition, file), inClassAt, (file.createdAt ?? Infinity) + retentionMs);
  return Number.isFinite(at) ? at : undefined;
}

/** When a file meets every condition but that on its class; Infinity for never. */
function metAt(
  condition: RuleCondition,
  { path, size, createdAt = Infinity, customTime = Infinity }: StoredFile,
): number {
  const { age = 0, daysSinceCustomTime, matchesPrefix, matchesSuffix, sizeAboveBytes = -1, sizeBelowBytes } = condition;
  const isBefore = (time: number, date: string | undefined): boolean => date === undefined || time < Date.parse(date);
  const matches =
    (matchesPrefix.length === 0 || matchesPrefix.some((prefix) => path.startsWith(prefix))) &&
    (matchesSuffix.length === 0 || matchesSuffix.some((suffix) => path.endsWith(suffix))) &&
    size > sizeAboveBytes &&
    size < (sizeBelowBytes || Infinity) &&
    isBefore(createdAt, condition.createdBefore) &&
    isBefore(customTime, condition.customTimeBefore);
  if (!matches) return Infinity;
  return Math.max(
    createdAt + age * DAY,
    daysSinceCustomTime === undefined ? 0 : customTime + daysSinceCustomTime * DAY,
  );
}
