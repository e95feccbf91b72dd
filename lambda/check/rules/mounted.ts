import { blindFinding } from '../../cluster/blind.js';
import { compareText } from '../../util/order.js';
import { listNames } from '../../util/phrases.js';
import type { CheckInput } from '../assess/input.js';
import { finding } from '../finding-ids.js';
import { hindered, type Result } from './result.js';

/** A cold or frozen index lives only in the snapshot that it was mounted from. */
export function checkMounted({ facts, repositories }: CheckInput): Result[] {
  return (facts.mounted ?? []).flatMap(({ repository, lost, failure }) => {
    const results: Result[] = [];
    const [first, ...others] = lost.toSorted((a, b) => compareText(a.index, b.index));
    if (first) {
      const likewise =
        others.length > 0
          ? ` The same holds for ${listNames(
              others.map(({ index }) => index),
              10,
            )}.`
          : '';
      results.push(
        finding('mounted_snapshot_lost', {
          subject: repository,
          message: `Index ${first.index} is mounted from snapshot ${first.snapshot} in ${repository}, its only copy, which cannot be read: ${first.cause}.${likewise}`,
          nextStep:
            "Put the snapshot's files back, or register the repository at its old location. Until then restart no node, and reindex what is still cached.",
        }),
      );
    }
    if (!failure) return results;
    const isReported = repositories.some((own) => own.name === repository && own.failure);
    const blind = isReported ? [] : [blindFinding(failure, 'coverage', repository)];
    return [...results, ...blind, hindered('coverage', 'its mounted snapshots could not be looked at', repository)];
  });
}
