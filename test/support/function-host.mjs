// Stands in for the Lambda runtime: loads a bundle once, and invokes it for each message from the parent process.
import { existsSync, readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';

const realNow = Date.now;
const { handler } = await import(pathToFileURL(process.argv[2]).href);

// Linux hands a child its parent's maxRSS, so there the kernel's other figure is used.
function peakKilobytes() {
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
  return Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
}

process.on('message', async ({ id, event, remainingMs, now, environment, collectGarbage }) => {
  if (now !== undefined) {
    const offset = now - realNow();
    Date.now = () => realNow() + offset;
  }
  Object.assign(process.env, environment);
  const end = realNow() + remainingMs;
  const outcome = await handler(event, { getRemainingTimeInMillis: () => end - realNow() }).then(
    (report) => ({ report }),
    (error) => ({ error: error.stack }),
  );
  const leftMs = end - realNow();
  process.stdout.write(`END ${id}\n`);
  if (collectGarbage) globalThis.gc();
  const sockets = process.getActiveResourcesInfo().filter((resource) => resource === 'TCPSocketWrap').length;
  const usage = {
    heapBytes: process.memoryUsage().heapUsed,
    peakRssBytes: peakKilobytes() * 1024,
    processorMs: (process.cpuUsage().user + process.cpuUsage().system) / 1000,
    sockets,
  };
  process.send({ id, ...outcome, leftMs, usage });
});
process.on('disconnect', () => process.exit());
process.send({ id: 0 });
