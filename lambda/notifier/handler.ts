import * as v from 'valibot';
import { createStateTable } from '../aws/state-table.js';
import { saveParserMemory } from '../cluster/connection/transport.js';
import { digestShape } from '../report/digest.js';
import type { LambdaContext } from '../runtime/invocation.js';
import { log, logStateFailure, variable } from '../runtime/process.js';
import { State } from '../state/state.js';
import { MINUTE, SECOND } from '../util/duration.js';
import { parseJson } from '../util/json.js';
import { alarmShape } from './alarm.js';
import { type RelayContext, relayAlarm, relayAlert } from './relay.js';
import { readChannels } from './secret.js';

saveParserMemory();

const TIME_TO_FINISH = 2 * SECOND;

const eventShape = v.object({ Records: v.array(v.object({ Sns: v.object({ Message: v.string() }) })) });

/**
 * Passes the messages of both topics on to the channels. It throws if one did not take its message, after trying all,
 * so that Lambda tries again and in the end keeps the event in the dead-letter queue.
 */
export async function handler(event?: unknown, lambda?: LambdaContext): Promise<void> {
  if (!v.is(eventShape, event)) throw new Error('The event is not from SNS.');
  const deadline = Date.now() + (lambda?.getRemainingTimeInMillis?.() ?? MINUTE) - TIME_TO_FINISH;
  const { channels, mistakes } = await readChannels(deadline);
  const tableName = variable('STATE_TABLE');
  const table = tableName ? createStateTable(tableName, deadline) : undefined;
  const notifier = { channels, deadline, state: new State(table, { onFailure: logStateFailure }) };
  const failures = [...mistakes];
  for (const { Sns } of event.Records) failures.push(...(await relay(Sns.Message, notifier)));
  if (failures.length > 0) throw new Error(failures.join(' '));
}

/** A message is told by its shape, not by its topic: each topic also carries the alarm about the other. */
async function relay(message: string, notifier: RelayContext): Promise<string[]> {
  const json = parseJson(message);
  const alarm = v.safeParse(alarmShape, json);
  if (alarm.success) return relayAlarm(alarm.output, notifier);
  const alert = v.safeParse(digestShape, json);
  if (alert.success) return relayAlert(alert.output, message, notifier);
  log({ warning: 'A message that is neither an alarm nor an alert was passed over.' });
  return [];
}
