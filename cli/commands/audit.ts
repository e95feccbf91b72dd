import { auditOptions, resolveAuditSettings } from '../../lambda/audit/options.js';
import type { Command } from '../command.js';

export const auditCommand: Command = {
  name: 'audit',
  summary: 'Confirm that the files of the newest backups are in storage. Needs no cluster, and only reads.',
  options: auditOptions,
  positional: 'location',
  examples: [
    'es-snapshot-check audit s3://backups/prod --warn-age 25 --crit-age 49',
    'es-snapshot-check audit /mnt/backups --all --read-data 5',
    'es-snapshot-check audit s3://backups --s3-endpoint https://minio.example.com:9000',
    'es-snapshot-check audit azure://backups/prod --azure-account examplebackups',
    'es-snapshot-check audit gs://backups/prod',
  ],
  output: 'report',
  notifies: true,
  async run(shell) {
    const settings = resolveAuditSettings(...shell.sources);
    const { runAudit } = await import('../../lambda/audit/run.js');
    return runAudit(settings, { ...shell, deadline: Date.now() + settings.deadline });
  },
};
