import type { LiveIndex } from '../../cluster/indices.js';
import type { Policy } from '../../cluster/policies/policy.js';
import { describeLives } from '../../recovery-points/index-life.js';
import type { Facts } from '../facts.js';
import type { IndexInView } from './assessment.js';
import type { RunInput } from './input.js';
import { deadPatterns, leftOutBy, matchesIndex } from './patterns.js';
import { narrowedView, policiesInScope, takesSnapshots } from './scope.js';

export function liveIndices({ indices }: Facts): readonly LiveIndex[] {
  return indices?.ok ? indices.value : [];
}

export function backupPolicies({ facts, settings }: RunInput): Policy[] {
  return policiesInScope(facts, settings).filter(takesSnapshots);
}

/** The user's indices, and any others that are required. */
export function indicesInView(run: RunInput): IndexInView[] {
  const { facts, settings, now } = run;
  const isLeftOut = leftOutBy(backupPolicies(run));
  const isAmazon = facts.registered.ok && facts.registered.value.some(({ provider }) => provider?.startsWith('amazon'));
  return describeLives(liveIndices(facts), now).flatMap((index) => {
    const isRequired = settings.requireIndex.some((pattern) => matchesIndex(pattern, index));
    if (index.isInternal && !isRequired) return [];
    const isInUltraWarm = isAmazon && index.requiresWarmNode;
    return {
      ...index,
      isFinished: index.isFinished || isInUltraWarm,
      isRequired,
      isInUltraWarm,
      isLeftOut: isLeftOut(index),
    };
  });
}

/** With some backups out of view, only required indices are judged singly. */
export function judgedSingly(indices: readonly IndexInView[], { facts, settings }: RunInput): readonly IndexInView[] {
  return narrowedView(facts, settings) ? indices.filter(({ isRequired }) => isRequired) : indices;
}

/** Tells whether leaving an index out looks chosen. It does not while a pattern is dead, which may be meant for it. */
export function leftOutOnPurpose(run: RunInput): (index: IndexInView) => boolean {
  let hasDeadPattern: boolean | undefined;
  return ({ isLeftOut, isRequired }) => {
    if (!isLeftOut || isRequired) return false;
    hasDeadPattern ??= deadPatterns(backupPolicies(run), liveIndices(run.facts)).length > 0;
    return !hasDeadPattern;
  };
}
