import type { Finding, NotChecked } from '../../report/finding.js';
import type { RunInput } from '../assess/input.js';
import { type CheckName, finding } from '../finding-ids.js';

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

/** Reading stopped before a newer snapshot was found or ruled out. `what` continues "It cannot be told ...". */
export function searchIncomplete(
  check: CheckName,
  subject: string | undefined,
  what: string,
  { settings }: RunInput,
): Finding {
  return finding('search_incomplete', {
    check,
    subject,
    message: `It cannot be told ${what}: there are too many snapshots to go through in one run, and their names do not show their order.`,
    nextStep: `With stored state (${settings.optionName('stateFile')}), the next run carries on. Put the date in the names, or delete old snapshots.`,
  });
}
