import { type Option, variableOf, variablesOf } from '../lambda/settings/declaration.js';
import { fromEnvironment, type Source } from '../lambda/settings/resolve.js';
import type { Command } from './command.js';
import { COMMANDS } from './command-list.js';
import { optionsOf } from './output-options.js';

export const ALL_VARIABLES = COMMANDS.flatMap((command) => variablesOf(optionsOf(command)));

/** Several jobs read ES_MUTE. Each passes over the findings of the others, and still refuses one that no job has. */
export function environmentFor({ options: { mute } }: Command): Source {
  const source = fromEnvironment(process.env);
  if (!mute) return source;
  const sharers = COMMANDS.flatMap(({ options }) => options.mute ?? []).filter(
    (other) => variableOf('mute', other) === variableOf('mute', mute),
  );
  const isAnothers = (item: string): boolean => !accepts(mute, item) && sharers.some((other) => accepts(other, item));
  const own = String(source.read('mute', mute))
    .split(',')
    .filter((item) => !isAnothers(item));
  return { ...source, read: (key, option) => (option === mute ? own : source.read(key, option)) };
}

function accepts({ type }: Option, text: string): boolean {
  try {
    type.parse(text);
    return true;
  } catch {
    return false;
  }
}
