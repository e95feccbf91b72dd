import { posix } from 'node:path';
import type { Repository } from '../../cluster/repositories.js';
import type { Finding } from '../../report/finding.js';
import { formatBytes, listNames, namesIn } from '../../util/phrases.js';
import { didYouMean } from '../../util/suggest.js';
import { sum, totalBytes } from '../../util/sum.js';
import { drillFinding } from '../finding-ids.js';
import type { DrillSettings } from '../options.js';
import type { Copy } from '../records.js';

export function judgeRegistration(
  repositories: readonly Repository[],
  { repo, allowWritableRepo, optionName }: DrillSettings,
  roots: readonly string[],
): Finding[] {
  const named = repositories.find(({ name }) => name === repo);
  if (!named) {
    const message = `The target has no repository ${repo}.${didYouMean(repo, namesIn(repositories))}`;
    const nextStep = `Register it there with the source's settings and "readonly": true: PUT /_snapshot/${encodeURIComponent(repo)}`;
    return [drillFinding('target_lacks_repository', { subject: repo, message, nextStep })];
  }
  // A second, read-only name for the source's own repository does not make the source a scratch cluster.
  const writers = repositories
    .filter((other) => !other.readOnly && (mayBeSameStorage(other, named) || isSameFolder(other, named, roots)))
    .map(({ name }) => name);
  if (writers.length === 0 || allowWritableRepo) return [];
  return [
    drillFinding('target_can_write', {
      subject: repo,
      message: `The target can write to ${repo}${named.readOnly ? ` under the name ${listNames(writers)}` : ''}, so it is taken for the source cluster. Nothing was restored.`,
      nextStep: `On a scratch cluster, register it with "readonly": true, since two writers corrupt a repository. To restore into this cluster on purpose, give ${optionName('allowWritableRepo')}.`,
    }),
  ];
}

/** The client is ignored, because a read-only twin often has one of its own. */
function mayBeSameStorage(a: Repository, b: Repository): boolean {
  return (['name', 'uuid', 'locationOnAnyClient'] as const).some((key) => a[key] !== undefined && a[key] === b[key]);
}

/** Where the target does not tell its `roots`, a relative folder may be any that ends like it. */
function isSameFolder(a: Repository, b: Repository, roots: readonly string[]): boolean {
  if (a.folder === undefined || b.folder === undefined) return false;
  const [first, second] = [a.folder, b.folder];
  if (roots.length > 0)
    return roots.some((root) => posix.resolve('/', root, first) === posix.resolve('/', root, second));
  const endsLike = (whole: string, part: string): boolean =>
    !posix.isAbsolute(part) && posix.resolve('/', whole).endsWith(posix.resolve('/', part));
  return endsLike(first, second) || endsLike(second, first);
}

/** `rooms`: the bytes that each data node can still take. */
export function judgeRoom(
  copies: readonly Copy[],
  rooms: readonly number[],
  { repo, optionName }: DrillSettings,
): Finding[] {
  const lacks = (message: string): Finding[] => [
    drillFinding('target_lacks_space', {
      subject: repo,
      message: `${message} Nothing was restored.`,
      nextStep: `Give the target more disk, or restore less (${optionName('maxSize')}, ${optionName('index')}). See GET /_cat/allocation?v`,
    }),
  ];
  const [needed, room] = [totalBytes(copies), sum(rooms)];
  if (needed > room) {
    return lacks(`The drill needs ${formatBytes(needed)}, and the target has ${formatBytes(room)} to spare.`);
  }
  const roomiest = Math.max(...rooms);
  const bulky = copies.find(({ bytes, shards }) => bytes / shards > roomiest);
  if (!bulky) return [];
  return lacks(
    `A shard of ${bulky.index} takes ${formatBytes(bulky.bytes / bulky.shards)}, and no node of the target has more than ${formatBytes(roomiest)} to spare.`,
  );
}
