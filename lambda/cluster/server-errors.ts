import * as v from 'valibot';
import { oneLine, truncate } from '../util/phrases.js';

export interface ServerError {
  readonly type: string;
  readonly reason: string;
}

const errorShape = v.object({
  type: v.string(),
  reason: v.nullish(v.string(), ''),
  caused_by: v.optional(v.unknown()),
});
const MAX_CHAIN_LENGTH = 20;

/** An API error and its causes, outermost first. */
export function errorChain(error: unknown): ServerError[] {
  const chain: ServerError[] = [];
  for (let link = error; chain.length < MAX_CHAIN_LENGTH; ) {
    const parsed = v.safeParse(errorShape, link);
    if (!parsed.success) break;
    chain.push({ type: parsed.output.type, reason: parsed.output.reason });
    link = parsed.output.caused_by;
  }
  return chain;
}

export function withoutStackTrace(text: string): string {
  return truncate(oneLine(text.replace(/(\n|\\n)(\s|\\t)*at [\w$./@<>]+(\(|$).*$/s, '')), 400);
}

/** What the server was doing, and the innermost cause, which is usually the storage's own error. */
export function describeErrors(chain: readonly ServerError[]): string {
  const [outer, inner] = [chain[0], chain.findLast(({ reason }) => reason !== '') ?? chain.at(-1)];
  if (!outer || !inner) return 'no reason given';
  const innermost = `${truncate(inner.type, 80)}: ${withoutStackTrace(inner.reason)}`;
  return inner === outer ? innermost : `${innermost} (${withoutStackTrace(outer.reason)})`;
}

/** A provider keeps some calls for its own staff, and no role that a customer can grant allows them. */
export function isForOperators(errors: readonly ServerError[]): boolean {
  return errors.some(({ reason }) => /operator privileges/i.test(reason));
}
