import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, it } from 'vitest';

/** From the top down. A folder may import from those below it, and not from another on its own line. */
const LAYERS = [
  ['cli', 'infra'],
  ['lambda/handler.ts', 'lambda/plan'],
  ['lambda/check', 'lambda/audit', 'lambda/drill', 'lambda/analyze', 'lambda/notifier'],
  ...['recovery-points', 'runtime', 'notify', 'cluster', 'aws', 'report', 'schedule', 'settings', 'state', 'util'].map(
    (name) => [`lambda/${name}`],
  ),
];
const CHECK_LAYERS = [['lambda/check/gather', 'lambda/check/rules'], ['lambda/check/assess']];

const imports = new Map(
  ['cli', 'infra', 'lambda']
    .flatMap((root) => readdirSync(root, { recursive: true }).map((path) => `${root}/${path}`))
    .filter((file) => file.endsWith('.ts'))
    .map((file) => {
      const paths = readFileSync(file, 'utf8').match(/(?<=(from |import\()')\.[^']*(?=\.js')/g) ?? [];
      return [file, paths.map((path) => posix.join(posix.dirname(file), `${path}.ts`))];
    }),
);

function importsAgainst(layers: string[][]): string[] {
  const folderOf = (file: string) => layers.flat().find((folder) => `${file}/`.startsWith(`${folder}/`));
  const depthOf = (file: string) => layers.findIndex((layer) => layer.includes(folderOf(file)));
  return [...imports].flatMap(([file, targets]) =>
    targets
      .filter((target) => folderOf(target) && folderOf(target) !== folderOf(file) && depthOf(target) <= depthOf(file))
      .map((target) => `${file} imports ${target}`),
  );
}

it('imports run down the layers, types included', () => {
  expect([...imports.keys()].filter((file) => !LAYERS.flat().some((folder) => file.startsWith(folder)))).toEqual([]);
  expect([...importsAgainst(LAYERS), ...importsAgainst(CHECK_LAYERS)]).toEqual([]);
});

it('no file imports itself through others', () => {
  const isInCircle = (file: string) => {
    const reached = new Set(imports.get(file));
    for (const other of reached) for (const next of imports.get(other)) reached.add(next);
    return reached.has(file);
  };
  expect([...imports.keys()].filter(isInCircle)).toEqual([]);
});
