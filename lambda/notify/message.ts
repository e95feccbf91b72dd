import { describeLastGoodBackup, describeUnlisted, listLinks, subjectOf } from '../report/alert.js';
import { describeProtection } from '../report/describe.js';
import type { Digest } from '../report/digest.js';
import type { Status } from '../report/finding.js';

/** What a person is told, whichever service carries it. All of it may hold a cluster's text. */
export interface Message {
  readonly title: string;
  readonly status: Status;
  /** The cluster, or else the alarm. */
  readonly source: string;
  readonly cause: string;
  readonly nextStep?: string;
  /** A sentence that names itself. */
  readonly lastGoodBackup?: string;
  readonly more: readonly string[];
  readonly links: readonly (readonly [label: string, url: string])[];
}

export function messageOf(digest: Digest, now: number): Message {
  const [worst, ...others] = digest.findings;
  return {
    title: subjectOf(digest),
    status: digest.label,
    source: digest.cluster,
    cause: worst?.message ?? digest.messages[0] ?? '',
    nextStep: worst?.nextStep,
    lastGoodBackup: describeLastGoodBackup(digest, now),
    more: [
      ...describeProtection(digest),
      ...others.map(({ severity, message }) => `${severity}: ${message}`),
      ...describeUnlisted(digest),
    ],
    links: listLinks(digest.links),
  };
}
