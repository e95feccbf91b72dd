import { truncate } from '../../util/phrases.js';
import { redact } from '../../util/redact.js';
import { BlobError } from '../problem.js';

const MAX_CAUSE_LENGTH = 300;

/** A request that failed for another reason than a missing or archived file. A service may quote what it was sent. */
export function failedRequest(wasRefused: boolean, cause: string, secrets: readonly (string | undefined)[]): BlobError {
  const known = secrets.filter((secret) => secret !== undefined);
  const shown = truncate(redact(cause, known).split('\n')[0] ?? '', MAX_CAUSE_LENGTH);
  return wasRefused
    ? new BlobError('denied', `may not be read (${shown})`)
    : new BlobError('unreadable', `could not be read (${shown})`);
}

export function isRefusal(httpStatus: number | undefined): boolean {
  return httpStatus === 401 || httpStatus === 403;
}

/** Taking a proxy's page, or a listing that breaks off or goes round, for the whole truth would make files look lost. */
export function incompleteListing(service: string): BlobError {
  return new BlobError('unreadable', `could not be listed (the reply is not a complete ${service} listing)`);
}
