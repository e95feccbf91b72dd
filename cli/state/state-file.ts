import { existsSync, mkdirSync, renameSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Finding } from '../../lambda/report/finding.js';
import type { StateStore, Stored } from '../../lambda/state/store.js';
import { errorMessage } from '../../lambda/util/phrases.js';
import { readLimited } from '../../lambda/util/read-file.js';
import { followLinks, writeAtomically } from '../atomic-file.js';
import { type Items, MAX_FILE_BYTES, parseState, serializeState } from './format.js';
import { withLock } from './lock.js';

const OWNER_ONLY = 0o600;

/** Several jobs and clusters may share one file, also at the same time. */
export class StateFile implements StateStore {
  readonly durable = true;
  /** What went wrong with the file. It is no news about the backups, so it never sets a status. */
  readonly findings: Finding[] = [];

  constructor(private readonly path: string) {}

  /** Creates or rebuilds the file as needed, and tells whether it can be used. */
  prepare(): Promise<boolean> {
    return this.locked(() => true).catch(() => false);
  }

  read(key: string): Promise<Stored | undefined> {
    return this.locked((items) => items.get(key));
  }

  write(key: string, value: unknown, expected?: number): Promise<boolean> {
    return this.locked((items, file) => {
      const revision = items.get(key)?.revision ?? 0;
      if (expected !== undefined && expected !== revision) return false;
      save(file, items.set(key, { revision: revision + 1, value: value ?? null }));
      return true;
    });
  }

  private async locked<Result>(action: (items: Items, file: string) => Result): Promise<Result> {
    try {
      const file = followLinks(this.path);
      if (!statSync(file, { throwIfNoEntry: false })) mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
      else if (!statSync(file).isFile()) throw new Error('it is not a plain file');
      return await withLock(file, () => action(this.load(file), file));
    } catch (error) {
      this.report(
        'state_file_unusable',
        `The state file ${this.path} was left as it is, and this run is not remembered: ${errorMessage(error)}.`,
        'Give --state-file a path of its own, in a directory that this user may write to.',
      );
      throw error;
    }
  }

  private load(file: string): Items {
    if (!existsSync(file)) return save(file, new Map());
    const items = parseState(readLimited(file, MAX_FILE_BYTES), file);
    if (items !== 'damaged') return items;
    const kept = `${file}.damaged-${Date.now()}`;
    renameSync(file, kept);
    this.report(
      'state_file_damaged',
      `The state file ${this.path} was damaged and has been rebuilt; what earlier runs learned is forgotten.`,
      `Its old content is in ${kept}, which you can delete. If this recurs, look for another program that writes there.`,
    );
    return save(file, new Map());
  }

  private report(id: string, message: string, nextStep: string): void {
    if (this.findings.some((finding) => finding.id === id)) return;
    this.findings.push({ id, severity: 'INFO', check: 'run', message, nextStep });
  }
}

function save(file: string, items: Items): Items {
  writeAtomically(file, serializeState(items), OWNER_ONLY);
  return items;
}
