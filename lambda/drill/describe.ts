import { type Finding, type NotChecked, worstStatus } from '../report/finding.js';
import { applySettings, type Judgement, type Measurement, measured, type Table } from '../report/report.js';
import { formatDuration, formatTime, SECOND, toIsoTime } from '../util/duration.js';
import { count, formatBytes, listNames } from '../util/phrases.js';
import { sum, totalBytes } from '../util/sum.js';
import { hasPassed, restoredCopies } from './assess/result.js';
import { DRILL_CHECKS } from './finding-ids.js';
import { drillGauges } from './gauges.js';
import type { DrillSettings } from './options.js';
import type { DrillResult } from './records.js';
import { isTelling, judgeRecoveryTime, speedOf } from './rules/recovery-time.js';

type Drilled = NonNullable<DrillResult['snapshot']>;

export function describeResult(result: DrillResult, settings: DrillSettings, cluster: string, at: number): Judgement {
  const { snapshot } = result;
  const recoveryTime = judgeRecoveryTime(result, settings);
  const findings = [...result.findings, ...recoveryTime.findings];
  const isBlind = findings.some(({ severity }) => severity === 'UNKNOWN');
  const restorePoint = snapshot && {
    repository: settings.repo,
    snapshot: snapshot.name,
    startedAt: snapshot.startedAt,
  };
  return {
    job: 'drill',
    cluster,
    at,
    checks: DRILL_CHECKS,
    findings: findings.map((finding) => withWhereCredentialsGo(finding, settings)),
    allClear: settings.dryRun ? planSentence(result) : resultSentence(result),
    protection: snapshot && !settings.dryRun ? describeShare(result, snapshot) : undefined,
    blind: isBlind || settings.dryRun,
    isRehearsal: settings.dryRun,
    repo: settings.repo,
    lastGoodBackup: hasPassed(result, settings) ? restorePoint : undefined,
    notChecked: [...result.notChecked, ...recoveryTime.notChecked, ...stepsLeftOut(result, settings)],
    measurements: measurementsOf(result),
    tables: [copyTable(result, settings), queryTable(result), speedTable(result)].filter(({ rows }) => rows.length > 0),
    details: { drill: detailsOf(result, settings) },
  };
}

function sourcesOf(copies: DrillResult['copies'], newest: Drilled): string {
  const names = new Set(copies.map(({ snapshot = newest.name }) => snapshot));
  return names.size > 1 ? `snapshots ${listNames(names)}` : `snapshot ${[...names][0] ?? newest.name}`;
}

function describeShare(result: DrillResult, { indexCount, bytes }: Drilled): string {
  const restored = restoredCopies(result);
  return `${restored.length} of ${count(indexCount, 'index', 'indices')} proved by this drill, ${formatBytes(totalBytes(restored))} of ${formatBytes(bytes)}.`;
}

function planSentence({ copies, snapshot }: DrillResult): string {
  const what = `${count(copies.length, 'index', 'indices')} (${formatBytes(totalBytes(copies))})`;
  return `Dry run, nothing was restored. A drill would restore ${snapshot ? `${what} from ${sourcesOf(copies, snapshot)}` : 'nothing'}.`;
}

function resultSentence(result: DrillResult): string {
  const { snapshot, transfer } = result;
  const restored = restoredCopies(result);
  if (!snapshot || restored.length === 0) return 'Nothing was restored; the findings that say why are muted.';
  const share = `${restored.length < snapshot.indexCount ? 'a sample of ' : ''}${restored.length} of ${count(snapshot.indexCount, 'index', 'indices')}`;
  const amount = `${formatBytes(totalBytes(restored))}, ${count(documentsIn(result), 'document')}`;
  return `Restored ${share} (${amount}) from ${sourcesOf(restored, snapshot)}${transfer ? ` in ${formatDuration(transfer.durationMs)}` : ''}.`;
}

