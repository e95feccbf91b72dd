import type { Failure, Outcome } from '../cluster/connection/connection.js';
import type { LiveIndex } from '../cluster/indices.js';
import type { Policies } from '../cluster/policies/policy.js';
import type { Product } from '../cluster/product.js';
import type { Repository } from '../cluster/repositories.js';
import type { OwnApiKey, Security } from '../cluster/security.js';
import type { Contents } from '../cluster/snapshots/snapshot.js';
import type { SizeHistory } from './size-history.js';

export type Verification =
  | { readonly result: 'passed'; readonly at: number }
  | { readonly result: 'failed'; readonly failure: Failure; readonly snapshotRunning: boolean }
  | { readonly result: 'skipped'; readonly reason: string };

export interface RepositoryFacts {
  readonly repository: Repository;
  readonly verification: Verification;
  /** Absent where not even the catalogue could be listed. */
  readonly contents?: Contents;
  /** Why the listing failed or ended early. */
  readonly failure?: Failure;
}

/** What the four checks go by. */
export interface CoreFacts {
  readonly product: Product;
  readonly registered: Outcome<readonly Repository[]>;
  /** Absent with `--skip-slm`. */
  readonly policies?: Outcome<Policies>;
  /** Those that were looked at. */
  readonly repositories: readonly RepositoryFacts[];
}

/** The size of one policy's newest good snapshot, or the reason why it was not asked for. */
export interface SizeFacts {
  readonly subject: string;
  readonly snapshot: string;
  readonly history?: SizeHistory;
  readonly failure?: Failure;
  readonly skipped?: string;
}

export interface Facts extends CoreFacts {
  /** Each of these is absent where no check needed it. */
  readonly indices?: Outcome<readonly LiveIndex[]>;
  readonly security?: Outcome<Security>;
  readonly apiKey?: Outcome<OwnApiKey | undefined>;
  /** Absent without a state store. */
  readonly sizes?: readonly SizeFacts[];
}
