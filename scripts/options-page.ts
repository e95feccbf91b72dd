import type { Command } from '../cli/command.js';
import { COMMANDS } from '../cli/command-list.js';
import { synopsisOf, usageOf } from '../cli/help.js';
import { outputOptions } from '../cli/output-options.js';
import { channelOptions } from '../lambda/notify/options.js';
import { type OptionTable, variableOf } from '../lambda/settings/declaration.js';

const INTRODUCTION = `# Options

<!-- Written by \`npm run generate\` from the declarations in the code. Do not edit. -->

Every option is a flag and an environment variable. The flag wins, and an empty value counts as not given.
A repeatable option takes its flag several times, or values with commas between them.
Otherwise the last value wins, except that two different names for one policy or repository are an error.
A switch is turned off again with \`--strict=false\`. Every command also takes \`-h\`, \`--help\`, \`-V\` and \`--version\`.

Give credentials as variables: other users of the machine can see a flag in the process list.`;

export function optionsPage(): string {
  const jobs = COMMANDS.filter(({ output }) => output === 'report').map(({ name }) => `\`${name}\``);
  const output = ['## Output', `These apply to ${jobs.join(', ')}.`, table(outputOptions)];
  const notifying = COMMANDS.filter(({ notifies }) => notifies).map(({ name }) => `\`${name}\``);
  const channels = [
    '## Notifications',
    `These apply to ${notifying.join(', ')}. See [Notifications](notifications.md).`,
    table(channelOptions),
  ];
  return `${[INTRODUCTION, ...output, ...channels, ...COMMANDS.flatMap(section)].join('\n\n')}\n`;
}

function section(command: Command): string[] {
  const examples = ['```sh', `# ${usageOf(command)}`, ...command.examples, '```'].join('\n');
  return [`## ${command.name}`, command.summary, examples, table(command.options)];
}

function table(options: OptionTable): string {
  const rows = Object.entries(options).map(([key, option]) => [
    `\`${synopsisOf(key, option)}\``,
    `\`${variableOf(key, option)}\``,
    asMarkdown(option.whenUnset ?? option.default ?? ''),
    asMarkdown(option.repeatable ? `${option.help} Repeatable.` : option.help),
  ]);
  const line = (cells: string[]): string => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [line(['Flag', 'Variable', 'Default', 'Meaning']), '|---|---|---|---|', ...rows.map(line)].join('\n');
}

function asMarkdown(text: string): string {
  return text.replace(/[*<]|(?<!\w)_/g, '\\$&');
}
