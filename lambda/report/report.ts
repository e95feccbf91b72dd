import type { Mute } from '../settings/verdict-options.js';
import { oneLine, truncate } from '../util/phrases.js';
import { type Finding, type NotChecked, SEVERITY_ORDER, type Status, statusOf, worstStatus } from './finding.js';

export type Job = 'check' | 'audit' | 'drill' | 'analyze' | 'plan';

/** A quantity, and its name in each system that carries it. */
export interface Gauge {
  readonly prometheus: string;
  readonly cloudWatch?: string;
  readonly perfData?: string;
  readonly unit: 'seconds' | 'bytes' | 'count';
  readonly help: string;
}

export interface Measurement {
  readonly gauge: Gauge;
  readonly labels?: { readonly repo?: string; readonly policy?: string };
  readonly value: number;
  /** The thresholds in force, in the gauge's unit, for performance data. */
  readonly warn?: number;
  readonly crit?: number;
}

/** What could not be measured is left out. */
export function measured(
  gauge: Gauge,
  value: number | boolean | undefined,
  rest: Omit<Measurement, 'gauge' | 'value'> = {},
): Measurement[] {
  return value === undefined ? [] : [{ gauge, value: Number(value), ...rest }];
}

/** Rows for a person to read, such as one per repository. A row has no status when it was not judged. */
export interface Table {
  readonly columns: readonly string[];
  readonly rows: readonly { readonly status?: Status; readonly cells: readonly string[] }[];
}

export interface RestorePoint {
  readonly repository: string;
  readonly snapshot: string;
  readonly startedAt: number;
}

export interface PrintedRequest {
  readonly method: 'GET' | 'PUT' | 'POST';
  /** Encoded, with its query. */
  readonly path: string;
  readonly body?: object;
}

/** Requests for a person to send, and what to know before sending them. */
export interface Script {
  readonly notes: readonly string[];
  readonly steps: readonly { readonly purpose: string; readonly requests: readonly PrintedRequest[] }[];
}

/** What a job concluded, before mutes and strictness are applied. Times are epoch milliseconds. */
export interface Judgement {
  readonly job: Job;
  /** The name in metrics and alerts. */
  readonly cluster: string;
  readonly at: number;
  /** The checks that this job has, in the order to show them. */
  readonly checks: readonly string[];
  readonly findings: readonly Finding[];
  /** The headline when no finding sets a status. */
  readonly allClear: string;
  /** The job's main question (for the check, freshness) could not be answered. */
  readonly blind: boolean;
  /** A dry run, which is no news for anyone who waits for the real one. */
  readonly isRehearsal?: boolean;
  /** The first repository judged. */
  readonly repo?: string;
  readonly lastGoodBackup?: RestorePoint;
  /** One sentence on what is protected and what would be lost. */
  readonly protection?: string;
  readonly notChecked?: readonly NotChecked[];
  /** By check, all that it has to look at. A check that looked at none of them is not checked, and so not OK. */
  readonly subjects?: Readonly<Record<string, readonly string[]>>;
  readonly measurements?: readonly Measurement[];
  readonly tables?: readonly Table[];
  readonly script?: Script;
  /** The job's own keys in the JSON report. None may be `status` with a number, at any depth. */
  readonly details?: Readonly<Record<string, unknown>>;
}

export interface Report extends Omit<Judgement, 'allClear' | 'checks'> {
  readonly status: Status;
  /** The worst finding's message, or the all-clear. */
  readonly headline: string;
  readonly checks: Readonly<Record<string, Status | 'NOT_CHECKED'>>;
  /** Worst first, muted last. */
  readonly findings: readonly Finding[];
  readonly notChecked: readonly NotChecked[];
  readonly measurements: readonly Measurement[];
  readonly tables: readonly Table[];
}

export interface VerdictSettings {
  readonly mute?: readonly Mute[];
  readonly strict?: boolean;
}

const MAX_SENTENCE_LENGTH = 1500;

export function buildReport(judgement: Judgement, settings: VerdictSettings = {}): Report {
  const { allClear, notChecked = [], measurements = [], tables = [], ...rest } = judgement;
  const findings = judgement.findings.map((finding) => applySettings(finding, settings)).sort(worstFirst);
  const status = worstStatus(findings);
  const checkStatus = (check: string): Status | 'NOT_CHECKED' => {
    const own = findings.filter((finding) => finding.check === check);
    const leftOut = notChecked.filter((note) => note.check === check).map(({ subject }) => subject);
    const leftOutWhole =
      leftOut.includes(undefined) || judgement.subjects?.[check]?.every((name) => leftOut.includes(name));
    return leftOutWhole && own.length === 0 ? 'NOT_CHECKED' : worstStatus(own);
  };
  return {
    ...rest,
    status,
    headline: status === 'OK' ? sentence(allClear) : (findings[0]?.message ?? ''),
    checks: Object.fromEntries(judgement.checks.map((check) => [check, checkStatus(check)])),
    findings,
    notChecked: notChecked.map((note) => ({ ...note, reason: sentence(note.reason) })),
    measurements,
    tables,
  };
}

/** Adds what a run has to report about itself to what its job found. */
export function withFindings(report: Report, extra: readonly Finding[], settings: VerdictSettings = {}): Report {
  if (extra.length === 0) return report;
  const checks = [...new Set([...Object.keys(report.checks), ...extra.map(({ check }) => check)])];
  const findings = [...report.findings, ...extra.map((finding) => applySettings(finding, settings))];
  return buildReport({ ...report, checks, allClear: report.headline, findings });
}

export function applySettings(finding: Finding, { mute = [], strict = false }: VerdictSettings): Finding {
  const muted = mute.some(({ id, subject }) => id === finding.id && (subject ?? finding.subject) === finding.subject);
  return {
    ...finding,
    severity: strict && finding.severity === 'NOTICE' ? 'WARNING' : finding.severity,
    message: sentence(finding.message),
    nextStep: sentence(finding.nextStep),
    ...(muted && { muted }),
  };
}

function sentence(text: string): string {
  return truncate(oneLine(text), MAX_SENTENCE_LENGTH);
}

/** Stable, so that a job's own order (causes before their effects) decides among equals. */
function worstFirst(a: Finding, b: Finding): number {
  const rank = (finding: Finding): number =>
    SEVERITY_ORDER.indexOf(finding.severity) + (finding.muted ? SEVERITY_ORDER.length : 0);
  return rank(a) - rank(b);
}

/** The findings that set the status. */
export function problemsOf(report: Report): Finding[] {
  return report.findings.filter((finding) => statusOf(finding) !== 'OK');
}
