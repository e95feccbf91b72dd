import { channelOptions } from '../lambda/notify/options.js';
import { wrap } from '../lambda/report/wrap.js';
import { flagOf, type Option, type OptionTable, variableOf } from '../lambda/settings/declaration.js';
import type { Command } from './command.js';
import { COMMANDS, DEFAULT_COMMAND } from './command-list.js';
import { outputOptions } from './output-options.js';
import { SHORT_FLAGS } from './tokens.js';

const WIDTH = 80;
const TERM_WIDTH = 26;
const VARIABLES_NOTE =
  'Each option is also an environment variable: --some-flag is ES_SOME_FLAG, unless another is named above. ' +
  'The flag wins. Give credentials as variables, since other users can see a flag.';

export function helpText(command: Command): string {
  const isJob = command.output === 'report';
  const others = COMMANDS.map(({ name, summary }) => entry(name, summary, 10));
  const sections = [
    [`Usage: ${usageOf(command)}`],
    wrap(command.summary, WIDTH),
    ['Examples:', ...command.examples.map((example) => `  ${example}`)],
    command === DEFAULT_COMMAND ? ['Commands (each has its own --help):', ...others] : [],
    ['Options:', ...optionEntries(command.options)],
    command.notifies ? ['Notifications:', ...optionEntries(channelOptions)] : [],
    [
      'Output:',
      ...optionEntries(isJob ? outputOptions : {}),
      entry('-h, --help', 'Show this help.'),
      entry('-V, --version', 'Show the version.'),
    ],
    wrap(VARIABLES_NOTE, WIDTH),
    isJob ? ['Exit code: 0 OK, 1 WARNING, 2 CRITICAL, 3 UNKNOWN (also for a wrong argument).'] : [],
  ];
  return `${sections.flatMap((lines) => (lines.length > 0 ? [lines.join('\n')] : [])).join('\n\n')}\n`;
}

export function usageOf(command: Command): string {
  const name = command === DEFAULT_COMMAND ? `[${command.name}]` : command.name;
  const positional = command.positional && command.options[command.positional]?.type.placeholder;
  return `es-snapshot-check ${name}${positional ? ` [${positional}]` : ''} [options]`;
}

/** As in `-w, --warn-age AGE`. */
export function synopsisOf(key: string, { type }: Option): string {
  const flag = flagOf(key);
  const short = Object.keys(SHORT_FLAGS).find((letter) => SHORT_FLAGS[letter] === flag);
  return [short && `${short},`, flag, type.placeholder].filter(Boolean).join(' ');
}

function optionEntries(options: OptionTable): string[] {
  return Object.entries(options).map(([key, option]) => {
    const fallback = option.whenUnset ?? (option.default === 'false' ? undefined : option.default);
    const notes = [
      option.help,
      option.repeatable && 'Repeatable.',
      fallback && `Default: ${fallback}.`,
      option.variable && `Variable: ${variableOf(key, option)}.`,
    ];
    return entry(synopsisOf(key, option), notes.filter(Boolean).join(' '));
  });
}

function entry(term: string, description: string, termWidth = TERM_WIDTH): string {
  const lines = wrap(description, WIDTH - termWidth - 2);
  const first = term.length < termWidth - 1 ? term.padEnd(termWidth) + lines.shift() : term;
  return [first, ...lines.map((line) => ' '.repeat(termWidth) + line)].map((line) => `  ${line}`).join('\n');
}
