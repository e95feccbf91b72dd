import type { Job } from '../report/report.js';

/** The audit has its own, since ES_SECRET_ID may be set for all of a cluster's functions alike. */
export function secretVariable(job: Job): string {
  return job === 'audit' ? 'ES_AUDIT_SECRET_ID' : 'ES_SECRET_ID';
}
