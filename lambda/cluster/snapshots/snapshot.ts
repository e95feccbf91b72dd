/** A snapshot whose metadata was read in this run. Times are epoch milliseconds. */
export interface Snapshot {
  readonly name: string;
  readonly uuid: string;
  readonly state: string;
  readonly startedAt: number;
  /** The start, while it is still running. */
  readonly endedAt: number;
  readonly policy?: string;
  /** Its metadata says that ISM or a data stream lifecycle archived an index with it. */
  readonly hasTierTag: boolean;
  /** Since Elasticsearch 7.12, a clone looks just like a snapshot from a client that sends empty metadata. */
  readonly isClone: 'yes' | 'maybe' | 'no';
  /** Feature states' indices included. */
  readonly indices: readonly string[];
  readonly featureStates: readonly string[];
  readonly featureIndices: readonly string[];
  readonly includesGlobalState: boolean;
  readonly shards: { readonly total: number; readonly failed: number };
  readonly failedIndices: readonly string[];
  /** Why it failed, or why its first shard did. */
  readonly reason?: string;
}
