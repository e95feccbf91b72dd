import { flagOf } from '../lambda/settings/declaration.js';
import { unquote } from '../lambda/util/unquote.js';
import type { Command } from './command.js';
import { optionsOf } from './output-options.js';

/** One option with its value, or one word that has no flag. `key` is absent if the command has no place for it. */
export interface Token {
  /** Counted from 1. */
  readonly position: number;
  readonly flag?: string;
  readonly key?: string;
  readonly value?: string;
}

/** The letters that the monitoring-plugins guidelines reserve. */
export const SHORT_FLAGS: Readonly<Record<string, string>> = {
  '-h': '--help',
  '-V': '--version',
  '-v': '--verbose',
  '-H': '--host',
  '-t': '--timeout',
  '-w': '--warn-age',
  '-c': '--crit-age',
};

// Not util.parseArgs: it takes the flag after "--repo $UNSET" for the value, or else throws and quotes its input.
export function tokenize(words: readonly string[], start: number, command: Command): Token[] {
  const options = optionsOf(command);
  const tokens: Token[] = [];
  let flagsEnded = false;
  for (let index = start; index < words.length; index++) {
    const word = words[index] ?? '';
    const position = index + 1;
    if (word === '--' && !flagsEnded) {
      flagsEnded = true;
    } else if (flagsEnded || !/^-./.test(word)) {
      const isTaken = tokens.some(({ key }) => key === command.positional);
      tokens.push({ position, key: isTaken ? undefined : command.positional, value: unquote(word) });
    } else {
      const { flag, attached } = split(word);
      const key = Object.keys(options).find((candidate) => flagOf(candidate) === flag);
      const isSwitch = key === undefined || options[key]?.type.placeholder === undefined;
      const value = attached ?? (isSwitch ? 'true' : isValue(words[index + 1]) ? words[++index] : undefined);
      tokens.push({ position, flag, key, value: value && unquote(value, options[key ?? '']?.repeatable) });
    }
  }
  return tokens;
}

/** `--warn-age=25` and `-w25` carry their value with them. */
function split(word: string): { flag: string; attached?: string } {
  const [, typed = '', attached] = /^(-[twc])(\d.*)$/.exec(word) ?? /^([^=]*)(?:=(.*))?$/s.exec(word) ?? [];
  return { flag: SHORT_FLAGS[typed] ?? typed, attached };
}

function isValue(word: string | undefined): boolean {
  return word !== undefined && !word.startsWith('--') && !Object.hasOwn(SHORT_FLAGS, word);
}
