import type { RequestTrace } from '../cluster/connection/connection.js';
import type { StateStore } from '../state/store.js';

/** What a job gets from whoever runs it: the function, the shell or a program. */
export interface RunContext {
  /** Epoch milliseconds by which the job must have returned its report. */
  readonly deadline: number;
  readonly store?: StateStore;
  readonly onRequest?: (trace: RequestTrace) => void;
  /** One line on how far a long job is; each replaces the one before. */
  readonly onProgress?: (line: string) => void;
}
