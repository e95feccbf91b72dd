export const STATUS_CODES = { OK: 0, WARNING: 1, CRITICAL: 2, UNKNOWN: 3 } as const;
export type Status = keyof typeof STATUS_CODES;

/** A notice looks chosen, and sets a status only under `--strict`. Information never does. */
export type Severity = Exclude<Status, 'OK'> | 'NOTICE' | 'INFO';

export interface Finding {
  /** Stable, in snake_case, with its own heading in the docs. */
  readonly id: string;
  readonly severity: Severity;
  readonly check: string;
  /** The repository, policy or index. Stable between runs, because alerts are sent when the set changes. */
  readonly subject?: string;
  /** What is wrong, with its evidence, as a sentence that stands alone. */
  readonly message: string;
  /** The point in a few words, for a subject line. Without it, the id and the subject stand in. */
  readonly brief?: string;
  /** What to do; where possible, a request to paste. */
  readonly nextStep: string;
  readonly muted?: true;
}

export interface NotChecked {
  readonly check: string;
  readonly subject?: string;
  readonly reason: string;
  /** Something got in the way this time, as opposed to a choice or a lasting limit. */
  readonly hindered?: true;
}

/** Findings that any job can report: the ways of being unable to look. All are UNKNOWN. */
export const BLIND_FINDING_IDS = [
  'cluster_unreachable',
  'certificate_rejected',
  'credentials_refused',
  'privilege_missing',
  'request_timed_out',
  'request_failed',
  'unexpected_reply',
  'provider_managed',
  'secret_unreadable',
  'settings_invalid',
  'internal_error',
] as const;
export type BlindFindingId = (typeof BLIND_FINDING_IDS)[number];

/** Worst first. A known loss outranks a blind spot, and a blind spot outranks a warning. */
export const SEVERITY_ORDER: readonly Severity[] = ['CRITICAL', 'UNKNOWN', 'WARNING', 'NOTICE', 'INFO'];

export function statusOf({ severity, muted }: Pick<Finding, 'severity' | 'muted'>): Status {
  return muted || severity === 'NOTICE' || severity === 'INFO' ? 'OK' : severity;
}

export function worstStatus(findings: readonly Finding[]): Status {
  const present = new Set(findings.map(statusOf));
  return (['CRITICAL', 'UNKNOWN', 'WARNING'] as const).find((status) => present.has(status)) ?? 'OK';
}
