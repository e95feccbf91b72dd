import { randomUUID } from 'node:crypto';
import type { AlertKind } from '../report/digest.js';
import type { Report } from '../report/report.js';
import { declareItem } from '../state/item.js';
import { State } from '../state/state.js';
import type { StateStore } from '../state/store.js';
import {
  alertDue,
  fingerprintOf,
  type Incident,
  incidentShape,
  isCritical,
  isOvertaken,
  NO_INCIDENT,
  stillOpen,
  UNSETTLED,
} from './incident.js';
import { NO_STREAKS, type Streaks, streaksAfter } from './streaks.js';

/** Whether this run is to alert. */
export interface AlertClaim {
  readonly kind?: AlertKind;
  /** Undefined where this run could not see whether an open CRITICAL is fixed. */
  readonly critical: boolean | undefined;
  /** With this run counted; absent where they are not known. */
  readonly streaks?: Streaks;
  /** Records how the sending went. After a failure, the next run sends it again. */
  recordOutcome(isSent: boolean): Promise<void>;
}

/** What a run has to tell. An empty fingerprint stands for no problems. */
export type News = { readonly kind: AlertKind; readonly fingerprint: string } | undefined;

export interface Ledger {
  readonly store: StateStore;
  readonly key: string;
  /** If the run dies, its claim lapses then. */
  readonly claimUntil: number;
  readonly scheduledAt?: number;
  /** By default, any change in the findings. `incident` has this run's streaks. */
  readonly newsOf?: (report: Report, incident: Incident) => News;
}

const ledgerItem = declareItem({ version: 1, keyOf: (key: string) => key, shape: incidentShape });

function anyChange(report: Report, incident: Incident): News {
  const kind = alertDue(report, incident);
  return kind && { kind, fingerprint: fingerprintOf(report) };
}

/** With nothing to remember by, every degraded run alerts. */
export function claimWithoutState(report: Report): AlertClaim {
  return {
    kind: alertDue(report, NO_INCIDENT),
    critical: isCritical(report, undefined),
    recordOutcome: () => Promise.resolve(),
  };
}

/**
 * Claims the alert with a conditional write, so that of two overlapping runs one sends it. Until the outcome is recorded,
 * what people were told counts as unsettled, so a write that fails costs a repeat and never a silence. Rejects if the store does.
 */
export async function claimAlert(report: Report, ledger: Ledger): Promise<AlertClaim> {
  const { store, key, claimUntil, scheduledAt, newsOf = anyChange } = ledger;
  const run = randomUUID();
  const state = new State(store);
  const update = async (change: (incident: Incident) => Incident | undefined): Promise<void> => {
    if (!(await state.update(ledgerItem(key), (stored = NO_INCIDENT) => change(stored))))
      throw new Error(state.failure);
  };

  let claimed: { news: News; before: Incident; streaks: Streaks } = {
    news: undefined,
    before: NO_INCIDENT,
    streaks: NO_STREAKS,
  };
  await update((before) => {
    // A write that was carried out but not answered is tried again, and must not count twice.
    if (before.claim?.run === run) return undefined;
    const earlier = before.streaks ?? NO_STREAKS;
    const critical = isCritical(report, before.open);
    const steps = {
      critical: report.blind ? critical : (critical ?? true),
      blind: report.blind,
      undelivered: undefined,
    };
    const due = isOvertaken(report, before)
      ? undefined
      : newsOf(report, { ...before, streaks: streaksAfter(earlier, steps, scheduledAt) });
    const isTaken =
      due !== undefined && before.claim?.fingerprint === due.fingerprint && before.claim.until > Date.now();
    const news = isTaken ? undefined : due;
    const streaks = streaksAfter(
      earlier,
      { ...steps, undelivered: isTaken ? undefined : due !== undefined },
      scheduledAt,
    );
    claimed = { news, before, streaks };
    const after = { ...before, open: stillOpen(report, before.open), streaks };
    if (!news)
      return streaks === earlier && JSON.stringify(after.open) === JSON.stringify(before.open) ? undefined : after;
    return {
      ...after,
      claim: { fingerprint: news.fingerprint, run, until: claimUntil },
      sent: { fingerprint: UNSETTLED, at: before.sent?.at ?? 0 },
    };
  });

  const { news, before, streaks } = claimed;
  const recordOutcome = async (isSent: boolean): Promise<void> => {
    if (!news) return;
    await update((incident) => {
      if (incident.claim?.run !== run) {
        // A later run has taken over. If it has told something else already, this message may have arrived after that.
        const { claim, sent } = incident;
        const mayHaveOverwritten = !claim && sent && sent.fingerprint !== news.fingerprint;
        return mayHaveOverwritten ? { ...incident, sent: { ...sent, fingerprint: UNSETTLED } } : undefined;
      }
      const released = { ...incident, claim: undefined };
      if (isSent)
        return {
          ...released,
          sent: { fingerprint: news.fingerprint, at: report.at },
          streaks: { ...(incident.streaks ?? streaks), undelivered: 0 },
        };
      // What timed out may have arrived, so it stays unsettled.
      return released;
    });
  };
  return { kind: news?.kind, critical: isCritical(report, before.open), streaks, recordOutcome };
}
