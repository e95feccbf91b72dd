import { drillOptions, resolveDrillSettings } from '../../lambda/drill/options.js';
import type { Command } from '../command.js';
import { untilStopped } from '../signals.js';

// A shell drills whenever it is run.
const { every, ...options } = drillOptions;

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
    const deadline = Date.now() + (settings.waitForTarget ?? 0) + settings.giveUpAfter + WIND_DOWN_MS;
    return untilStopped((signal) => runDrill({ ...settings, query }, { ...shell, deadline, signal }));
  },
};
