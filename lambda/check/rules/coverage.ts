import { blindFinding, describeFailure } from '../../cluster/blind.js';
import { isUnsupported } from '../../cluster/storage-faults.js';
import type { Finding } from '../../report/finding.js';
import { groupBy } from '../../util/group-by.js';
import { type IndexAssessment, ranOutOfReads, sourceRepositories } from '../assess/assessment.js';
import { backupPolicies, liveIndices } from '../assess/indices-in-view.js';
import type { CheckInput } from '../assess/input.js';
import { deadPatterns, matchesIndex } from '../assess/patterns.js';
import { narrowedView } from '../assess/scope.js';
import { finding } from '../finding-ids.js';
import { describeGaps, namesOf } from './gaps.js';
import { checkMounted } from './mounted.js';
import { checkRequired, failsRequirement } from './required.js';
import { hindered, notChecked, type Result, searchIncomplete } from './result.js';
import { OWN_REPOSITORY } from './wording.js';

/** Could each index be brought back, and from a recent snapshot? */
export function checkCoverage(input: CheckInput): Result[] {
  const { facts, settings, indices } = input;
  const hasRequirement = settings.requireIndex.length > 0;
  if (facts.indices?.ok === false) {
    const { failure } = facts.indices;
    // Passing a required index unseen would be a false OK.
    if (isUnsupported(failure) && !hasRequirement) return [notChecked('coverage', describeFailure(failure))];
    return [blindFinding(failure, 'coverage'), hindered('coverage', 'the indices could not be listed')];
  }
  if (!indices) return [hindered('coverage', 'the indices were not listed')];
  const narrowed = narrowedView(facts, settings);
  const reasonToSkip = narrowed ?? (liveIndices(facts).length === 0 ? 'the credentials see no index' : undefined);
  const others = indices.filter((own) => !failsRequirement(own));
  return [
    ...checkMounted(input),
    ...settings.requireIndex.flatMap((pattern) => checkRequired(pattern, indices, input)),
    ...checkGaps(others, input),
    ...checkChoices(others),
    ...checkUnknown(others, input),
    ...(reasonToSkip && !hasRequirement ? [notChecked('coverage', reasonToSkip)] : []),
  ];
}

function checkGaps(indices: readonly IndexAssessment[], input: CheckInput): Finding[] {
  const gaps = indices.filter(
    (own) => !own.choice && (own.state === 'unsaved' || (own.state === 'late' && !isReportedByAge(own, input))),
  );
  // The findings that have a subject are the muted ones.
  const patterns = input.settings.mute.flatMap(({ id, subject }) => (id === 'index_not_covered' && subject) || []);
  const subjectOf = ({ index }: IndexAssessment): string | undefined =>
    patterns.find((pattern) => matchesIndex(pattern, index));
  return [...groupBy(gaps, subjectOf)].map(([subject, own]) => ({ ...reportGaps(own, input), subject }));
}

function reportGaps(gaps: readonly IndexAssessment[], input: CheckInput): Finding {
  const [dead] = gaps.some(({ index }) => index.isLeftOut)
    ? deadPatterns(backupPolicies(input), liveIndices(input.facts))
    : [];
  const isNothingSaved =
    !narrowedView(input.facts, input.settings) &&
    input.indices?.every(({ point, index }) => !point || index.isInternal);
  const sources = sourceRepositories(input.repositories);
  const isTotalLoss = isNothingSaved && sources.every(({ contents }) => contents);
  const message = [
    isTotalLoss && 'No index of this cluster is in any good snapshot.',
    describeGaps(gaps, input.now),
    dead && `The pattern "${dead.pattern}" of policy ${dead.policy.name} matches nothing.`,
  ];
  const cause = dead
    ? `Correct that pattern (${dead.policy.requests.inspect})`
    : `Check that the job that should take them still runs, and its index patterns${isTotalLoss ? ", and that the repository is this cluster's own" : ''}`;
  const remedy = sources[0]?.repository.provider === 'amazon' ? OWN_REPOSITORY : `${cause}, then take a snapshot.`;
  return finding('index_not_covered', {
    severity: isTotalLoss ? 'CRITICAL' : 'WARNING',
    message: message.filter(Boolean).join(' '),
    nextStep: `${remedy} Where it is meant, give ${input.settings.optionName('mute')} index_not_covered:INDEX.`,
  });
}

/** One fault is one finding: the age of its repository already says it. */
function isReportedByAge({ point }: IndexAssessment, { repositories }: CheckInput): boolean {
  const home = repositories.find(({ name, isLeftover }) => name === point?.repository && !isLeftover);
  return (
    home?.grade === 'CRITICAL' || (home?.grade === 'WARNING' && home.contents?.newest.good?.name === point?.snapshot)
  );
}

function checkChoices(indices: readonly IndexAssessment[]): Finding[] {
  const notice = (choice: IndexAssessment['choice'], describe: (names: string) => Finding): Finding[] => {
    const chosen = indices.filter((own) => own.choice === choice);
    return chosen.length > 0 ? [describe(namesOf(chosen))] : [];
  };
  return [
    ...notice('left-out', (names) =>
      finding('index_left_out', {
        message: `The policies' patterns leave out ${names}.`,
        nextStep: "Nothing, if that is meant. Otherwise widen a policy's indices.",
      }),
    ),
    ...notice('closed', (names) =>
      finding('closed_index_not_covered', {
        message: `Closed and in no snapshot: ${names}.`,
        nextStep:
          'Nothing, if they may be lost. Otherwise open them, take a snapshot that retention will keep, and close them again.',
      }),
    ),
    ...notice('ultrawarm', (names) =>
      finding('index_in_ultrawarm', {
        message: `Amazon leaves UltraWarm indices out of ordinary snapshots, so these are lost with the domain: ${names}.`,
        nextStep:
          'Nothing, if that is accepted. Otherwise take a snapshot of each, by name, into a repository of your own.',
      }),
    ),
  ];
}

/** A failed request has its own finding, so only a search that ran out needs one here. */
function checkUnknown(indices: readonly IndexAssessment[], input: CheckInput): Result[] {
  const { facts, repositories } = input;
  const unknown = indices.filter(({ state, index }) => state === 'unknown' && !index.mountedFrom);
  if (unknown.length === 0) return [];
  if (facts.policies?.ok === false) return [hindered('coverage', 'the policies could not be read')];
  const sources = sourceRepositories(repositories);
  const note = hindered('coverage', 'not every snapshot could be read');
  const isUnexplained = sources.every((source) => source.grade && ranOutOfReads(source));
  return isUnexplained
    ? [searchIncomplete('coverage', undefined, `how recent the snapshots of ${namesOf(unknown)} are`, input), note]
    : [note];
}
