import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import * as v from 'valibot';
import { MINUTE, SECOND } from '../../lambda/util/duration.js';
import { codeOf } from '../../lambda/util/error-code.js';
import { hasDied, holderShape, thisProcess } from '../../lambda/util/holder.js';
import { parseJson } from '../../lambda/util/json.js';

/** Twice what the largest file takes on a slow machine. */
export const LOCK_PATIENCE = 30 * SECOND;
/** For a holder whose death cannot be seen, such as one in another container. */
const ABANDONED_AFTER = 2 * MINUTE;

/**
 * Keeps overlapping runs from losing each other's changes. The lock is a file beside the other, and names its holder.
 * `action` must call `confirm` just before its change, in case this run was frozen for so long that it lost the lock.
 */
export async function withLock<Value>(path: string, action: (confirm: () => void) => Value): Promise<Value> {
  const lock = `${path}.lock`;
  const claim = JSON.stringify(thisProcess());
  const giveUpAt = Date.now() + LOCK_PATIENCE;
  while (!acquire(lock, claim)) {
    if (Date.now() > giveUpAt) throw new Error(`another run keeps holding ${lock}`);
    await sleep(5 + Math.random() * 20);
  }
  try {
    return action(() => {
      if (claimOn(lock) !== claim) throw new Error(`another run took over ${lock}`);
    });
  } finally {
    if (claimOn(lock) === claim) rmSync(lock, { force: true });
  }
}

function acquire(lock: string, claim: string): boolean {
  // Release 0.1 made a folder.
  if (isAbandoned(lock)) rmSync(lock, { force: true, recursive: true });
  try {
    writeFileSync(lock, claim, { flag: 'wx' });
    return true;
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return false;
    throw error;
  }
}

function isAbandoned(lock: string): boolean {
  const since = statSync(lock, { throwIfNoEntry: false })?.mtimeMs;
  if (since === undefined) return false;
  if (Math.abs(Date.now() - since) > ABANDONED_AFTER) return true;
  const claim = claimOn(lock);
  const holder = parseJson(claim);
  // One that has ended may have released the lock first, and another may hold it by now.
  return v.is(holderShape, holder) && hasDied(holder) && claimOn(lock) === claim;
}

function claimOn(lock: string): string {
  try {
    return readFileSync(lock, 'utf8');
  } catch {
    return '';
  }
}
