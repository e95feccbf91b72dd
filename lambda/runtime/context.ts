import type { RequestContext } from '../cluster/connection/connection.js';
import type { StateStore } from '../state/store.js';

/** What a job gets from whoever runs it: the function, the shell or a program. */
export interface RunContext extends RequestContext {
  readonly store?: StateStore;
  /** One line on how far a long job is; each replaces the one before. */
  readonly onProgress?: (line: string) => void;
}
