import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import fc from 'fast-check';
import { flipped, readTree } from '../../audit/support/files.js';

const HARMS = ['delete', 'truncate', 'flip'] as const;

/** Drawing the kind first keeps the many data parts from crowding out the few metadata files. */
const KINDS = [
  /^__/,
  /^__/,
  /^snap-/,
  /^snap-/,
  /^meta-/,
  /^meta-/,
  /^index-(?!\d+$)/,
  /^(index\.latest|snapshot_path)/,
];

export interface Damage {
  path: string;
  harm: (typeof HARMS)[number];
  /** From 0 to 999: how far into the file. */
  where: number;
}

/** Any file but the catalogue. */
export function drawDamages(root: string, seed: number, amount: number): Damage[] {
  const paths = [...readTree(root).keys()];
  const damage = fc.record({
    path: fc.oneof(...KINDS.map((kind) => fc.constantFrom(...paths.filter((path) => kind.test(basename(path)))))),
    harm: fc.constantFrom(...HARMS),
    where: fc.nat(999),
  });
  // The first is sure to break a restore, so that even a short run sees both outcomes.
  const first: Damage = { path: paths.find((path) => path.endsWith('.part1')), harm: 'delete', where: 0 };
  return [first, ...fc.sample(damage, { seed, numRuns: amount - 1, unbiased: true })];
}

/** One changed bit, anywhere in the catalogue, or its end cut off. */
export function drawCatalogueDamages(root: string, seed: number, amount: number): Damage[] {
  const path = [...readTree(root).keys()].find((candidate) => /(^|\/)index-\d+$/.test(candidate));
  const harm = fc.constantFrom(...(['flip', 'flip', 'flip', 'flip', 'flip', 'truncate'] as const));
  return fc.sample(fc.record({ path: fc.constant(path), harm, where: fc.nat(999) }), {
    seed,
    numRuns: amount,
    unbiased: true,
  });
}

export async function whileDamaged<T>(root: string, { path, harm, where }: Damage, work: () => Promise<T>): Promise<T> {
  const file = join(root, path);
  const aside = `${root}.aside`;
  const bytes = readFileSync(file);
  const position = Math.floor((bytes.length * where) / 1000);
  if (harm === 'delete') renameSync(file, aside);
  else writeFileSync(file, harm === 'truncate' ? bytes.subarray(0, position) : flipped(bytes, position));
  try {
    return await work();
  } finally {
    if (harm === 'delete') renameSync(aside, file);
    else writeFileSync(file, bytes);
  }
}
