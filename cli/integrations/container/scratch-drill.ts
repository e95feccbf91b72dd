// The drill's job in a container. It takes the drill's flags, and the variables in scratch-options.ts.

import './exit-on-signal.js';
import { STATUS_CODES } from '../../../lambda/report/finding.js';
import { parseArguments } from '../../arguments.js';
import { helpText } from '../../help.js';
import { print } from '../../print.js';
import { runInvocation } from '../../run.js';
import { scratchDrillCommand as command } from './scratch-command.js';

async function main(): Promise<number> {
  const invocation = parseArguments(['drill', ...process.argv.slice(2)]);
  if (invocation.wants === 'run') return runInvocation({ ...invocation, command });
  await print('stdout', helpText(command));
  return 0;
}

/** Node's own exit code for a crash is 1, which a monitor reads as a mere WARNING. */
function lastResort(error: unknown): number {
  console.error(error);
  return STATUS_CODES.UNKNOWN;
}

process.exitCode = STATUS_CODES.UNKNOWN;
main().catch(lastResort).then(process.exit);
