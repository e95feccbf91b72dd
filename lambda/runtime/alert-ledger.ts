import { randomUUID } from 'node:crypto';
import * as v from 'valibot';
import type { AlertKind } from '../report/alert.js';
import type { Report } from '../report/report.js';
import { type StateStore, stateKey } from '../state/store.js';
import { alertDue, fingerprintOf, type Incident, incidentShape, NO_INCIDENT, stillOpen } from './incident.js';

/** Whether this run is to alert. */
export interface AlertClaim {
  readonly kind?: AlertKind;
  /** What was open before this run; absent where that is not known. */
  readonly openBefore?: Incident['open'];
  /** Records how the publish went. After a failed one, the next run sends it again. */
  recordOutcome(published: boolean): Promise<void>;
}

const MAX_CONFLICTS = 3;

/** With nothing to remember by, every degraded run alerts. */
export function claimWithoutState(report: Report): AlertClaim {
  return { kind: alertDue(report, NO_INCIDENT), recordOutcome: () => Promise.resolve() };
}

/** Claims the alert with a conditional write, so that of two overlapping runs one sends it. Rejects if the store does. */
export async function claimAlert(store: StateStore, report: Report, claimUntil: number): Promise<AlertClaim> {
  const key = stateKey(report.cluster, `${report.job}-alerts`);
  const claim = { fingerprint: fingerprintOf(report), run: randomUUID(), until: claimUntil };
  const load = async (): Promise<{ incident: Incident; revision: number }> => {
    const stored = await store.read(key);
    const parsed = v.safeParse(incidentShape, stored?.value);
    return { incident: parsed.success ? parsed.output : NO_INCIDENT, revision: stored?.revision ?? 0 };
  };
  /** `change` returns undefined to leave the item as it is. */
  const update = async (change: (incident: Incident) => Incident | undefined): Promise<Incident> => {
    for (let conflicts = 0; conflicts < MAX_CONFLICTS; conflicts++) {
      const { incident, revision } = await load();
      const changed = change(incident);
      if (!changed || (await store.write(key, changed, revision))) return incident;
    }
    throw new Error('other runs keep changing the alert state');
  };
  const kindFor = (incident: Incident): AlertKind | undefined => {
    const other = incident.claim?.run === claim.run ? undefined : incident.claim;
    return other?.fingerprint === claim.fingerprint && other.until > Date.now()
      ? undefined
      : alertDue(report, incident);
  };

  let kind: AlertKind | undefined;
  const before = await update((incident) => {
    kind = kindFor(incident);
    const open = stillOpen(report, incident.open);
    if (kind) return { ...incident, open, claim };
    return JSON.stringify(open) === JSON.stringify(incident.open) ? undefined : { ...incident, open };
  });
  const recordOutcome = async (published: boolean): Promise<void> => {
    await update((incident) => ({
      ...incident,
      claim: incident.claim?.run === claim.run ? undefined : incident.claim,
      sent: published ? { fingerprint: claim.fingerprint, at: report.at } : incident.sent,
    }));
  };
  return { kind, openBefore: before.open, recordOutcome };
}
