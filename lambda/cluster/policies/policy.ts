import type { ScheduleText } from '../../schedule/schedule.js';
import { DAY, HOUR, MINUTE, SECOND } from '../../util/duration.js';
import type { Failure } from '../connection/connection.js';

/** An SLM policy or an OpenSearch Snapshot Management policy, in common terms. Times are epoch milliseconds. */
export interface Policy {
  readonly name: string;
  readonly repository: string;
  readonly enabled: boolean;
  readonly editedAt: number;
  /** Absent for a policy that only deletes. */
  readonly schedule?: ScheduleText;
  /** The server says that it will never run again. */
  readonly neverFires?: boolean;
  /** When OpenSearch means to run it; far in the past while its scheduler is stalled. */
  readonly triggerAt?: number;
  /** Its index patterns; empty for all indices. */
  readonly indices: readonly string[];
  readonly includesGlobalState: boolean;
  /** Absent where feature states follow the global state. */
  readonly featureStates?: readonly string[];
  readonly naming: Naming;
  /** The snapshot that it recorded as its latest success. The repository outranks this. */
  readonly recordedSuccess?: string;
  readonly lastFailure?: {
    readonly at: number;
    readonly snapshot?: string;
    readonly reason: string;
    /** A new master wrote it when a later run ended, about an earlier run that it had lost track of. */
    readonly isAboutEarlierRun?: boolean;
  };
  readonly retention?: Retention;
  /** Requests for an operator to paste. */
  readonly requests: { readonly inspect: string; readonly runNow?: string; readonly enable?: string };
}

/** The fixed text in the names of a policy's snapshots. */
export interface Naming {
  readonly prefix: string;
  readonly afterDate: string;
  /** An SLM policy's template can be edited, so its older snapshots may have other names. */
  readonly mayHaveChanged?: true;
}

export interface Retention {
  readonly expireAfterMs?: number;
  readonly minCount?: number;
  readonly maxCount?: number;
  readonly schedule?: ScheduleText;
}

export interface Policies {
  readonly engine: 'slm' | 'sm' | 'none';
  readonly policies: readonly Policy[];
  /** SLM's operation mode. */
  readonly mode?: string;
  /** SLM's mode or OpenSearch's latest runs could not be read. The policies themselves were. */
  readonly stateFailure?: Failure;
}

const UNITS: Readonly<Record<string, number>> = { d: DAY, h: HOUR, m: MINUTE, s: SECOND, ms: 1 };

export function retentionOf(given: {
  readonly expireAfter?: string | null;
  readonly minCount?: number | null;
  readonly maxCount?: number | null;
  readonly schedule?: ScheduleText;
}): Retention | undefined {
  if (!given.expireAfter && !given.maxCount) return undefined;
  const [, amount, unit = ''] = /^(\d+)\s*([a-z]+)$/.exec(given.expireAfter?.trim().toLowerCase() ?? '') ?? [];
  const expireAfterMs = Number(amount) * (UNITS[unit] ?? Number.NaN);
  return {
    expireAfterMs: Number.isNaN(expireAfterMs) ? undefined : expireAfterMs,
    minCount: given.minCount ?? undefined,
    maxCount: given.maxCount ?? undefined,
    schedule: given.schedule,
  };
}

export function patternsOf(given: string | readonly string[] | null | undefined): string[] {
  return [given ?? []]
    .flat()
    .flatMap((patterns) => patterns.split(','))
    .map((pattern) => pattern.trim())
    .filter((pattern) => pattern !== '');
}

export function isNamedLike({ prefix, afterDate }: Naming, snapshot: string): boolean {
  return snapshot.startsWith(prefix) && snapshot.includes(afterDate);
}

/** Both plugins end a name with a random id: SLM with 22 characters, Snapshot Management with 8. */
export function isNamedByPlugin(policies: readonly Pick<Policy, 'naming'>[], snapshot: string): boolean {
  return policies.some(({ naming }) => isNamedLike(naming, snapshot)) && /-([\w-]{22}|[a-z\d]{8})$/.test(snapshot);
}
