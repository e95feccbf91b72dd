import { mkdirSync, rmdirSync, statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { SECOND } from '../../lambda/util/duration.js';

/** A lock is held for one read and one write, so one this old was left by a run that was killed. */
const ABANDONED_AFTER = 5 * SECOND;
const PATIENCE = 2 * ABANDONED_AFTER;

/** Keeps overlapping runs from losing each other's changes. The lock is an empty directory beside the file. */
export async function withLock<Result>(path: string, action: () => Result): Promise<Result> {
  const lock = `${path}.lock`;
  const giveUpAt = Date.now() + PATIENCE;
  while (!acquire(lock)) {
    if (Date.now() > giveUpAt) throw new Error(`other runs keep holding ${lock}`);
    await sleep(5 + Math.random() * 20);
  }
  try {
    return action();
  } finally {
    tolerating('ENOENT', () => rmdirSync(lock));
  }
}

function acquire(lock: string): boolean {
  const held = statSync(lock, { throwIfNoEntry: false });
  if (held && Math.abs(Date.now() - held.mtimeMs) > ABANDONED_AFTER) tolerating('ENOENT', () => rmdirSync(lock));
  return tolerating('EEXIST', () => mkdirSync(lock));
}

/** Tells whether the action worked; any error but the expected one is thrown. */
function tolerating(code: string, action: () => void): boolean {
  try {
    action();
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === code) return false;
    throw error;
  }
}
