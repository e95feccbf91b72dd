import * as v from 'valibot';
import { recordDamagedSnapshots } from '../recovery-points/damaged-snapshots.js';
import { writeLastAudit } from '../recovery-points/last-audit.js';
import type { NotChecked } from '../report/finding.js';
import type { Judgement } from '../report/report.js';
import { isDamaged, isWhole } from '../repository/condition.js';
import type { RunContext } from '../runtime/context.js';
import { type StateStore, stateKey } from '../state/store.js';
import { SECOND } from '../util/duration.js';
import { errorMessage } from '../util/phrases.js';
import { withTimeLimit } from '../util/time-limit.js';
import type { Survey } from './gather/survey.js';

const MAX_SUSPECTS = 2000;
const STORE_TIME_LIMIT = 3 * SECOND;

const suspectsShape = v.object({ version: v.literal(1), files: v.array(v.string()) });

/** What one audit leaves for the next, and for the check. A store that fails costs a note, never the report. */
export class AuditMemory {
  readonly notes: NotChecked[] = [];
  /** Undefined while the store has not answered, so that what it holds is never overwritten unseen. */
  private suspects: readonly string[] | undefined;

  constructor(
    private readonly context: RunContext,
    private readonly cluster: string,
  ) {}

  /** Data files that failed when they were last read. Without these, the alarm would clear as the sample moves on. */
  async recallSuspects(): Promise<Set<string>> {
    await this.use('data', 'earlier failures', async (store) => {
      const parsed = v.safeParse(suspectsShape, (await store.read(this.suspectsKey))?.value);
      this.suspects = parsed.success ? parsed.output.files : [];
    });
    return new Set(this.suspects);
  }

  /** Earlier suspects are cleared only by a run that looked at everything. */
  async keepSuspects(found: readonly string[], clearsEarlier: boolean): Promise<void> {
    if (!this.suspects || found.length + this.suspects.length === 0) return;
    const files = [...new Set([...found, ...(clearsEarlier ? [] : this.suspects)])].slice(0, MAX_SUSPECTS);
    await this.use('data', 'earlier failures', (store) => store.write(this.suspectsKey, { version: 1, files }));
  }

  /** With no whole snapshot the record is emptied, or the check would go on quoting one that is now broken. */
  async keepRestorePoint({ at, lastGoodBackup }: Judgement): Promise<void> {
    await this.use('restore_points', 'the record for the check', (store) =>
      writeLastAudit(store, this.cluster, { auditedAt: at, restorePoint: lastGoodBackup }),
    );
  }

  /** The check must not call a damaged snapshot the last good backup. */
  async keepDamage({ snapshots, inspections }: Survey): Promise<void> {
    const uuids = snapshots.map(({ uuid }) => uuid);
    const damaged = uuids.filter((uuid) => isDamaged(inspections.get(uuid)));
    const whole = uuids.filter((uuid) => isWhole(inspections.get(uuid)));
    await this.use('restore_points', 'the record for the check', (store) =>
      recordDamagedSnapshots(store, this.cluster, { damaged, whole }),
    );
  }

  private get suspectsKey(): string {
    return stateKey(this.cluster, 'audit-suspects');
  }

  private async use(check: string, subject: string, work: (store: StateStore) => Promise<unknown>): Promise<void> {
    const { store } = this.context;
    if (!store) return;
    try {
      await withTimeLimit(STORE_TIME_LIMIT, () => work(store));
    } catch (error) {
      this.notes.push({ check, subject, reason: `The stored state could not be used: ${errorMessage(error)}` });
    }
  }
}
