import { resolveDrillSettings } from '../../../lambda/drill/options.js';
import { runDrill } from '../../../lambda/drill/run.js';
import { fromObject } from '../../../lambda/settings/resolve.js';
import { MINUTE } from '../../support/cluster/index.js';
import type { ScratchCluster } from './scratch-cluster.js';

export async function drill({ url }: ScratchCluster, options = {}, context = {}) {
  const settings = resolveDrillSettings(fromObject({ target: url, repo: 'backups', ...options }));
  const report = await runDrill(settings, { deadline: Date.now() + MINUTE, ...context });
  return { ...report, ids: report.findings.map(({ id }) => id) };
}
