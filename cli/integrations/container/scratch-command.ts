import { openConnection } from '../../../lambda/cluster/connection/open.js';
import { drillFinding } from '../../../lambda/drill/finding-ids.js';
import { type DrillSettings, resolveDrillSettings } from '../../../lambda/drill/options.js';
import type { Finding } from '../../../lambda/report/finding.js';
import { buildReport, type Report, withFindings } from '../../../lambda/report/report.js';
import type { Command, Shell } from '../../command.js';
import { drillCommand } from '../../commands/drill.js';
import { prepareNode } from './scratch-node.js';
import { resolveScratchSettings } from './scratch-options.js';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** The drill on a node that is only just starting. What goes wrong before it is reported, and notified, as its own. */
export const scratchDrillCommand: Command = {
  ...drillCommand,
  async run(shell) {
    const settings = resolveDrillSettings(...shell.sources);
    const obstacle = await unlessStopped(prepareTarget(settings, shell));
    if (obstacle === 'stopped') return stoppedReport(settings);
    // Also after an obstacle, since only the drill knows of earlier failures, and a known loss outranks a blind spot.
    const report = await drillCommand.run(shell);
    if (obstacle === undefined || typeof report === 'string') return report;
    const aboutTheBackup = report.findings.filter(({ check }) => check !== 'target');
    return withFindings({ ...report, findings: aboutTheBackup, blind: true }, [obstacle]);
  },
};

async function prepareTarget(settings: DrillSettings, { onRequest }: Shell): Promise<Finding | undefined> {
  const scratch = resolveScratchSettings(process.env);
  const address = { host: settings.target, cloudId: settings.targetCloudId };
  const deadline = Date.now() + scratch.wait + settings.giveUpAfter;
  const connection = await openConnection({ ...settings, ...address }, { deadline, onRequest });
  try {
    return await prepareNode(connection, settings.repo, scratch);
  } finally {
    await connection.close();
  }
}

async function unlessStopped<Value>(work: Promise<Value>): Promise<Value | 'stopped'> {
  let stop = (): void => {};
  const stopped = new Promise<'stopped'>((resolve) => {
    stop = () => resolve('stopped');
  });
  for (const name of STOP_SIGNALS) process.on(name, stop);
  try {
    return await Promise.race([work, stopped]);
  } finally {
    for (const name of STOP_SIGNALS) process.off(name, stop);
  }
}

function stoppedReport({ repo, clusterName = '', dryRun }: DrillSettings): Report {
  const finding = drillFinding('drill_interrupted', {
    subject: repo,
    message: 'The drill was told to stop before the scratch node was ready.',
    nextStep: 'Run it again.',
  });
  const run = { job: 'drill', cluster: clusterName, at: Date.now(), isRehearsal: dryRun } as const;
  return buildReport({ ...run, checks: [finding.check], findings: [finding], allClear: '', blind: true });
}
