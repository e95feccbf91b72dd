import { channelOptions } from '../lambda/notify/options.js';
import type { OptionTable, Settings } from '../lambda/settings/declaration.js';
import { choice, text, toggle } from '../lambda/settings/values.js';
import type { Command } from './command.js';

export const outputOptions = {
  format: {
    type: choice('text', 'json', 'prometheus'),
    help: 'Text is a table in a terminal and monitoring-plugin output elsewhere. A plan is text for the Dev Tools console.',
    default: 'text',
  },
  output: {
    type: text('FILE'),
    help: 'Write the report to this file, atomically and whatever the status.',
    whenUnset: 'standard output',
  },
  stateFile: { type: text('FILE'), help: 'Where runs keep what the next one should know.' },
  verbose: {
    type: toggle,
    help: 'Show each request and its time on standard error, and in a terminal why each check was left out.',
    default: 'false',
  },
} as const satisfies OptionTable;

export type OutputSettings = Settings<typeof outputOptions>;

/** Everything that a command accepts. */
export function optionsOf(command: Command): OptionTable {
  return {
    ...command.options,
    ...(command.output === 'report' && outputOptions),
    ...(command.notifies && channelOptions),
  };
}
