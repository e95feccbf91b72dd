import type { Connection } from '../../cluster/connection/connection.js';
import type { CheckMemory } from '../memory.js';
import type { CheckSettings } from '../options.js';

/** What every step of gathering has at hand. The steps add to `memory` what the next run should know. */
export interface GatherContext {
  readonly connection: Connection;
  readonly settings: CheckSettings;
  readonly memory: CheckMemory;
  /** The uuids of the snapshots that an audit found damaged. */
  readonly damaged: ReadonlySet<string>;
  readonly now: number;
}
