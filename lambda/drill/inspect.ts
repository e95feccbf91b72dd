import { blindFinding } from '../cluster/blind.js';
import type { Outcome } from '../cluster/connection/connection.js';
import { type Count, countHits } from '../cluster/restore/copies.js';
import { explainRefusal, type PrimaryShard } from '../cluster/restore/shards.js';
import type { Finding } from '../report/finding.js';
import { count } from '../util/phrases.js';
import { drillFinding } from './finding-ids.js';
import type { RestoreOutcome, RestoreOutcomes } from './judge-copies.js';
import { isMeantBy } from './plan.js';
import type { DrillQuery } from './query.js';
import type { Copy, Plan, Result } from './records.js';
import type { Target } from './target.js';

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

type Answers = Pick<Result, 'queries' | 'findings' | 'notChecked'>;

export async function runQueries(
  { connection, context, settings }: Target,
  plan: Plan,
  outcomes: RestoreOutcomes,
): Promise<Answers> {
  const answers: Answers = { queries: [], findings: [], notChecked: [] };
  for (const query of settings.query) {
    const { name, minHits } = query;
    const copies = plan.copies.filter(({ index, dataStream }) => isMeantBy(query.index, index, dataStream));
    if (copies.length === 0 || copies.some((copy) => outcomes.get(copy)?.kind !== 'restored')) {
      answers.notChecked.push({ check: 'queries', subject: name, reason: 'its indices were not all restored' });
      continue;
    }
    context.onProgress?.(`Running the query ${name}`);
    const counted = await countHits(
      connection,
      copies.map(({ copy }) => copy),
      query.query,
    );
    if (counted.ok) answers.queries.push({ name, minHits, hits: counted.value.hits });
    const shards = copies.reduce((sum, copy) => sum + copy.shards, 0);
    answers.findings.push(...judgeQuery(query, counted, shards, plan.snapshot.name));
  }
  return answers;
}

function judgeQuery(
  { name, index, minHits }: DrillQuery,
  counted: Outcome<Count>,
  shards: number,
  snapshot: string,
): Finding[] {
  const refused = (cause: string): Finding[] => [
    drillFinding('query_refused', {
      subject: name,
      message: `The query ${name} did not run: ${cause}.`,
      nextStep: `Try it on the source: GET /${index}/_count`,
    }),
  ];
  if (!counted.ok) {
    const { failure } = counted;
    return failure.httpStatus === 400 ? refused(failure.cause) : [blindFinding(failure, 'queries', name)];
  }
  const { hits, shardsAnswered } = counted.value;
  if (hits >= minHits) return [];
  if (shardsAnswered < shards) return refused(`${shardsAnswered} of ${count(shards, 'shard')} answered`);
  return [
    drillFinding('too_few_hits', {
      subject: name,
      message: `The query ${name} found ${count(hits, 'document')} in ${index} as restored from snapshot ${snapshot}, and expects at least ${minHits}.`,
      nextStep:
        'Run it on the source. If the documents are missing there too, keep the older snapshots from expiring: they may hold the last copy.',
    }),
  ];
}
