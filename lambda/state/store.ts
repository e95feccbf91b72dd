export interface Stored {
  readonly value: unknown;
  /** Changes with every write. */
  readonly revision: number;
}

/** What runs remember, as JSON under a key: the state table, the state file or warm memory. Either call may reject. */
export interface StateStore {
  /** Whether it outlives the process. */
  readonly durable: boolean;
  /** How long a call may take, for a store that can need more than the usual few seconds. */
  readonly timeLimit?: number;
  read(key: string): Promise<Stored | undefined>;
  /** With `expected`, writes only if the item is still at that revision (0: absent), and tells whether it did. */
  write(key: string, value: unknown, expected?: number): Promise<boolean>;
}

/** Drops every write, and says that it worked. */
export function readOnly(store: StateStore): StateStore {
  return { durable: store.durable, read: (key) => store.read(key), write: () => Promise.resolve(true) };
}

/** The most that one value may take as JSON, which keeps an item inside DynamoDB's 400 KB. */
export const MAX_STATE_BYTES = 350_000;

/** Each job keeps its own item for a cluster, so that none overwrites another's. */
export function stateKey(cluster: string, part: string): string {
  return `${part}#${cluster}`;
}
