import { analyzeStorage, verifyIntegrity } from '../cluster/analysis.js';
import type { Connection } from '../cluster/connection/connection.js';
import { openConnection } from '../cluster/connection/open.js';
import { buildReport, type Report, withFindings } from '../report/report.js';
import type { RunContext } from '../runtime/context.js';
import { flagOf } from '../settings/declaration.js';
import { count, formatBytes } from '../util/phrases.js';
import { checkOf, judgeIntegrity, judgeStorage, notConfirmed, type Verdict } from './judge.js';
import type { AnalysisSettings } from './options.js';

interface AnalysisContext extends RunContext {
  confirm(question: string): Promise<boolean>;
}

export async function runAnalysis(settings: AnalysisSettings, context: AnalysisContext): Promise<Report> {
  const connection = await openConnection(
    { ...settings, timeout: settings.giveUpAfter, role: 'analyze', optionName: flagOf },
    context,
  );
  try {
    const verdict = await (settings.integrity ? checkIntegrity : testStorage)(connection, settings, context);
    const run = { job: 'analyze', cluster: settings.clusterName ?? connection.address, at: Date.now() } as const;
    const blind = verdict.findings.some(({ severity }) => severity === 'UNKNOWN');
    const judgement = { ...run, ...verdict, checks: [checkOf(settings)], repo: settings.repo, blind };
    return withFindings(buildReport(judgement, settings), connection.notices, settings);
  } finally {
    await connection.close();
  }
}

async function checkIntegrity(
  connection: Connection,
  settings: AnalysisSettings,
  context: RunContext,
): Promise<Verdict> {
  const { repo, readContents, giveUpAfter } = settings;
  context.onProgress?.(`The cluster is checking every snapshot in ${repo}`);
  return judgeIntegrity(await verifyIntegrity(connection, repo, { readContents, timeLimitMs: giveUpAfter }), settings);
}

async function testStorage(
  connection: Connection,
  settings: AnalysisSettings,
  context: AnalysisContext,
): Promise<Verdict> {
  const { repo, blobCount, concurrency } = settings;
  const files = `${count(blobCount, 'test file')} (at most ${formatBytes(settings.maxTotalSize)})`;
  const question = `Let ${connection.address} write ${files} to ${repo}, read them and delete them?`;
  if (!settings.yes && !(await context.confirm(question))) return notConfirmed(settings);
  context.onProgress?.(`The cluster is writing and reading ${files} in ${repo}`);
  const workload = {
    blobCount,
    concurrency,
    maxBlobBytes: settings.maxBlobSize,
    maxTotalBytes: settings.maxTotalSize,
    timeLimitMs: settings.giveUpAfter,
  };
  return judgeStorage(await analyzeStorage(connection, repo, workload), settings);
}
