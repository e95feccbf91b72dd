import {
  type BookkeepingLoss,
  type Coverage,
  GLOBAL_STATE,
  type Inspection,
  type Issue,
  type Part,
  type StoredSnapshot,
} from '../facts.js';
import { isDamage, type Problem } from '../problem.js';

/** What one pass over the storage has seen. It grows with the catalogue, never with files. */
export class Tally {
  readonly inspections = new Map<string, Inspection>();
  readonly bookkeeping: BookkeepingLoss[] = [];
  readonly mountedIndices = new Set<string>();
  unreferencedBytes = 0;
  tiered = false;

  constructor(
    readonly coverage: Coverage = {
      indicesWanted: 0,
      indices: 0,
      shards: 0,
      files: 0,
      bytes: 0,
      filesRead: 0,
      bytesRead: 0,
    },
    readonly suspects = new Set<string>(),
  ) {}

  of({ uuid }: Pick<StoredSnapshot, 'uuid'>): Inspection {
    const inspection = this.inspections.get(uuid) ?? { isComplete: false, parts: new Map(), issues: new Map() };
    this.inspections.set(uuid, inspection);
    return inspection;
  }

  partOf(snapshot: Pick<StoredSnapshot, 'uuid'>, name: string): Part {
    const { parts } = this.of(snapshot);
    const part = parts.get(name) ?? { bytes: 0 };
    parts.set(name, part);
    return part;
  }

  record(snapshots: readonly StoredSnapshot[], problem: Problem, place: Pick<Issue, 'part' | 'index'>): void {
    // Damage is reported index by index; a blind spot has one cause however far it reaches.
    const key = isDamage(problem.kind) ? `${problem.kind} ${place.part} ${place.index}` : problem.kind;
    for (const snapshot of snapshots) {
      const { issues } = this.of(snapshot);
      const earlier = issues.get(key);
      if (earlier) earlier.files++;
      if (outranks(problem, earlier)) issues.set(key, { ...problem, ...place, files: earlier?.files ?? 1 });
      if (place.part !== 'snapshot') blame(this.partOf(snapshot, place.index ?? GLOBAL_STATE), problem);
    }
  }

  /** Takes in what another pass found, leaving out the problems that `counts` refuses. */
  absorb(other: Tally, counts: (problem: Problem) => boolean = () => true): void {
    for (const [uuid, { isComplete, parts, issues }] of other.inspections) {
      const own = this.of({ uuid });
      own.isComplete ||= isComplete;
      for (const [key, issue] of issues) if (counts(issue)) own.issues.set(key, issue);
      for (const [name, { problem, ...rest }] of parts) {
        if (!own.parts.has(name)) own.parts.set(name, rest);
        if (problem && counts(problem)) blame(this.partOf({ uuid }, name), problem);
      }
    }
  }
}

function blame(part: Part, problem: Problem): void {
  if (outranks(problem, part.problem)) part.problem = problem;
}

/** Damage comes first, and then the first path, so that a message does not depend on which request came back first. */
function outranks(problem: Problem, earlier: Problem | undefined): boolean {
  if (!earlier) return true;
  return isDamage(problem.kind) === isDamage(earlier.kind) ? problem.path < earlier.path : isDamage(problem.kind);
}
