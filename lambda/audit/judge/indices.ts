import { isMeantBy, onlyInOlderSnapshots } from '../../recovery-points/without-cluster.js';
import type { Finding, NotChecked } from '../../report/finding.js';
import { type Condition, conditionOfPart } from '../../repository/condition.js';
import type { PathNaming } from '../../repository/findings.js';
import { describeMount, type Mount } from '../../repository/survey/mounts.js';
import { groupBy } from '../../util/group-by.js';
import { count, listNames } from '../../util/phrases.js';
import { didYouMean } from '../../util/suggest.js';
import { auditFinding } from '../finding-ids.js';
import type { Survey } from '../gather/survey.js';
import type { AuditSettings } from '../options.js';

/** The repository's indices, by the condition of the newest copy that was audited. */
export type IndexConditions = Readonly<Record<Condition, readonly string[]>>;

export function indexConditions({ holdings, audited, inspections, unfollowedMounts }: Survey): IndexConditions {
  const unfollowed = new Set(unfollowedMounts.map(({ index, holder }) => `${holder.uuid} ${index}`));
  const groups = groupBy(holdings.indices, (index): Condition => {
    const copy = holdings.holdersOf(index).find(({ uuid }) => audited.hasPart(uuid, index));
    if (!copy) return 'not audited';
    return unfollowed.has(`${copy.uuid} ${index}`) ? 'unknown' : conditionOfPart(inspections, copy, index);
  });
  const those = (condition: Condition): string[] => groups.get(condition) ?? [];
  return {
    whole: those('whole'),
    damaged: those('damaged'),
    unknown: those('unknown'),
    'not audited': those('not audited'),
  };
}

export function totalOf(conditions: IndexConditions): number {
  return Object.values(conditions).flat().length;
}

/** As in "3 of 5 indices". */
export function wholeShare(conditions: IndexConditions): string {
  return `${conditions.whole.length} of ${count(totalOf(conditions), 'index', 'indices')}`;
}

export function describeShare(conditions: IndexConditions): string {
  const rest = [
    [conditions.damaged, 'damaged in their newest copy'],
    [conditions.unknown, 'not proved'],
    [conditions['not audited'], 'not checked'],
  ] as const;
  const others = rest.map(([names, state]) => (names.length > 0 ? `, ${names.length} ${state}` : '')).join('');
  return `${wholeShare(conditions)} in the repository found whole${others}.`;
}

export function judgeIndices(survey: Survey, settings: AuditSettings, naming: PathNaming): Finding[] {
  return [
    ...settings.index.flatMap((pattern) => judgePattern(pattern, survey, naming)),
    ...judgeMounts(survey, settings),
  ];
}

function judgePattern(pattern: string, { holdings, audited }: Survey, { location }: PathNaming): Finding[] {
  const { indices } = holdings;
  const isAudited = (index: string): boolean => holdings.uuidsOf(index).some((uuid) => audited.hasPart(uuid, index));
  if (indices.some((index) => isMeantBy(pattern, index) && isAudited(index))) return [];
  return [
    auditFinding('index_not_in_snapshot', {
      subject: pattern,
      message: `No snapshot that was asked for in ${location} holds a complete index or data stream that matches ${pattern}.${didYouMean(
        pattern,
        indices.filter((index) => index !== pattern),
      )}`,
      nextStep: "Check the spelling, then add it to the policy's indices.",
    }),
  ];
}

/** Only the newest snapshots count: in older ones, a pointer to a deleted snapshot is what ILM leaves every day. */
function judgeMounts(
  { unfollowedMounts, audited, repositoryUuid, holdings }: Survey,
  { optionName }: AuditSettings,
): Finding[] {
  const mayBeDeleted = ({ part, holder, index }: Mount): boolean =>
    audited.hasWhole(holder.uuid) &&
    holdings.holdersOf(index)[0]?.uuid === holder.uuid &&
    (part.metadata?.mountedFrom?.repositoryUuid ?? repositoryUuid) === repositoryUuid;
  const names = unfollowedMounts.filter(mayBeDeleted).map(describeMount);
  if (names.length === 0) return [];
  return [
    auditFinding('mounted_snapshot_absent', {
      message: `The snapshot behind ${count(names.length, 'mounted index', 'mounted indices')} is not in this repository: ${listNames(names)}.`,
      nextStep: `If it is in another repository, audit that one with ${optionName('all')}. Otherwise run es-snapshot-check against the cluster: only that can tell whether the index was deleted too.`,
    }),
  ];
}

export function indicesNotChecked(
  survey: Survey,
  conditions: IndexConditions,
  { snapshot, index, all, optionName }: AuditSettings,
): NotChecked[] {
  const asked = all ? 'complete in no snapshot' : onlyInOlderSnapshots(optionName);
  const notes: [readonly string[], string][] = [
    [conditions['not audited'], snapshot.length + index.length > 0 ? 'not asked for' : asked],
    [survey.unfollowedMounts.map((mount) => mount.index), 'mounted from a snapshot that is not in this repository'],
  ];
  return notes.flatMap(([names, reason]) =>
    names.length > 0 ? [{ check: 'files', subject: listNames(names, 20), reason }] : [],
  );
}
