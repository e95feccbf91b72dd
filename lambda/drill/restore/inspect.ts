import { countHits } from '../../cluster/restore/copies.js';
import { explainRefusal, type PrimaryShard } from '../../cluster/restore/shards.js';
import { count } from '../../util/phrases.js';
import type { Copy } from '../records.js';
import type { RestoreOutcome } from '../rules/copies.js';
import type { Target } from '../target.js';

/** The restore's own reply is 200 whatever becomes of the shards, so each is looked at, and then searched. */
export async function inspectCopy(
  { connection, context }: Target,
  { copy, index, shards }: Copy,
  primaries: readonly PrimaryShard[] | undefined,
): Promise<RestoreOutcome> {
  if (!primaries) return { kind: 'refused', cause: `its copy ${copy} is gone` };
  const damaged = primaries.filter(({ cause }) => cause?.isDamage);
  if (damaged[0]) {
    return {
      kind: 'damaged',
      cause: `${damaged.length} of ${count(shards, 'shard')} failed with ${damaged[0].cause?.text}`,
    };
  }
  const refused = primaries.find(({ state }) => state === 'refused');
  if (refused)
    return { kind: 'refused', cause: refused.cause?.text ?? (await explainRefusal(connection, copy, refused.id)) };
  const shardsStarted = primaries.filter(({ state }) => state === 'started').length;
  if (shardsStarted < Math.max(shards, primaries.length)) return { kind: 'unfinished', shardsStarted };

  context.onProgress?.(`Counting the documents of ${index}`);
  const counted = await countHits(connection, [copy]);
  if (!counted.ok) return { kind: 'unseen', failure: counted.failure };
  const { hits, shardsAnswered } = counted.value;
  if (shardsAnswered < shards)
    return { kind: 'refused', cause: `${shardsAnswered} of ${count(shards, 'shard')} answered a search` };
  return { kind: 'restored', documents: hits };
}
