// The kernel spares process 1 every signal that it does not handle, so without this a container could not be stopped.

import { STATUS_CODES } from '../../../lambda/report/finding.js';
import { print } from '../../print.js';

for (const signal of ['SIGINT', 'SIGTERM'] as const) {
  process.on(signal, async () => {
    // A drill listens for as long as it has copies to delete.
    if (process.listenerCount(signal) > 1) return;
    await print('stderr', `UNKNOWN: es-snapshot-check was stopped by ${signal}.\n`);
    process.exit(STATUS_CODES.UNKNOWN);
  });
}
