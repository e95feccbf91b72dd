import { conditionOfPart, problemOfPart } from '../repository/condition.js';
import type { Part, StoredSnapshot } from '../repository/facts.js';
import { isDamage, type Problem } from '../repository/problem.js';
import type { Site } from '../repository/survey/pass.js';
import { inspectAndRead } from '../repository/survey/round.js';
import { Selection } from '../repository/survey/selection.js';
import { Tally } from '../repository/survey/tally.js';
import type { ContentsReader, StoredContents } from './contents.js';
import { type Item, partsOf } from './items.js';

/** The copy of an item that the plan restores. */
export interface WholeCopy {
  readonly snapshot: StoredSnapshot;
  readonly contents: StoredContents;
  readonly parts: ReadonlyMap<string, Part>;
  /** Why its files could not all be looked for. */
  readonly doubt: Problem | undefined;
}

export interface Choice {
  readonly item: Item;
  /** Undefined if no copy is whole. */
  readonly source: WholeCopy | undefined;
  /** The better copies that are damaged, the best first. */
  readonly passedOver: readonly { readonly snapshot: StoredSnapshot; readonly problem: Problem }[];
}

/** Finds the best whole copy of each item. Only damage makes it go further back: a copy that it cannot look at may be sound. */
export class SourceFinder {
  readonly tally = new Tally();
  sampleCutShort = false;

  constructor(
    private readonly site: Site,
    private readonly contentsOf: ContentsReader,
  ) {}

  async find(items: readonly Item[]): Promise<Choice[]> {
    const choices = new Map<Item, Choice>();
    // Growing batches keep the number of listings low when the damage goes a long way back.
    for (let depth = 1; choices.size < items.length; depth *= 4) {
      const open = items.filter((item) => !choices.has(item));
      await this.inspect(open, depth);
      for (const item of open) {
        const choice = await this.choose(item, depth);
        if (choice.source || depth >= item.candidates.length) choices.set(item, choice);
      }
    }
    return items.flatMap((item) => choices.get(item) ?? []);
  }

  private async inspect(items: readonly Item[], depth: number): Promise<void> {
    const selection = new Selection();
    for (const item of items) {
      for (const snapshot of item.candidates.slice(0, depth)) {
        for (const part of (await this.partsIn(item, snapshot)) ?? []) {
          if (conditionOfPart(this.tally.inspections, snapshot, part) === 'not audited')
            selection.addPart(snapshot, part);
        }
      }
    }
    const round = await inspectAndRead(this.site, selection, depth === 1 ? 'Checking' : 'Looking for a whole copy');
    this.tally.absorb(round.tally);
    this.sampleCutShort ||= round.sampleCutShort;
  }

  private async choose(item: Item, depth: number): Promise<Choice> {
    const passedOver: Choice['passedOver'][number][] = [];
    const { inspections } = this.tally;
    for (const snapshot of item.candidates.slice(0, depth)) {
      const names = await this.partsIn(item, snapshot);
      const problems = [snapshot.obstacle, ...(names ?? []).map((part) => problemOfPart(inspections, snapshot, part))];
      const damage = problems.find((problem) => problem && isDamage(problem.kind));
      if (damage) passedOver.push({ snapshot, problem: damage });
      if (damage || !names) continue;
      const parts = new Map(names.map((name) => [name, this.tally.partOf(snapshot, name)]));
      return {
        item,
        passedOver,
        source: { snapshot, contents: await this.contentsOf(snapshot), parts, doubt: problems.find(Boolean) },
      };
    }
    return { item, passedOver, source: undefined };
  }

  /** Undefined if the snapshot does not hold all of the item. */
  private async partsIn(item: Item, snapshot: StoredSnapshot): Promise<readonly string[] | undefined> {
    const parts = partsOf(item, await this.contentsOf(snapshot));
    return snapshot.failedShards.some(({ index }) => parts?.includes(index)) ? undefined : parts;
  }
}
