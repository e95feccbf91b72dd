import type { LimitFunction } from 'p-limit';
import type { StoredSnapshot } from '../facts.js';
import type { DataSample } from '../sample.js';
import type { Storage } from '../storage/storage.js';
import type { Forecast } from './forecast.js';
import type { Progress } from './progress.js';
import type { StoredRepository } from './repository.js';
import type { ShardLocator } from './shard-locator.js';
import type { Tally } from './tally.js';

/** A repository as one catalogue describes it, and the means to walk it. */
export interface Site extends StoredRepository {
  readonly storage: Storage;
  readonly locate: ShardLocator;
  /** Newest first. */
  readonly snapshots: readonly StoredSnapshot[];
  /** The data files to read. */
  readonly sample: DataSample | undefined;
  readonly progress: Progress;
}

/** One walk from some snapshots down to their files. */
export interface Pass extends Site {
  readonly tally: Tally;
  /** Whether this walk reads the sample, or only looks for files. */
  readonly readsData: boolean;
  /** Whether every snapshot is walked, so that what none refers to can be added up. */
  readonly countUnreferenced: boolean;
  /** Is told of each file that the walk needs. */
  readonly forecast?: Forecast | undefined;
  /** Memory follows the shards that are open at one time, so these two limit them. */
  readonly shardSlot: LimitFunction;
  readonly largeShardSlot: LimitFunction;
  readonly activity: string;
}
