import type { Finding } from '../report/finding.js';
import { truncate } from '../util/phrases.js';
import type { Failure } from './connection/connection.js';

export function describeFailure({ id, request, cause, httpStatus, errors }: Failure): string {
  const status = id === 'request_failed' && errors.length > 0 && httpStatus ? ` with HTTP ${httpStatus}` : '';
  return `${truncate(request, 160)} failed${status}: ${cause}`;
}

/** Being unable to look is UNKNOWN: never OK, and never "no backups". */
export function blindFinding(failure: Failure, check: string, subject?: string): Finding {
  const { id, nextStep } = failure;
  return { id, severity: 'UNKNOWN', check, subject, message: `${describeFailure(failure)}.`, nextStep };
}
