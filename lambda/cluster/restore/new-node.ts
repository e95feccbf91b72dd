import * as v from 'valibot';
import { redact } from '../../util/redact.js';
import type { Connection, Outcome } from '../connection/connection.js';
import type { Registration } from '../registration.js';

const SECRET_SETTING = /key|secret|password|token/i;

/** A node answers before it has a master and a state, and is red until then. */
export function askIfReady(connection: Connection): Promise<Outcome<unknown>> {
  const query = { wait_for_status: 'yellow', timeout: '5s' };
  return connection.ask({ path: ['_cluster', 'health'], query }, v.object({ status: v.string() }));
}

export async function registerReadOnly(
  connection: Connection,
  name: string,
  { type, settings }: Registration,
): Promise<Outcome<unknown>> {
  const body = { type, settings: { ...settings, readonly: true } };
  const reply = await connection.ask({ method: 'POST', path: ['_snapshot', name], body }, v.object({}));
  if (reply.ok) return reply;
  // A refusal may quote the settings.
  const secrets = Object.entries(settings).flatMap(([key, value]) => (SECRET_SETTING.test(key) ? String(value) : []));
  return { ok: false, failure: { ...reply.failure, cause: redact(reply.failure.cause, secrets) } };
}
