import { flagOf } from '../lambda/settings/declaration.js';
import type { Source } from '../lambda/settings/resolve.js';
import type { Command } from './command.js';
import { COMMANDS, DEFAULT_COMMAND } from './command-list.js';
import { firstMistake } from './mistakes.js';
import { type Token, tokenize } from './tokens.js';

export interface CommandLine {
  readonly command: Command;
  readonly wants: 'run' | 'help' | 'version';
  readonly flags: Source;
  /** The first wrong argument. The rest are still read, so that it can be reported in the format asked for. */
  readonly mistake?: string;
}

export function parseArguments(argv: readonly string[]): CommandLine {
  const words = argv[0] === 'help' ? [...argv.slice(1), '--help'] : argv;
  const named = COMMANDS.find(({ name }) => name === words[0]);
  const command = named ?? DEFAULT_COMMAND;
  const tokens = tokenize(words, named ? 1 : 0, command);
  const flags = sourceOf(tokens);
  if (tokens.some(({ flag }) => flag === '--help')) return { command, flags, wants: 'help' };
  if (tokens.some(({ flag }) => flag === '--version')) return { command, flags, wants: 'version' };
  return { command, flags, wants: 'run', mistake: firstMistake(tokens, command) };
}

function sourceOf(tokens: readonly Token[]): Source {
  return {
    nameOf: flagOf,
    read(key, option) {
      const values = tokens.filter((token) => token.key === key && token.value).map(({ value }) => value);
      return option.repeatable ? values : values.at(-1);
    },
  };
}
