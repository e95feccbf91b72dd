import { isNamedByPlugin, type Policy } from '../cluster/policies/policy.js';
import type { CatalogueEntry } from '../cluster/snapshots/requests.js';
import { DAY, MINUTE } from '../util/duration.js';
import { groupBy } from '../util/group-by.js';
import { byName, byUuid } from '../util/order.js';
import { fitsName, latestStartFor, type NameHints, readNames } from './names.js';
import { type StoredTimes, unpackTimes } from './start-times.js';
import { TIER_NAMINGS } from './tiers.js';

/** A snapshot in the catalogue, with what its name suggests and what earlier runs learnt. It never changes. */
export interface Entry extends NameHints {
  readonly name: string;
  readonly uuid: string;
  readonly state: string;
  readonly isNamedLikeTier: boolean;
  readonly rememberedStart?: number;
  /** It started no later than this. */
  readonly rememberedBound?: number;
  readonly isRememberedAsTier: boolean;
  /** It was not there when an earlier run went through the catalogue. */
  readonly isNew?: boolean;
}

export interface CatalogueContext {
  /** Those that write to the repository. */
  readonly policies: readonly Pick<Policy, 'naming'>[];
  readonly stored?: StoredTimes;
  readonly now: number;
}

/** Where a name without a time is placed: after those dated recently, and before those dated long ago. */
const AGE_OF_UNDATED = 2 * DAY;
/** More snapshots than this without a remembered time were forgotten for lack of room, and are not new. */
const MAX_NEW = 100;
/** Snapshots that are started together can begin in any order. */
const ORDER_SLACK = MINUTE;

/** The likeliest to be the newest backup comes first. */
export function toEntries(catalogue: readonly CatalogueEntry[], { policies, stored, now }: CatalogueContext): Entry[] {
  const hints = readNames(
    catalogue.map(({ snapshot }) => snapshot),
    now,
  );
  const [startOf, boundOf, tierOf] = [
    unpackTimes(stored?.starts),
    unpackTimes(stored?.bounds),
    unpackTimes(stored?.tiers),
  ];
  const entries = catalogue.map(({ snapshot: name, uuid, state }, position): Entry => {
    const rememberedStart = startOf(uuid);
    return {
      name,
      uuid,
      state: state ?? 'SUCCESS',
      pattern: hints[position]?.pattern ?? name,
      timeInName: hints[position]?.timeInName,
      isNamedLikeTier: TIER_NAMINGS.some(({ pattern }) => pattern.test(name)) && !isNamedByPlugin(policies, name),
      rememberedStart,
      rememberedBound: rememberedStart ?? boundOf(uuid),
      isRememberedAsTier: tierOf(uuid) !== undefined,
    };
  });
  const isUnseen = (entry: Entry): boolean => entry.rememberedBound === undefined && !entry.isRememberedAsTier;
  const unseenAreNew = stored !== undefined && entries.filter(isUnseen).length <= MAX_NEW;
  const likelyStart = (entry: Entry): number => {
    if (entry.isNamedLikeTier) return 0;
    const byName = Math.min(entry.timeInName ?? now - AGE_OF_UNDATED, entry.rememberedBound ?? Infinity);
    return entry.rememberedStart ?? (entry.isNew ? now + byName : byName);
  };
  const marked = unseenAreNew ? entries.map((entry) => (isUnseen(entry) ? { ...entry, isNew: true } : entry)) : entries;
  return marked.sort((a, b) => likelyStart(b) - likelyStart(a) || compareNames(b, a) || byName(b, a));
}

/**
 * The likeliest of each name pattern comes first, in case another job's are newer. Where names are no guide, the rest
 * follow in an order that has nothing to do with time, so that no naming can make a search meet the oldest first.
 */
export function inReadingOrder(entries: readonly Entry[], areNamesAGuide: boolean): Entry[] {
  const heads = [...groupBy(entries, ({ pattern }) => pattern).values()].map(([likeliest]) => likeliest);
  const rest = areNamesAGuide ? entries : entries.toSorted(byUuid);
  return [...new Set([...heads, ...rest])];
}

/** Among names of one pattern, positive if `a` looks later than `b`: by its time, or else by its number. */
export function compareNames(a: Entry, b: Entry): number {
  if (a.timeInName !== undefined && b.timeInName !== undefined) return a.timeInName - b.timeInName;
  return a.name.length - b.name.length || byName(a, b);
}

/** What names suggest about unread snapshots, given how they have fitted the times read so far. */
export class NameOrder {
  /** By pattern, oldest first. */
  private readonly read = new Map<string, { entry: Entry; startedAt: number }[]>();
  private readonly misordered = new Set<string>();
  private readonly misdated = new Set<string>();

  constructor(read: Iterable<readonly [Entry, { readonly startedAt: number }]>) {
    // One that failed before it began has no time.
    const timed = [...read].filter(([, { startedAt }]) => startedAt > 0);
    for (const [entry, { startedAt }] of timed.sort((a, b) => a[1].startedAt - b[1].startedAt)) {
      const earlier = this.read.get(entry.pattern) ?? [];
      const previous = earlier.findLast((other) => other.startedAt < startedAt - ORDER_SLACK);
      if (previous && compareNames(previous.entry, entry) > 0) this.misordered.add(entry.pattern);
      if (entry.timeInName !== undefined && !fitsName(entry.timeInName, startedAt)) this.misdated.add(entry.pattern);
      earlier.push({ entry, startedAt });
      this.read.set(entry.pattern, earlier);
    }
  }

  get agreesWithTimes(): boolean {
    return this.misordered.size === 0 && this.misdated.size === 0;
  }

  suggestsAfter(entry: Entry, time: number): boolean {
    const { pattern, timeInName, rememberedStart } = entry;
    if (entry.isNamedLikeTier) return false;
    if (rememberedStart !== undefined || entry.isNew || this.misordered.has(pattern)) return true;
    const lastBefore = this.read.get(pattern)?.findLast(({ startedAt }) => startedAt <= time);
    if (lastBefore && compareNames(lastBefore.entry, entry) > 0) return false;
    return timeInName === undefined || this.misdated.has(pattern) || latestStartFor(timeInName) > time;
  }
}
