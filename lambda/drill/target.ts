import type { Connection } from '../cluster/connection/connection.js';
import type { Credentials } from '../cluster/connection/credentials.js';
import { openConnection } from '../cluster/connection/open.js';
import { type Report, withFindings } from '../report/report.js';
import type { RunContext } from '../runtime/context.js';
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
  work: (target: Target) => Promise<Report>,
): Promise<Report> {
  const address = { host: settings.target, cloudId: settings.targetCloudId };
  const connection = await openConnection({ ...settings, ...address }, context, secret);
  const stopAt = context.deadline - Math.min(WIND_DOWN_MS, (context.deadline - Date.now()) / 3);
  try {
    const report = await work({ connection, settings, context, stopAt, unanswered: new Set() });
    return withFindings(report, connection.notices, settings);
  } finally {
    await connection.close();
  }
}
