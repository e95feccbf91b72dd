/** What a simulated cluster holds. It is read on every request, so a test may change it at any time. Times are epoch ms. */
export interface ClusterState {
  now: number;
  product: 'elasticsearch' | 'opensearch';
  version: string;
  hosting?: 'serverless' | 'amazon';
  /** OpenSearch reports itself as Elasticsearch 7.10.2. */
  compatibilityMode?: boolean;
  health: 'green' | 'yellow' | 'red';
  /** SLM on Elasticsearch, Snapshot Management on OpenSearch. Only the latter has a config index. */
  policyPlugin: 'installed' | 'absent' | 'no-config-index';
  slmMode: 'RUNNING' | 'STOPPING' | 'STOPPED';
  repositories: Repository[];
  policies: Policy[];
  indices: Index[];
  /** With accounts, security is on and every request needs the credentials of one. */
  accounts?: Account[];
}

export interface Repository {
  name: string;
  type: string;
  settings?: Record<string, unknown>;
  /**
   * `emptied`: the files are gone but the catalogue is still in the master's memory.
   * `unlistable`: the location cannot be reached at all. `disabled`: the cluster noticed foreign changes.
   */
  storage: 'healthy' | 'unwritable' | 'emptied' | 'unlistable' | 'disabled';
  /** The innermost cause that unwritable or unlistable storage reports, in place of a denied access. */
  storageError?: { type: string; reason: string };
  snapshots: Snapshot[];
}

export interface Snapshot {
  name: string;
  uuid: string;
  state: 'SUCCESS' | 'PARTIAL' | 'FAILED' | 'IN_PROGRESS' | 'INCOMPATIBLE';
  startedAt: number;
  durationMs: number;
  /** As the server lists them: backing indices and the indices of feature states included. */
  indices: string[];
  dataStreams: string[];
  includeGlobalState: boolean;
  /** Indices by feature name. */
  featureStates: Record<string, string[]>;
  metadata?: Record<string, unknown>;
  failures: { index: string; shard?: number; reason?: string }[];
  reason?: string;
  shardsPerIndex: number;
  /** Bytes by index; 1 MB for any index left out. */
  sizes?: Record<string, number>;
  /** Made by `_clone`, which gives it empty metadata, and on OpenSearch and 7.10 no count of shards. */
  isClone?: boolean;
  /** Damage to this snapshot's own metadata blob. */
  blob?: 'missing' | 'corrupt';
}

export interface Policy {
  name: string;
  repository: string;
  /** In the product's own grammar. An OpenSearch policy without one only deletes. */
  schedule?: string;
  /** `config` in SLM, `snapshot_config` in OpenSearch. */
  config?: Record<string, unknown>;
  /** In SLM's words; OpenSearch shows it as `deletion.condition`. */
  retention?: { expire_after?: string; min_count?: number; max_count?: number };
  modifiedAt: number;
  /** Overrides the schedule's next time: `next_execution_millis` in SLM, `trigger.time` in OpenSearch. */
  nextRunAt?: number;
  running?: { snapshot: string; uuid: string; startedAt: number };
  lastSuccess?: { snapshot: string; startedAt: number; endedAt: number };
  lastFailure?: PolicyFailure;

  /** SLM only. The default is `<name-{now/d}>`. */
  nameTemplate?: string;
  /** SLM only. */
  unhealthyIfNoSnapshotWithin?: string;
  /** SLM only. */
  stats: { taken: number; failed: number; deleted: number };

  /** OpenSearch only. */
  enabled: boolean;
  /** OpenSearch only. */
  timezone: string;
  /** OpenSearch only. */
  timeLimit?: string;
  /** OpenSearch only: the plugin has not yet looked at the policy, so `_explain` knows nothing of it. */
  beforeFirstTick?: boolean;
}

export interface PolicyFailure {
  snapshot: string;
  startedAt: number;
  endedAt: number;
  /** SLM's `details`, or the cause that OpenSearch shows while it retries. */
  details?: string;
  /** OpenSearch only. The default is FAILED. */
  status?: 'FAILED' | 'RETRYING' | 'TIME_LIMIT_EXCEEDED';
}

export interface Index {
  name: string;
  createdAt: number;
  closed?: boolean;
  /** For a backing index, its data stream is. */
  hidden?: boolean;
  aliases?: string[];
  /** The snapshot that a cold or frozen index is mounted from. */
  mounted?: { repository: string; snapshot: string; uuid: string };
  /** The data stream that this index backs, which also hides it. */
  dataStream?: string;
  /** The feature that this system index belongs to, such as `security`. */
  feature?: string;
  /** Further flat settings, such as `index.lifecycle.name`. */
  settings?: Record<string, string>;
}

/** A role as Elasticsearch takes it: named privileges or action names. */
export interface Role {
  cluster?: string[];
  indices?: { names: string[]; privileges: string[] }[];
}

/** Someone who may log in, with any of a password, an API key and a bearer token. */
export interface Account {
  username: string;
  password?: string;
  apiKey?: { id: string; key: string; expiresAt?: number };
  token?: string;
  /** Everything is allowed if there is none. */
  role?: Role;
}
