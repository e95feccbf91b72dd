import { drillOptions, resolveDrillSettings } from '../../lambda/drill/options.js';
import type { Command } from '../command.js';

// A shell drills whenever it is run.
const { every, ...options } = drillOptions;

const STOP_SIGNALS = ['SIGINT', 'SIGTERM'] as const;

export const drillCommand: Command = {
  name: 'drill',
  summary: 'Prove that a backup restores, in a scratch cluster.',
  options,
  examples: [
    'es-snapshot-check drill --target http://localhost:9201 --repo backups --dry-run',
    'ES_TARGET_API_KEY=... es-snapshot-check drill --target https://scratch.example.com:9200 --repo backups',
    "es-snapshot-check drill --target http://localhost:9201 --repo backups --index 'orders-*' --query-file queries.yaml",
  ],
  output: 'report',
  notifies: true,
  async run(shell) {
    const settings = resolveDrillSettings(...shell.sources);
    const { runDrill } = await import('../../lambda/drill/run.js');
    const { readQueryFile } = await import('../../lambda/drill/query-file.js');
    const { WIND_DOWN_MS } = await import('../../lambda/drill/target.js');
    const query = [...settings.query, ...(settings.queryFile === undefined ? [] : readQueryFile(settings.queryFile))];
    const deadline = Date.now() + settings.giveUpAfter + WIND_DOWN_MS;
    return untilStopped((signal) => runDrill({ ...settings, query }, { ...shell, deadline, signal }));
  },
};

/** The first signal lets the drill delete its copies, and a second one ends the process. A closing terminal may send SIGHUP twice. */
async function untilStopped<Value>(work: (signal: AbortSignal) => Promise<Value>): Promise<Value> {
  const controller = new AbortController();
  const stop = (): void => {
    for (const name of STOP_SIGNALS) process.off(name, stop);
    controller.abort();
  };
  for (const name of STOP_SIGNALS) process.on(name, stop);
  process.on('SIGHUP', () => controller.abort());
  try {
    return await work(controller.signal);
  } finally {
    stop();
  }
}
