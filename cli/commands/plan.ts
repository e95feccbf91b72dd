import { planOptions, resolvePlanSettings } from '../../lambda/plan/options.js';
import type { Command } from '../command.js';

export const planCommand: Command = {
  name: 'plan',
  summary:
    'Print the requests that bring everything back into an empty cluster. It reads storage alone, and sends nothing.',
  options: planOptions,
  positional: 'location',
  examples: [
    'es-snapshot-check plan s3://backups/prod',
    "es-snapshot-check plan /mnt/backups --index 'orders-*' --before 2026-03-01T14:30Z",
    'es-snapshot-check plan /mnt/backups --all --read-data 100 --format json',
  ],
  output: 'report',
  async run(shell) {
    const settings = resolvePlanSettings(...shell.sources);
    const { runPlan } = await import('../../lambda/plan/run.js');
    return runPlan(settings, { ...shell, deadline: Date.now() + settings.deadline });
  },
};
