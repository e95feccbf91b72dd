import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, it } from 'vitest';

/** From the top down. A folder may import from those below it, and not from another on its own line. */
const LAYERS = [
  ['cli', 'infra'],
  ['lambda/handler.ts'],
  ['lambda/check', 'lambda/audit', 'lambda/drill', 'lambda/plan', 'lambda/analyze', 'lambda/notifier'],
  ['lambda/repository'],
  ...['recovery-points', 'runtime', 'notify', 'cluster', 'aws', 'report', 'schedule', 'settings', 'state', 'util'].map(
    (name) => [`lambda/${name}`],
  ),
];
const CHECK_LAYERS = [['lambda/check/gather', 'lambda/check/rules'], ['lambda/check/assess']];
const DRILL_LAYERS = ['restore', 'gather', 'assess', 'rules'].map((name) => [`lambda/drill/${name}`]);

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
  expect([LAYERS, CHECK_LAYERS, DRILL_LAYERS].flatMap(importsAgainst)).toEqual([]);
});

it('no file imports itself through others', () => {
  const isInCircle = (file: string) => {
    const reached = new Set(imports.get(file));
    for (const other of reached) for (const next of imports.get(other)) reached.add(next);
    return reached.has(file);
  };
  expect([...imports.keys()].filter(isInCircle)).toEqual([]);
});

const linesOf = (file: string) => readFileSync(file, 'utf8').split('\n');

it('no type name has two meanings', () => {
  const names = [...imports.keys()]
    .flatMap(linesOf)
    .flatMap((line) => /^(?:export )?(?:type|interface|class) (\w+)/.exec(line)?.[1] ?? []);
  expect(names.filter((name, position) => names.indexOf(name) < position)).toEqual([]);
});

it('what a deployed function can say names no flag of ours, and asks for the name instead', () => {
  const onlyInAShell = /^(cli|infra)|\/(plan|analyze)\/|options\.ts|terminal\.ts|new-target\.ts/;
  const isNoAdvice = /^\s*(\/\/|\/?\*)|aws s3api|setFlagsFromString/;
  const withFlags = [...imports.keys()]
    .filter((file) => !onlyInAShell.test(file))
    .flatMap(linesOf)
    .filter((line) => /['"` (]--[a-z]/.test(line) && !isNoAdvice.test(line));
  expect(withFlags).toEqual([]);
});
