import type { Report } from '../lambda/report/report.js';
import type { RunContext } from '../lambda/runtime/context.js';
import type { OptionTable } from '../lambda/settings/declaration.js';
import type { Source } from '../lambda/settings/resolve.js';

export interface Shell extends Omit<RunContext, 'deadline'> {
  /** Flags, then the environment. */
  readonly sources: readonly Source[];
  /** Asks a yes-or-no question; false when no person is there to answer. */
  confirm(question: string): Promise<boolean>;
}

/** A subcommand. Its module is loaded for `--help` too, so `run` imports anything heavy on demand. */
export interface Command {
  readonly name: string;
  readonly summary: string;
  /** The shell adds the output options (`--format`, `--output`, `--state-file`, `--verbose`) to those of a job. */
  readonly options: OptionTable;
  /** The key of the option that may also be given without its flag. */
  readonly positional?: string;
  readonly examples: readonly string[];
  /** A job returns a report; a command that only prints returns its text. */
  readonly output: 'report' | 'text';
  /** Whether it takes the options of the channels, and tells them. */
  readonly notifies?: true;
  run(shell: Shell): Promise<Report | string>;
}
