import * as v from 'valibot';
import { entriesOf } from '../../util/entries-of.js';
import { parseJson } from '../../util/json.js';
import type { Connection, Outcome } from '../connection/connection.js';
import { encodeSegment } from '../connection/encode.js';
import { describeErrors, errorChain, withoutStackTrace } from '../server-errors.js';
import { type Policies, type Policy, patternsOf, retentionOf } from './policy.js';

const patternsShape = v.nullish(v.union([v.string(), v.array(v.string())]));

const entryShape = v.object({
  modified_date_millis: v.number(),
  next_execution_millis: v.optional(v.number()),
  policy: v.object({
    name: v.string(),
    schedule: v.string(),
    repository: v.string(),
    config: v.nullish(
      v.object({
        indices: patternsShape,
        include_global_state: v.optional(v.unknown()),
        feature_states: patternsShape,
      }),
      {},
    ),
    retention: v.nullish(
      v.object({
        expire_after: v.nullish(v.string()),
        min_count: v.nullish(v.number()),
        max_count: v.nullish(v.number()),
      }),
      {},
    ),
  }),
  last_success: v.nullish(v.object({ snapshot_name: v.string() })),
  last_failure: v.nullish(
    v.object({ snapshot_name: v.nullish(v.string()), time: v.number(), details: v.nullish(v.string()) }),
  ),
});

const policiesShape = entriesOf(entryShape);
const statusShape = v.object({ operation_mode: v.picklist(['RUNNING', 'STOPPING', 'STOPPED']) });

export async function readSlm(connection: Connection): Promise<Outcome<Policies>> {
  const reply = await connection.ask({ path: ['_slm', 'policy'] }, policiesShape);
  if (!reply.ok) return reply;
  const policies = reply.value.map(([name, entry]) => toPolicy(name, entry));
  if (policies.length === 0) return { ok: true, value: { engine: 'slm', policies } };
  const status = await connection.ask({ path: ['_slm', 'status'] }, statusShape);
  const state = status.ok ? { mode: status.value.operation_mode } : { stateFailure: status.failure };
  return { ok: true, value: { engine: 'slm', policies, ...state } };
}

function toPolicy(name: string, entry: v.InferOutput<typeof entryShape>): Policy {
  const { policy, last_failure: failure, modified_date_millis: editedAt } = entry;
  const featureStates = patternsOf(policy.config.feature_states);
  const path = `/_slm/policy/${encodeSegment(name)}`;
  return {
    name,
    repository: policy.repository,
    enabled: true,
    editedAt,
    schedule: { dialect: 'slm', expression: policy.schedule, editedAt },
    neverFires: entry.next_execution_millis === -1,
    indices: patternsOf(policy.config.indices),
    includesGlobalState: String(policy.config.include_global_state) !== 'false',
    featureStates: featureStates.length > 0 ? featureStates : undefined,
    naming: namingOf(policy.name),
    recordedSuccess: entry.last_success?.snapshot_name,
    lastFailure: failure
      ? {
          at: failure.time,
          snapshot: failure.snapshot_name ?? undefined,
          reason: reasonIn(failure.details ?? ''),
          isAboutEarlierRun: failure.details?.includes('no longer running, assuming failed'),
        }
      : undefined,
    retention: retentionOf({
      expireAfter: policy.retention.expire_after,
      minCount: policy.retention.min_count,
      maxCount: policy.retention.max_count,
    }),
    requests: { inspect: `GET ${path}?human`, runNow: `POST ${path}/_execute` },
  };
}

/** `<nightly-{now/d}-eu>` gives names like `nightly-2026.01.31-eu-<random id>`. */
function namingOf(template: string): Policy['naming'] {
  const text = template.replace(/^<(.*)>$/s, '$1');
  const [open, close] = [text.indexOf('{'), text.lastIndexOf('}')];
  return open < 0
    ? { prefix: `${text}-`, afterDate: '', mayHaveChanged: true }
    : { prefix: text.slice(0, open), afterDate: text.slice(close + 1), mayHaveChanged: true };
}

/** `details` is an error as JSON, often cut off inside its stack trace, or else plain text. */
function reasonIn(details: string): string {
  const chain = errorChain(parseJson(details));
  if (chain.length > 0) return describeErrors(chain);
  const reasons = [...details.matchAll(/"reason"\s*:\s*"((?:[^"\\]|\\.)*)/g)].map(([, reason = '']) => reason);
  const withoutTraceField = details.replace(/"stack_trace".*/s, '');
  return withoutStackTrace(reasons.at(-1)?.replaceAll('\\"', '"') ?? withoutTraceField) || 'no reason recorded';
}
