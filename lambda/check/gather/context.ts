import type { Connection } from '../../cluster/connection/connection.js';
import type { History } from '../history/stored.js';
import type { CheckMemory } from '../memory.js';
import type { CheckSettings } from '../options.js';

/** What every step of gathering has at hand. The steps add to `memory` what the next run should know. */
export interface GatherContext {
  readonly connection: Connection;
  readonly settings: CheckSettings;
  readonly memory: CheckMemory;
  /** By repository. Absent where nothing outlives the process. */
  readonly histories?: Map<string, History> | undefined;
  /** The uuids of the snapshots that an audit found damaged. */
  readonly damaged: ReadonlySet<string>;
  readonly now: number;
}
