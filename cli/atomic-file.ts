import {
  appendFileSync,
  closeSync,
  fchmodSync,
  fchownSync,
  fsyncSync,
  openSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';

/** A reader sees the old content or the new, never a part. Without `mode`, an existing file keeps its own. */
export function writeAtomically(path: string, content: string, mode?: number): void {
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing && (!existing.isFile() || /^\/dev\/(stderr|fd\/)/.test(path))) {
    // Renaming would replace /dev/null, a named pipe, or the log that a descriptor was redirected to.
    appendFileSync(path, content);
    return;
  }
  const target = followLinks(path);
  // node_exporter reads every *.prom, so the draft has another ending.
  const draft = join(dirname(target), `.${basename(target)}.${Math.random().toString(36).slice(2)}.tmp`);
  const wantedMode = mode ?? (existing && existing.mode & 0o777);
  const file = openSync(draft, 'wx', wantedMode);
  try {
    writeFileSync(file, content);
    fsyncSync(file);
    if (wantedMode !== undefined) fchmodSync(file, wantedMode);
    if (process.getuid?.() === 0) giveBack(file, existing ?? statSync(dirname(target)));
    renameSync(draft, target);
  } catch (error) {
    rmSync(draft, { force: true });
    throw error;
  } finally {
    closeSync(file);
  }
}

/** One run under sudo must not take a file from the service that uses it. A new file goes to its folder's owner. */
function giveBack(file: number, { uid, gid }: Stats): void {
  try {
    fchownSync(file, uid, gid);
  } catch {
    // Some shares and containers let nobody change an owner.
  }
}

/** Where a write to `path` would land, even if nothing is there yet. */
export function followLinks(path: string): string {
  if (statSync(path, { throwIfNoEntry: false })) return realpathSync(path);
  try {
    return followLinks(resolve(realpathSync(dirname(path)), readlinkSync(path)));
  } catch {
    return resolve(path);
  }
}
