import manifest from '../../package.json' with { type: 'json' };
import { truncate } from '../util/phrases.js';
import { type Finding, type NotChecked, STATUS_CODES, type Status } from './finding.js';
import { type Job, problemsOf, type Report } from './report.js';

export interface JsonReport {
  readonly status: 0 | 1 | 2 | 3;
  readonly label: Status;
  readonly messages: readonly string[];
  readonly repo: string;
  /** Epoch seconds. */
  readonly timestamp: number;
  readonly findings: readonly Finding[];
  /** Of es-snapshot-check. */
  readonly version: string;
  readonly job: Job;
  readonly cluster: string;
  readonly checks: Report['checks'];
  readonly notChecked: readonly NotChecked[];
  readonly lastGoodBackup?: { readonly repository: string; readonly snapshot: string; readonly startedAt: string };
  /** Each job adds keys of its own. */
  readonly [key: string]: unknown;
}

/** People grep this output, so the first five keys keep their order. */
export function toJsonReport(report: Report): JsonReport {
  const { lastGoodBackup } = report;
  return {
    status: STATUS_CODES[report.status],
    label: report.status,
    messages: report.status === 'OK' ? [report.headline] : problemsOf(report).map((finding) => finding.message),
    repo: report.repo ?? '',
    timestamp: Math.floor(report.at / 1000),
    findings: report.findings,
    version: manifest.version,
    job: report.job,
    cluster: report.cluster,
    checks: report.checks,
    notChecked: report.notChecked,
    ...(lastGoodBackup && {
      lastGoodBackup: { ...lastGoodBackup, startedAt: new Date(lastGoodBackup.startedAt).toISOString() },
    }),
    ...report.details,
  };
}

/** For a log event or a message. What is cut goes from the least important end, and `omittedFindings` counts it. */
export function toJsonReportWithin(report: Report, maxBytes: number): JsonReport {
  const fits = (json: JsonReport): boolean => Buffer.byteLength(JSON.stringify(json)) <= maxBytes;
  let json = toJsonReport(report);
  for (let kept = report.findings.length; !fits(json); kept = Math.floor(kept / 2)) {
    const cut = { ...report, findings: report.findings.slice(0, kept), notChecked: [], details: {} };
    json = { ...toJsonReport(cut), omittedFindings: report.findings.length - kept };
    if (kept === 0)
      return {
        ...json,
        cluster: truncate(json.cluster, 255),
        repo: truncate(json.repo, 255),
        lastGoodBackup: undefined,
      };
  }
  return json;
}
