import { blindFinding } from '../../cluster/blind.js';
import type { Outcome } from '../../cluster/connection/connection.js';
import { type Count, countHits, listPrefixedIndices } from '../../cluster/restore/copies.js';
import { isMeantBy } from '../../recovery-points/without-cluster.js';
import type { Finding } from '../../report/finding.js';
import { count, listNames } from '../../util/phrases.js';
import { sum } from '../../util/sum.js';
import { drillFinding } from '../finding-ids.js';
import type { DrillQuery } from '../query.js';
import { type DrillResult, type PlannedDrill, snapshotOf } from '../records.js';
import type { RestoreOutcomes } from '../rules/copies.js';
import type { Target } from '../target.js';

type Answers = Pick<DrillResult, 'queries' | 'findings' | 'notChecked'>;

export async function runQueries(
  { connection, context, settings }: Target,
  plan: PlannedDrill,
  outcomes: RestoreOutcomes,
): Promise<Answers> {
  const answers: Answers = { queries: [], findings: [], notChecked: [] };
  const listed = await listPrefixedIndices(connection);
  const sourceOnly = plan.copies.filter(
    ({ copy }) => listed.ok && listed.value.some((index) => index.name === copy && index.isSourceOnly),
  );
  if (sourceOnly.length > 0) {
    const reason =
      'from a source-only repository: the documents are there, but that they can be reindexed and searched is not proved';
    answers.notChecked.push({ check: 'restore', subject: listNames(sourceOnly.map(({ index }) => index)), reason });
  }
  for (const query of settings.query) {
    const { name, minHits } = query;
    const copies = plan.copies.filter(({ index }) => isMeantBy(query.index, index));
    if (copies.length === 0 || copies.some((copy) => outcomes.get(copy)?.kind !== 'restored')) {
      answers.notChecked.push({ check: 'queries', subject: name, reason: 'its indices were not all restored' });
      continue;
    }
    if (!countsEverything(query) && (!listed.ok || copies.some((copy) => sourceOnly.includes(copy)))) {
      if (listed.ok)
        answers.notChecked.push({
          check: 'queries',
          subject: name,
          reason: 'a source-only copy cannot be searched by field',
        });
      else answers.findings.push(blindFinding(listed.failure, 'queries', name));
      continue;
    }
    context.onProgress?.(`Running the query ${name}`);
    const counted = await countHits(
      connection,
      copies.map(({ copy }) => copy),
      query.query,
    );
    if (counted.ok) answers.queries.push({ name, minHits, hits: counted.value.hits });
    const shards = sum(copies.map((copy) => copy.shards));
    answers.findings.push(
      ...judgeQuery(query, counted, shards, listNames(copies.map((copy) => snapshotOf(copy, plan).name))),
    );
  }
  return answers;
}

function countsEverything({ query }: DrillQuery): boolean {
  return query === undefined || (typeof query === 'object' && 'match_all' in query);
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
