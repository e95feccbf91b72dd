import type { LiveIndex } from '../../cluster/indices.js';
import type { Policy } from '../../cluster/policies/policy.js';
import { matchesWildcard } from '../../util/wildcard.js';

type Named = Pick<LiveIndex, 'name' | 'dataStream' | 'aliases'>;

/** By its own name, its data stream's, or an alias. */
export function matchesIndex(pattern: string, { name, dataStream, aliases }: Named): boolean {
  return pattern === '_all' || [name, dataStream ?? name, ...aliases].some((known) => matchesWildcard(pattern, known));
}

/** Later patterns override earlier ones, and one that starts with a minus excludes. Date math stands for any text. */
export function selectorOf({ indices: patterns }: Policy): (index: Named) => boolean {
  const rules = patterns.map((pattern) => ({
    excludes: pattern.startsWith('-'),
    wildcard: pattern.replace(/^[-+]/, '').replace(/^<(.*?)\{.*\}(.*)>$/s, '$1*$2'),
  }));
  const takesTheRest = rules.every(({ excludes }) => excludes);
  return (index) => {
    const decisive = rules.findLast(({ wildcard }) => matchesIndex(wildcard, index));
    return decisive ? !decisive.excludes : takesTheRest;
  };
}

/** Whether there are policies and each leaves the index out. */
export function leftOutBy(policies: readonly Policy[]): (index: Named) => boolean {
  const selectors = policies.map(selectorOf);
  return (index) => selectors.length > 0 && !selectors.some((selects) => selects(index));
}

/** Those that match nothing. Exclusions, dot patterns and date math may do so on purpose, or out of our sight. */
export function deadPatterns(
  policies: readonly Policy[],
  indices: readonly Named[],
): { policy: Policy; pattern: string }[] {
  return policies.flatMap((policy) =>
    policy.indices
      .filter(
        (pattern) =>
          !/^[-.<]/.test(pattern) && !indices.some((index) => matchesIndex(pattern.replace(/^\+/, ''), index)),
      )
      .map((pattern) => ({ policy, pattern })),
  );
}
