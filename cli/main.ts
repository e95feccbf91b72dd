import { STATUS_CODES } from '../lambda/report/finding.js';
import { errorMessage, oneLine } from '../lambda/util/phrases.js';
import manifest from '../package.json' with { type: 'json' };
import { parseArguments } from './arguments.js';
import { helpText } from './help.js';
import { print } from './print.js';
import { runCommandLine } from './run.js';
import { exitOnSignal } from './signals.js';

async function main(): Promise<number> {
  const invocation = parseArguments(process.argv.slice(2));
  if (invocation.wants === 'run') return runCommandLine(invocation);
  const text = invocation.wants === 'help' ? helpText(invocation.command) : `${manifest.name} ${manifest.version}\n`;
  await print('stdout', text);
  return 0;
}

/** Node's own exit code for a crash is 1, which a monitor reads as a mere WARNING. */
async function lastResort(error: unknown): Promise<number> {
  await print('stdout', `UNKNOWN: es-snapshot-check failed: ${oneLine(errorMessage(error))}\n`);
  return STATUS_CODES.UNKNOWN;
}

if (process.pid === 1) exitOnSignal();
process.exitCode = STATUS_CODES.UNKNOWN;
// Exiting outright keeps a socket that is still open from holding up a finished run.
main().catch(lastResort).then(process.exit);
