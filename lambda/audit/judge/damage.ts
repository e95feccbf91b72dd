import type { Finding } from '../../report/finding.js';
import { formatTime } from '../../util/duration.js';
import { count, listNames } from '../../util/phrases.js';
import { conditionOfPart, isDamaged, isWhole, mayBeGood } from '../condition.js';
import type { Issue, Snapshot } from '../facts.js';
import { GLOBAL_STATE } from '../facts.js';
import { auditFinding } from '../finding-ids.js';
import { type Damage, isDamage } from '../problem.js';
import type { Survey } from '../survey/survey.js';
import { evidence, type Naming } from './finding.js';

/** Beyond this many findings of one kind, the rest share one. */
const MAX_FINDINGS_OF_A_KIND = 20;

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
  return auditFinding(id, { ...rest, nextStep });
}

/** One kind of damage in one place, with the snapshots that it breaks, newest first. */
interface Loss {
  readonly kind: Damage;
  /** As the newest of the audited snapshots has it. */
  readonly issue: Issue;
  readonly snapshots: Snapshot[];
  /** Otherwise the audit only came across it, in a snapshot that it was not asked about. */
  readonly audited: boolean;
}

export function judgeDamage(survey: Survey, naming: Naming): Finding[] {
  const losses = collectLosses(survey).sort(
    (a, b) => Number(b.audited) - Number(a.audited) || (subjectOf(a.issue) < subjectOf(b.issue) ? -1 : 1),
  );
  return [...new Set(losses.map(({ kind }) => kind))].flatMap((kind) => {
    const ofKind = losses.filter((loss) => loss.kind === kind);
    const rest = ofKind.slice(MAX_FINDINGS_OF_A_KIND);
    return [
      ...ofKind.slice(0, MAX_FINDINGS_OF_A_KIND).map((loss) => lossFinding(loss, survey, naming)),
      ...(rest.length > 0 ? [furtherLosses(kind, rest)] : []),
    ];
  });
}

function collectLosses({ snapshots, audited, inspections }: Survey): Loss[] {
  const losses = new Map<string, Loss>();
  for (const snapshot of snapshots) {
    for (const [key, issue] of inspections.get(snapshot.uuid)?.issues ?? []) {
      if (!isDamage(issue.kind)) continue;
      const earlier = losses.get(key);
      const isAudited =
        issue.part === 'snapshot' ? audited.hasAnyOf(snapshot.uuid) : audited.hasPart(snapshot.uuid, subjectOf(issue));
      const loss = { kind: issue.kind, issue, snapshots: earlier?.snapshots ?? [], audited: isAudited };
      loss.snapshots.push(snapshot);
      if (!earlier || (loss.audited && !earlier.audited)) losses.set(key, loss);
    }
  }
  return [...losses.values()];
}

function subjectOf({ part, index }: Issue): string {
  return index ?? (part === 'global' ? GLOBAL_STATE : '_snapshots');
}

function lossFinding({ kind, issue, snapshots, audited }: Loss, survey: Survey, naming: Naming): Finding {
  const what = { index: `Index ${issue.index}`, global: 'Cluster state and data streams', snapshot: '' }[issue.part];
  const cannot = what ? `${what} cannot be restored` : 'Nothing can be restored';
  const others = issue.files > 1 ? ` (one of ${issue.files} such files)` : '';
  return damageFinding(kind, {
    severity: audited ? 'CRITICAL' : 'WARNING',
    check: 'files',
    subject: subjectOf(issue),
    message: `${cannot} from ${nameSnapshots(snapshots)}: ${evidence(issue, naming)}${others}. ${wayBack(survey, issue.index)}`,
  });
}

function furtherLosses(kind: Damage, losses: Loss[]): Finding {
  const names = listNames(
    losses.map(({ issue }) => subjectOf(issue)),
    20,
  );
  return damageFinding(kind, {
    severity: losses.some(({ audited }) => audited) ? 'CRITICAL' : 'WARNING',
    check: 'files',
    message: `${count(losses.length, 'more index', 'more indices')} cannot be restored for the same reason: ${names}.`,
  });
}

/** In the order given, so that the newest are the ones shown. */
export function nameSnapshots(snapshots: readonly Snapshot[]): string {
  const shown = snapshots.slice(0, 5).map(({ name }) => name);
  const more = snapshots.length > shown.length ? ` and ${snapshots.length - shown.length} more` : '';
  return `${snapshots.length === 1 ? 'snapshot' : 'snapshots'} ${shown.join(', ')}${more}`;
}

/** In full or in part. */
export function auditedSnapshots({ snapshots, audited }: Survey): Snapshot[] {
  return snapshots.filter(({ uuid }) => audited.hasAnyOf(uuid));
}

export function wholeSnapshots({ snapshots, inspections }: Survey): Snapshot[] {
  return snapshots.filter(({ good, uuid }) => good && isWhole(inspections.get(uuid)));
}

function wayBack(survey: Survey, index: string | undefined): string {
  const { snapshots, holdings, inspections } = survey;
  const named = ({ name, startedAt = Number.NaN }: Snapshot): string => `${name} (${formatTime(startedAt)})`;
  const [newestWhole] = wholeSnapshots(survey);
  if (index === undefined) {
    if (newestWhole) return `The newest whole snapshot is ${named(newestWhole)}.`;
    const allAreDamaged = snapshots.filter(mayBeGood).every(({ uuid }) => isDamaged(inspections.get(uuid)));
    return allAreDamaged ? 'No snapshot is whole.' : 'No whole snapshot was found.';
  }
  const holders = holdings.holdersOf(index);
  const best = holders.find((holder) => conditionOfPart(inspections, holder, index) === 'whole');
  if (best) return `The newest whole ${best === newestWhole ? 'snapshot is' : 'copy of it is in'} ${named(best)}.`;
  const allAreDamaged = holders.every((holder) => conditionOfPart(inspections, holder, index) === 'damaged');
  return allAreDamaged ? 'No snapshot has a whole copy of it.' : 'No whole copy of it was found.';
}
