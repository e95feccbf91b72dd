import { checkOptions, resolveCheckSettings } from '../../lambda/check/options.js';
import type { Command } from '../command.js';

export const checkCommand: Command = {
  name: 'check',
  summary: 'Check that backups are being taken, on time, and hold what they should.',
  options: checkOptions,
  examples: [
    'ES_API_KEY=... es-snapshot-check --host https://es.example.com:9200',
    'es-snapshot-check --repo backups --warn-age 90m --crit-age 3h',
    "es-snapshot-check --require-index 'orders-*' --format json",
    'es-snapshot-check --format prometheus --output es_snapshot.prom',
  ],
  output: 'report',
  notifies: true,
  async run(shell) {
    const settings = resolveCheckSettings(...shell.sources);
    const { runCheck } = await import('../../lambda/check/run.js');
    return runCheck(settings, { ...shell, deadline: Date.now() + settings.deadline });
  },
};
