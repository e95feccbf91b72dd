import { accessSync, constants, copyFileSync, existsSync, lchownSync, mkdirSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Finding } from '../../lambda/report/finding.js';
import type { StateStore, Stored } from '../../lambda/state/store.js';
import { codeOf } from '../../lambda/util/error-code.js';
import { errorMessage } from '../../lambda/util/phrases.js';
import { readLimited } from '../../lambda/util/read-file.js';
import { followLinks, writeAtomically } from '../atomic-file.js';
import { type Items, MAX_FILE_BYTES, parseState, serializeState } from './format.js';
import { LOCK_PATIENCE, withLock } from './lock.js';

const OWNER_ONLY = 0o600;

/** Several jobs and clusters may share one file, also at the same time. */
export class StateFile implements StateStore {
  readonly durable = true;
  readonly timeLimit = 2 * LOCK_PATIENCE;
  /** What went wrong with the file. */
  readonly findings: Finding[] = [];
  /** Parsing a large file takes seconds, so it is not done again while the bytes stay the same. */
  private known: { readonly bytes: Buffer; readonly items: Items | 'damaged' } | undefined;

  constructor(private readonly path: string) {}

  /** Creates or rebuilds the file as needed, and tells whether it can be used. */
  prepare(): Promise<boolean> {
    return this.read('').then(
      () => true,
      () => false,
    );
  }

  /** A file is only ever replaced whole, so reading a sound one takes no lock. */
  read(key: string): Promise<Stored | undefined> {
    return this.withFile(async (file) => {
      const items = this.load(file);
      return (items instanceof Map ? items : await withLock(file, () => this.loadOrRebuild(file))).get(key);
    });
  }

  write(key: string, value: unknown, expected?: number): Promise<boolean> {
    return this.withFile((file) =>
      withLock(file, (confirm) => {
        const items = this.loadOrRebuild(file);
        const revision = items.get(key)?.revision ?? 0;
        if (expected !== undefined && expected !== revision) return false;
        const copy: unknown = JSON.parse(JSON.stringify(value ?? null));
        const changed = new Map(items).set(key, { revision: revision + 1, value: copy });
        const text = serializeState(changed);
        confirm();
        writeAtomically(file, text, OWNER_ONLY);
        this.known = { bytes: Buffer.from(text), items: changed };
        return true;
      }),
    );
  }

  private async withFile<Value>(action: (file: string) => Promise<Value>): Promise<Value> {
    try {
      const file = followLinks(this.path);
      if (!statSync(file, { throwIfNoEntry: false })) makeFolder(dirname(file));
      else if (!statSync(file).isFile()) throw new Error('it is not a plain file');
      return await action(file);
    } catch (error) {
      const isAnothers = isOutOfReach(this.path);
      this.report('state_file_unusable', {
        // It may hold open alarms and history that this user's runs would go without for ever.
        severity: isAnothers ? 'WARNING' : 'INFO',
        message: `The state file ${this.path} was left as it is, and this run is not remembered: ${errorMessage(error)}.`,
        nextStep: isAnothers
          ? 'If a run under sudo took the file or its folder, give it back to this user with chown. If not, give --state-file a path of its own.'
          : 'Give --state-file a path of its own, in a directory that this user may write to.',
      });
      throw error;
    }
  }

  private load(file: string): Items | 'absent' | 'damaged' {
    if (!existsSync(file)) return 'absent';
    const bytes = readLimited(file, MAX_FILE_BYTES);
    if (!this.known?.bytes.equals(bytes)) this.known = { bytes, items: parseState(bytes, file) };
    return this.known.items;
  }

  private loadOrRebuild(file: string): Items {
    const items = this.load(file);
    if (items instanceof Map) return items;
    const kept = `${file}.damaged-${Date.now()}`;
    if (items === 'damaged') {
      // A copy, so that the file stays in place and the new one gets its owner.
      copyFileSync(file, kept, constants.COPYFILE_EXCL);
      this.report('state_file_damaged', {
        severity: 'INFO',
        message: `The state file ${this.path} was damaged and has been rebuilt; what earlier runs learned is forgotten.`,
        nextStep: `Its old content is in ${kept}, which you can delete. If this recurs, look for another program that writes there.`,
      });
    }
    writeAtomically(file, serializeState(new Map()), OWNER_ONLY);
    return new Map();
  }

  private report(id: string, rest: Omit<Finding, 'id' | 'check'>): void {
    if (!this.findings.some((finding) => finding.id === id)) this.findings.push({ id, check: 'run', ...rest });
  }
}

/** Under sudo, a new folder goes to the owner of the one above it, as a new file does. */
function makeFolder(folder: string): void {
  if (existsSync(folder)) return;
  makeFolder(dirname(folder));
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const { uid, gid } = statSync(dirname(folder));
  if (process.getuid?.() === 0 && uid !== 0) lchownSync(folder, uid, gid);
}

/** As opposed to one that is absent, or that can be read and not written. */
function isOutOfReach(path: string): boolean {
  try {
    accessSync(path, constants.R_OK);
    return false;
  } catch (error) {
    return codeOf(error) === 'EACCES';
  }
}
