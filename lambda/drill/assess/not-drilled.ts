import { onlyInOlderSnapshots } from '../../recovery-points/without-cluster.js';
import type { NotChecked } from '../../report/finding.js';
import { groupBy } from '../../util/group-by.js';
import { count, formatBytes, listNames, namesIn } from '../../util/phrases.js';
import type { Restorable } from '../facts.js';
import type { DrillSettings } from '../options.js';
import type { Copy } from '../records.js';
import { worthSampling } from './sample.js';

const NAMES_SHOWN = 10;

/** What a drill of these copies leaves unproved, and why. */
export function notDrilled(
  backup: Restorable,
  copies: readonly Copy[],
  { index: patterns, maxSize, optionName }: DrillSettings,
): NotChecked[] {
  const copied = new Set(copies.map(({ index }) => index));
  const current = backup.indices.filter(({ isCurrent }) => isCurrent);
  const withData = new Set(worthSampling(current));
  const rest = groupBy(
    current.filter(({ name }) => !copied.has(name)),
    (index) => {
      if (patterns.length > 0) return `not asked for by ${optionName('index')}`;
      if (index.bytes > maxSize)
        return `larger than the ${formatBytes(maxSize)} that ${optionName('maxSize')} allows a sample`;
      return withData.has(index)
        ? 'not in this sample; later drills take them in turn'
        : 'empty, mounted or of unknown size';
    },
  );
  const notes: [reason: string, names: readonly string[]][] = [
    ...[...rest].map(([reason, indices]): [string, string[]] => [reason, namesIn(indices)]),
    ['their snapshot did not tell their sizes', backup.unsized],
    [onlyInOlderSnapshots(optionName), backup.older],
    ['a drill reads only so many', backup.unreadSnapshots > 0 ? [count(backup.unreadSnapshots, 'older snapshot')] : []],
    [
      "their backing indices are restored as plain ones, so the data streams' definitions in the global state are not proved; the audit checks that file",
      copies.flatMap(({ dataStream }) => dataStream ?? []),
    ],
  ];
  return notes.flatMap(([reason, names]) =>
    names.length > 0 ? { check: 'restore', subject: listNames(names, NAMES_SHOWN), reason } : [],
  );
}
