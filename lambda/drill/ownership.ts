import * as v from 'valibot';
import { COPY_PREFIX, type PrefixedIndex } from '../cluster/restore/copies.js';
import { type Holder, holderShape } from '../util/holder.js';

/** One drill's claim on its copies. It is written on each of them, so that cleaning up needs no other memory. */
export const leaseShape = v.object({
  /** Twelve random hex digits. */
  run: v.string(),
  /** From then on, any drill may delete the copies. */
  expiresAt: v.number(),
  /** Absent where a later process may resume the drill. */
  holder: v.optional(holderShape),
});
export type Lease = v.InferOutput<typeof leaseShape>;

const MARK = new RegExp(`^v1:(${COPY_PREFIX}([0-9a-f]{12})-\\d+):(\\d+)(?::([0-9a-f]+):([1-9]\\d*))?$`);

export function prefixOfRun(run: string): string {
  return `${COPY_PREFIX}${run}-`;
}

/** Holds the copy's own name, because a clone or a restore of the copy inherits its settings. */
export function markFor(copy: string, { expiresAt, holder }: Lease): string {
  return ['v1', copy, expiresAt, ...(holder ? [holder.machine, holder.pid] : [])].join(':');
}

/** The proof that a drill made this index. A name alone proves nothing. */
export function leaseOn({ name, mark = '' }: PrefixedIndex): Lease | undefined {
  const [, markedName, run, expiresAt, machine, pid] = MARK.exec(mark) ?? [];
  if (markedName !== name || run === undefined) return undefined;
  return { run, expiresAt: Number(expiresAt), ...(machine && { holder: { machine, pid: Number(pid) } }) };
}

interface Knowledge {
  readonly now: number;
  /** Runs that the caller knows to be over. */
  readonly endedRuns: readonly string[];
  hasDied(holder: Holder): boolean;
}

/** The indices that a drill made and that no drill still uses. */
export function disposableCopies(indices: readonly PrefixedIndex[], { now, endedRuns, hasDied }: Knowledge): string[] {
  const isOver = ({ run, expiresAt, holder }: Lease): boolean =>
    endedRuns.includes(run) || expiresAt <= now || (holder !== undefined && hasDied(holder));
  return indices.flatMap((index) => {
    const lease = leaseOn(index);
    return lease && isOver(lease) ? [index.name] : [];
  });
}
