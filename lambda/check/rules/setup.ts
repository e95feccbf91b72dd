import type { Repository } from '../../cluster/repositories.js';
import type { Finding } from '../../report/finding.js';
import { listNames, namesIn } from '../../util/phrases.js';
import type { CheckInput } from '../assess/input.js';
import { finding } from '../finding-ids.js';
import { notChecked, type Result } from './result.js';

/** Objects in these must be thawed before they can be read. S3's `glacier_ir` need not be. */
const ARCHIVE_CLASSES = ['glacier', 'deep_archive', 'archive'];

/** Is a repository registered in a way that will corrupt it, or that rules a restore out? */
export function checkSetup({ facts: { registered }, repositories }: CheckInput): Result[] {
  if (!registered.ok || repositories.length === 0) return [notChecked('setup', 'no repository to judge')];
  const writable = repositories.map(({ repository }) => repository).filter(({ readOnly }) => !readOnly);
  return writable.flatMap((repository, position) => {
    const isFirstThere = writable.findIndex((other) => isSameStorage(other, repository)) === position;
    return [...(isFirstThere ? checkLocation(repository, registered.value) : []), ...checkStorageClass(repository)];
  });
}

function isSameStorage(a: Repository, b: Repository): boolean {
  return a.location !== undefined && a.location === b.location;
}

function checkLocation(repository: Repository, registered: readonly Repository[]): Finding[] {
  const { name } = repository;
  const writers = registered.filter((other) => !other.readOnly && isSameStorage(other, repository));
  if (writers.length < 2) return [];
  const message = `Repositories ${listNames(namesIn(writers))} write to the same location, which can corrupt it.`;
  return [
    finding('shared_location', {
      subject: name,
      message,
      nextStep: 'Keep one. Remove the others, or register them with "readonly": true.',
    }),
  ];
}

function checkStorageClass({ name, storageClass = '' }: Repository): Finding[] {
  if (!ARCHIVE_CLASSES.includes(storageClass.toLowerCase())) return [];
  const message = `Repository ${name} writes to the archive storage class ${storageClass}, which a restore cannot read directly.`;
  return [
    finding('archive_storage_class', {
      subject: name,
      message,
      nextStep: 'Register it with a class that is read at once, such as standard, and bring its objects back.',
    }),
  ];
}
