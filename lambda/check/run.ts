import type { Credentials } from '../cluster/connection/credentials.js';
import { openConnection } from '../cluster/connection/open.js';
import { damagedSnapshotsItem, lastAuditItem } from '../recovery-points/audit-records.js';
import type { Finding } from '../report/finding.js';
import { type Report, withFindings } from '../report/report.js';
import { settingsFinding } from '../report/settings-findings.js';
import type { RunContext } from '../runtime/context.js';
import { State } from '../state/state.js';
import { SECOND } from '../util/duration.js';
import { gather } from './gather/gather.js';
import { historyItem } from './history/stored.js';
import { judge, outageOf } from './judge.js';
import { memoryFrom, memoryItem, storedFormOf } from './memory.js';
import type { CheckSettings } from './options.js';

/** Of the run, for each turn at the stored state. It is a help, never a need. */
const SHARE_FOR_STATE = 0.2;
/** The most that is kept back from the cluster, to store what was learnt. */
const TIME_TO_STORE = 2 * SECOND;

/** The check: gather, then judge. It throws only a SettingsError; whatever the cluster does becomes a report. */
export async function runCheck(settings: CheckSettings, context: RunContext, secret?: Credentials): Promise<Report> {
  const now = Date.now();
  const { store, deadline } = context;
  const timeLimit = (deadline - now) * SHARE_FOR_STATE;
  const state = new State(store, { timeLimit });
  const askUntil = store ? deadline - Math.min(TIME_TO_STORE, timeLimit) : deadline;
  const connection = await openConnection(settings, { ...context, deadline: askUntil }, secret);
  const cluster = settings.clusterName ?? connection.address;
  const keepsHistory = store?.durable && !settings.skip.includes('retention');
  try {
    const [stored, audited, history] = await Promise.all([
      state.read(memoryItem(cluster)),
      state.read(damagedSnapshotsItem(cluster)),
      keepsHistory ? state.read(historyItem(cluster)) : undefined,
    ]);
    const memory = memoryFrom(stored, store?.durable === true);
    const histories = history && new Map(history.repositories);
    const facts = await gather({ connection, settings, memory, histories, damaged: new Set(audited?.uuids), now });
    const [lastAudit] = await Promise.all([
      outageOf(facts) && state.read(lastAuditItem(cluster)),
      stored && state.write(memoryItem(cluster), storedFormOf(memory)),
      histories && state.write(historyItem(cluster), { repositories: [...histories] }),
    ]);
    const report = judge(facts, settings, { cluster, now, lastAudit });
    const notices = [...connection.notices, ...(settings.verifyEvery && !store ? [verifyEveryIgnored(settings)] : [])];
    return withFindings({ ...report, notChecked: [...report.notChecked, ...state.notChecked] }, notices, settings);
  } finally {
    await connection.close();
  }
}

function verifyEveryIgnored({ optionName }: CheckSettings): Finding {
  return settingsFinding('option_ignored', {
    severity: 'NOTICE',
    subject: 'verify-every',
    message: `${optionName('verifyEvery')} is ignored, and every run calls _verify, because there is no state to remember the last one in.`,
    nextStep: `Give ${optionName('stateFile')}, or drop ${optionName('verifyEvery')}.`,
  });
}
