import type { Finding, NotChecked } from '../../report/finding.js';
import type { CheckName } from '../finding-ids.js';

/** What a check has to say about one subject: something that it found, or that it did not look. */
export type Result = Finding | NotChecked;

export function notChecked(check: CheckName, reason: string, subject?: string): NotChecked {
  return { check, subject, reason };
}

export function isFinding(result: Result): result is Finding {
  return 'id' in result;
}

/** Not checked because something got in the way. An open CRITICAL of that check stays open. */
export function hindered(check: CheckName, reason: string, subject?: string): NotChecked {
  return { check, subject, reason, hindered: true };
}
