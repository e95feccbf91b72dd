import { flagOf } from '../lambda/settings/declaration.js';
import { namesIn } from '../lambda/util/phrases.js';
import { didYouMean } from '../lambda/util/suggest.js';
import type { Command } from './command.js';
import { COMMANDS } from './command-list.js';
import { optionsOf } from './output-options.js';
import type { Token } from './tokens.js';

/** What is wrong with the first wrong argument. It never repeats a word that could be a credential. */
export function firstMistake(tokens: readonly Token[], command: Command): string | undefined {
  for (const { position, flag, key, value } of tokens) {
    if (key === undefined) return flag === undefined ? strayWord(value ?? '', position) : unknownFlag(flag, command);
    if (value === undefined) return `${flag} needs a value`;
    if (dropsAName(key, tokens, command)) return `${flagOf(key)} takes one name, and was given several`;
  }
  return undefined;
}

/** Elsewhere the last value wins, but here a policy that the user meant to watch would silently go unwatched. */
function dropsAName(key: string, tokens: readonly Token[], command: Command): boolean {
  const option = command.options[key];
  const values = new Set(tokens.filter((token) => token.key === key && token.value).map(({ value }) => value));
  return option?.type.placeholder === 'NAME' && !option.repeatable && values.size > 1;
}

/** It may be the second half of `--user name password`. */
function strayWord(word: string, position: number): string {
  const names = namesIn(COMMANDS);
  if (names.includes(word)) return `the command "${word}" must be the first argument`;
  if (position > 1 && /^(true|false)$/.test(word)) return `a switch takes its value after =, as in --strict=${word}`;
  if (position > 1) return `argument ${position} belongs to no option; put quotes around a value that has spaces`;
  const hint = word.includes('://') ? ' To name a cluster, put --host before it.' : didYouMean(word, names);
  return `the first argument is neither an option nor a command (${names.join(', ')}).${hint}`;
}

/** What curl and other tools call our options. */
const OTHER_NAMES: Readonly<Record<string, readonly string[]>> = {
  '--url': ['--host', '--target'],
  '--host': ['--target'],
  '--repository': ['--repo'],
  '--policy': ['--slm-policy'],
  '--username': ['--user'],
  '--password': ['--user'],
  '--json': ['--format'],
  '-u': ['--user'],
  '-k': ['--insecure'],
};

function unknownFlag(flag: string, command: Command): string {
  const ours = OTHER_NAMES[flag]?.find((name) => flagsOf(command).includes(name));
  if (ours) return `unknown option ${flag}. Did you mean ${ours}?`;
  const owners = COMMANDS.filter((other) => flagsOf(other).includes(flag)).map(({ name }) => name);
  if (owners.length > 0) return `${flag} is an option of ${owners.join(', ')}, not of ${command.name}`;
  const known = [...flagsOf(command), '--help', '--version'];
  const name = known.includes(`-${flag}`) ? flag : withoutValue(flag, command);
  const completion = known.find((candidate) => candidate.startsWith(name));
  const hint = name.length > 2 ? didYouMean(completion ?? name, known) : '';
  return `unknown option ${name}${name === flag ? '' : '…'}.${hint}`;
}

/** Cuts off what may be a credential typed without a space, as in `-uname:password` or `--api-keyVnVhQ2Z`. */
function withoutValue(flag: string, command: Command): string {
  if (!flag.startsWith('--')) return flag.slice(0, 2);
  const sensitive = Object.entries(optionsOf(command)).flatMap(([key, option]) => (option.sensitive ? key : []));
  const rest = /^--[a-z][a-zA-Z_-]{0,30}(?=$|[\s:])/.exec(flag)?.[0] ?? '--';
  return sensitive.map(flagOf).find((known) => flag.startsWith(known)) ?? rest;
}

function flagsOf(command: Command): string[] {
  return Object.keys(optionsOf(command)).map(flagOf);
}
