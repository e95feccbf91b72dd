import { blindFinding, describeFailure } from '../../cluster/blind.js';
import type { LiveIndex } from '../../cluster/indices.js';
import type { Policy } from '../../cluster/policies/policy.js';
import { isUnsupported } from '../../cluster/storage-faults.js';
import type { Finding } from '../../report/finding.js';
import { count, listNames } from '../../util/phrases.js';
import { type CurrentSnapshot, currentSnapshots, narrowedView, obstacleToWholeView } from '../assess/current.js';
import { goesBy, heldIndices, unheldIndices } from '../assess/held-indices.js';
import type { CheckInput } from '../assess/input.js';
import { takesSnapshots } from '../assess/scope.js';
import { finding } from '../finding-ids.js';
import { hindered, notChecked, type Result } from './result.js';

/** Is every index that existed at the time in some current snapshot? */
export function checkCoverage(input: CheckInput): Result[] {
  const { facts, settings } = input;
  const isRequired = settings.requireIndex.length > 0;
  const narrowed = narrowedView(input);
  const obstacle = obstacleToWholeView(input);
  if (obstacle || !facts.indices) return [hindered('coverage', obstacle ?? 'the indices were not listed')];
  if (narrowed && !isRequired) return [notChecked('coverage', narrowed)];
  if (!facts.indices.ok) {
    const { failure } = facts.indices;
    // Passing a required index unseen would be a false OK.
    if (isUnsupported(failure) && !isRequired) return [notChecked('coverage', describeFailure(failure))];
    return [blindFinding(failure, 'coverage'), hindered('coverage', 'the indices could not be listed')];
  }
  const live = facts.indices.value;
  if (live.length === 0 && !isRequired) return [notChecked('coverage', 'the credentials see no index')];
  const policies = input.policies.map(({ policy }) => policy).filter(takesSnapshots);
  const current = currentSnapshots(input);
  const unheld = unheldIndices(live, input);
  const gaps = unheld.filter((index) => isOverdue(index, current, policies));
  const required = settings.requireIndex.flatMap((pattern) => checkRequired(pattern, live, gaps, input));
  const others = gaps.filter(
    (index) => !index.internal && !settings.requireIndex.some((pattern) => goesBy(index, pattern)),
  );
  const tooNew = unheld.filter(
    (index) =>
      !index.mounted &&
      !isOverdue(index, current, policies) &&
      settings.requireIndex.some((pattern) => goesBy(index, pattern)),
  );
  const notes =
    tooNew.length > 0
      ? [notChecked('coverage', 'required, but newer than the snapshot that is to take it', namesOf(tooNew))]
      : [];
  return [...required, ...notes, ...(narrowed ? [] : checkOthers(others, policies))];
}

/** Later patterns override earlier ones, and one that starts with a minus excludes. */
function selects({ indices: patterns }: Policy, index: LiveIndex): boolean {
  const decisive = patterns.findLast((pattern) => goesBy(index, withoutDateMath(pattern.replace(/^[-+]/, ''))));
  return decisive === undefined ? patterns.every((pattern) => pattern.startsWith('-')) : !decisive.startsWith('-');
}

function withoutDateMath(pattern: string): string {
  return pattern.replace(/^<(.*?)\{.*\}(.*)>$/s, '$1*$2');
}

/** A new or just rolled-over index is no gap until whatever should take it has had its turn. */
function isOverdue(index: LiveIndex, current: readonly CurrentSnapshot[], policies: readonly Policy[]): boolean {
  const { createdAt, mounted } = index;
  if (mounted || createdAt === undefined) return false;
  const cameAfter = ({ snapshot }: CurrentSnapshot): boolean => createdAt < snapshot.startedAt;
  // Without policies, nothing tells which series of snapshots is meant to take it.
  if (policies.length === 0) return current.every(cameAfter);
  const meantToTakeIt = current.filter(({ policy }) => policy && selects(policy, index));
  return (meantToTakeIt.length > 0 ? meantToTakeIt : current).some(cameAfter);
}

function checkRequired(
  pattern: string,
  live: readonly LiveIndex[],
  gaps: readonly LiveIndex[],
  input: CheckInput,
): Finding[] {
  const missing = gaps.filter((index) => goesBy(index, pattern));
  const exists =
    live.some((index) => goesBy(index, pattern)) ||
    [...heldIndices(input)].some((name) => goesBy({ name, internal: false }, pattern));
  if (exists && missing.length === 0) return [];
  const [message, nextStep] = exists
    ? [
        `No current snapshot holds ${namesOf(missing)}, which "${pattern}" requires.`,
        'Add it to the indices of a policy, then take a snapshot.',
      ]
    : [
        `Nothing in the cluster or in a current snapshot matches the required pattern "${pattern}".`,
        'If the index was lost, restore it before retention deletes its last snapshot. If not, correct --require-index.',
      ];
  return [finding('required_index_not_covered', { subject: pattern, message, nextStep })];
}

function checkOthers(gaps: readonly LiveIndex[], policies: readonly Policy[]): Finding[] {
  const isChosen = (index: LiveIndex): boolean =>
    policies.length > 0 && !policies.some((policy) => selects(policy, index));
  const [chosen, unexplained] = [gaps.filter(isChosen), gaps.filter((index) => !isChosen(index))];
  const findings: Finding[] = [];
  if (unexplained.length > 0) {
    const nextStep =
      'Check the index patterns of whatever takes the snapshots, then take one. If this is meant, give --mute index_not_covered.';
    findings.push(
      finding('index_not_covered', { message: `No current snapshot holds ${namesOf(unexplained)}.`, nextStep }),
    );
  }
  if (chosen.length > 0) {
    const nextStep = "Nothing, if that is meant. Otherwise widen a policy's indices.";
    findings.push(
      finding('index_left_out', { message: `The policies' patterns leave out ${namesOf(chosen)}.`, nextStep }),
    );
  }
  return findings;
}

function namesOf(indices: readonly LiveIndex[]): string {
  const names = new Set(
    indices.map(({ name, dataStream }) => (dataStream === undefined ? name : `data stream ${dataStream}`)),
  );
  return names.size > 1 ? `these ${count(names.size, 'index', 'indices')}: ${listNames(names, 10)}` : listNames(names);
}
