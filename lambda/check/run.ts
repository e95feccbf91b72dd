import type { Credentials } from '../cluster/connection/credentials.js';
import { openConnection } from '../cluster/connection/open.js';
import { readDamagedSnapshots } from '../recovery-points/damaged-snapshots.js';
import { readLastAudit } from '../recovery-points/last-audit.js';
import { type Report, withFindings } from '../report/report.js';
import { settingsFinding } from '../report/settings-findings.js';
import type { RunContext } from '../runtime/context.js';
import type { StateStore } from '../state/store.js';
import { SECOND } from '../util/duration.js';
import { withTimeLimit } from '../util/time-limit.js';
import { gather } from './gather/gather.js';
import { loadHistories } from './history/stored.js';
import { judge, outageOf } from './judge.js';
import { loadMemory, noMemory } from './memory.js';
import type { CheckSettings } from './options.js';

const STATE_TIME_LIMIT = 2 * SECOND;

const VERIFY_EVERY_IGNORED = settingsFinding('option_ignored', {
  severity: 'NOTICE',
  subject: 'verify-every',
  message:
    '--verify-every is ignored, and every run calls _verify, because there is no state to remember the last one in.',
  nextStep: 'Give --state-file, or drop --verify-every.',
});

/** The check: gather, then judge. It throws only a SettingsError; whatever the cluster does becomes a report. */
export async function runCheck(settings: CheckSettings, context: RunContext, secret?: Credentials): Promise<Report> {
  const now = Date.now();
  const { store, deadline } = context;
  const stateTime = store ? Math.min(STATE_TIME_LIMIT, (deadline - now) / 5) : 0;
  // Stored state is a help, never a need, so a store that fails or hangs is passed over.
  const fromStore = async <Value>(use: (store: StateStore) => Promise<Value>): Promise<Value | undefined> =>
    store && withTimeLimit(stateTime, () => use(store)).catch(() => undefined);

  const connection = await openConnection(settings, { ...context, deadline: deadline - stateTime }, secret);
  const cluster = settings.clusterName ?? connection.address;
  const keepsHistory = store?.durable && !settings.skip.includes('retention');
  try {
    const [{ memory, save } = noMemory(), damaged = new Set<string>(), loaded] = await Promise.all([
      fromStore((store) => loadMemory(store, cluster)),
      fromStore((store) => readDamagedSnapshots(store, cluster)),
      keepsHistory ? fromStore((store) => loadHistories(store, cluster)) : undefined,
    ]);
    const facts = await gather({ connection, settings, memory, histories: loaded?.histories, damaged, now });
    const [lastAudit] = await Promise.all([
      outageOf(facts) && fromStore((store) => readLastAudit(store, cluster)),
      fromStore(save),
      loaded && fromStore(loaded.save),
    ]);
    const notices = [...connection.notices, ...(settings.verifyEvery && !store ? [VERIFY_EVERY_IGNORED] : [])];
    return withFindings(judge(facts, settings, { cluster, now, lastAudit }), notices, settings);
  } finally {
    await connection.close();
  }
}