/** Whoever is refused by the target may have given the source's credentials, which the drill never takes. */
function withWhereCredentialsGo(finding: Finding, { isDeployed }: DrillSettings): Finding {
  if (finding.id !== 'credentials_refused' && finding.id !== 'certificate_rejected') return finding;
  const where = isDeployed ? 'section has a secret of its own' : 'variables start with ES_TARGET_';
  return { ...finding, nextStep: `${finding.nextStep} The drill's ${where}.` };
}

function documentsIn({ copies }: DrillResult): number {
  return sum(copies.map(({ documents = 0 }) => documents));
}

function stepsLeftOut(result: DrillResult, { dryRun, query }: DrillSettings): NotChecked[] {
  const failedToRestore = result.copies.length > 0 && result.findings.some(({ id }) => id === 'restore_failed');
  const reason = dryRun ? 'a dry run' : 'the drill did not get that far';
  return [
    ...(result.snapshot ? [] : [{ check: 'snapshot', reason }]),
    ...(restoredCopies(result).length > 0 || failedToRestore ? [] : [{ check: 'restore', reason }]),
    ...(result.queries.length > 0 ? [] : [{ check: 'queries', reason: query.length > 0 ? reason : 'none were given' }]),
    ...(dryRun || !result.snapshot ? [{ check: 'cleanup', reason }] : []),
  ];
}

function measurementsOf(result: DrillResult): Measurement[] {
  const restored = restoredCopies(result);
  if (restored.length === 0) return [];
  const speed = speedOf(result);
  return [
    ...measured(drillGauges.restoreTime, speed?.restoreSeconds),
    ...measured(drillGauges.restoredBytes, totalBytes(restored)),
    ...measured(drillGauges.documents, documentsIn(result)),
    ...measured(drillGauges.fullRestoreEstimate, speed?.estimatedFullRestoreSeconds),
  ];
}

function copyTable({ copies, findings, snapshot: newest }: DrillResult, settings: DrillSettings): Table {
  const rows = copies.map(({ index, snapshot = newest?.name ?? '', bytes, shards, reason, documents }) => {
    const own = findings.filter(({ subject }) => subject === index).map((finding) => applySettings(finding, settings));
    const failure = own.length > 0 ? worstStatus(own) : undefined;
    const outcome = documents === undefined ? 'not restored' : count(documents, 'document');
    return {
      status: documents === undefined ? failure : ('OK' as const),
      cells: [index, snapshot, reason, formatBytes(bytes), String(shards), settings.dryRun ? 'planned' : outcome],
    };
  });
  return { columns: ['Index', 'Snapshot', 'Why', 'Size', 'Shards', 'Result'], rows };
}

function queryTable({ queries }: DrillResult): Table {
  const rows = queries.map(({ name, hits, minHits }) => ({
    status: hits >= minHits ? ('OK' as const) : undefined,
    cells: [name, String(hits), String(minHits)],
  }));
  return { columns: ['Query', 'Hits', 'Minimum'], rows };
}

function speedTable(result: DrillResult): Table {
  const columns = ['Newest snapshot', 'Restore time', 'Throughput', 'Full restore (estimate)'];
  const { snapshot, transfer } = result;
  const speed = speedOf(result);
  if (!speed || !snapshot || !transfer) return { columns, rows: [] };
  const cells = [
    `${snapshot.name} (${formatTime(snapshot.startedAt)})`,
    formatDuration(transfer.durationMs),
    `${formatBytes(speed.bytesPerSecond)}/s`,
    `${formatDuration(speed.estimatedFullRestoreSeconds * SECOND)} for ${formatBytes(snapshot.bytes)}${isTelling(transfer, snapshot) ? '' : ', from too small a sample to rely on'}`,
  ];
  return { columns, rows: [{ cells }] };
}

function detailsOf(result: DrillResult, settings: DrillSettings): object {
  return {
    passed: hasPassed(result, settings),
    dryRun: settings.dryRun,
    startedAt: toIsoTime(result.startedAt),
    finishedAt: toIsoTime(result.finishedAt),
    snapshot: result.snapshot?.name,
    snapshotBytes: result.snapshot?.bytes,
    indexCount: result.snapshot?.indexCount,
    indices: result.copies,
    queries: result.queries,
    ...speedOf(result),
  };
}
