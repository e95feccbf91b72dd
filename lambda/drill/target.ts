import type { Connection } from '../cluster/connection/connection.js';
import type { Credentials } from '../cluster/connection/credentials.js';
import { openConnection } from '../cluster/connection/open.js';
import { buildReport, type Judgement, type Report, withFindings } from '../report/report.js';
import type { RunContext } from '../runtime/context.js';
import type { Advice, ConnectionSettings } from '../settings/connection-options.js';
import { State } from '../state/state.js';
import { MINUTE } from '../util/duration.js';
import type { DrillSettings } from './options.js';

export interface DrillContext extends RunContext {
  /** Ends the wait for the restore. The drill still cleans up. */
  readonly signal?: AbortSignal;
}

/** What every step of a drill works with. */
export interface Target {
  readonly connection: Connection;
  readonly settings: DrillSettings;
  readonly context: DrillContext;
  /** The name in reports and in stored state. */
  readonly cluster: string;
  readonly state: State;
  /** When to stop waiting, so as to count and clean up before the deadline. */
  readonly stopAt: number;
  /** Copies whose restore request got no answer. The server may still carry it out. */
  readonly unanswered: Set<string>;
}

/** The most time that is kept back for what follows the restore. */
export const WIND_DOWN_MS = 3 * MINUTE;

export async function withTarget(
  settings: DrillSettings,
  context: DrillContext,
  secret: Credentials | undefined,
  work: (target: Target) => Promise<Judgement>,
): Promise<Report> {
  const connection = await openConnection(connectionSettingsOf(settings), context, secret);
  const stopAt = context.deadline - Math.min(WIND_DOWN_MS, (context.deadline - Date.now()) / 3);
  const cluster = settings.clusterName ?? connection.address;
  const state = new State(context.store);
  try {
    const judgement = await work({ connection, settings, context, cluster, state, stopAt, unanswered: new Set() });
    return withFindings(buildReport(judgement, settings), connection.notices, settings);
  } finally {
    await connection.close();
  }
}

/** The drill has names of its own for the address. */
function connectionSettingsOf(settings: DrillSettings): ConnectionSettings {
  const optionName: Advice['optionName'] = (key) => settings.optionName(key === 'cloudId' ? 'targetCloudId' : key);
  return { ...settings, host: settings.target, cloudId: settings.targetCloudId, role: 'drill', optionName };
}
