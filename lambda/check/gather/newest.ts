import type { Policy } from '../../cluster/policies/policy.js';
import { asManyAsFit } from '../../cluster/snapshots/requests.js';
import type { Snapshot } from '../../cluster/snapshots/snapshot.js';
import type { Entry } from '../../recovery-points/entries.js';
import { type Found, findNewest } from '../../recovery-points/find-newest.js';
import { isFutureDated, isGoodSnapshot } from '../../recovery-points/good-snapshot.js';
import {
  failuresOf,
  findFailureAfter,
  findNewestGood,
  findNewestGoodOf,
  mayBeOf,
  type PolicyRef,
  successesOf,
} from '../../recovery-points/newest-good.js';
import type { SnapshotReader } from '../../recovery-points/reader.js';
import { excludeTierSnapshots } from '../../recovery-points/screening.js';
import { chunks } from '../../util/group-by.js';
import { newestFirst } from '../../util/order.js';
import { namesIn } from '../../util/phrases.js';
import { everyPolicy } from '../assess/scope.js';
import { ageLimits, gradeSnapshot, isScheduled, isStuck, isWithinSchedule, plainLimits } from '../assess/timing.js';
import type { ClusterFacts, Contents, Newest } from '../facts.js';
import type { GatherContext } from './context.js';

export type NewestFound = Pick<Contents, 'newest' | 'byPolicy' | 'undamaged'> & {
  /** SUCCESS snapshots that the catalogue shows to hold no data. */
  readonly emptyCount: number;
};

export const NOT_SEARCHED: NewestFound = { newest: { certainty: 'unknown' }, byPolicy: new Map(), emptyCount: 0 };

/** The loss of the one before the newest is news too. */
const RECENT_READS = 2;
/** Each may list tens of thousands of indices, and nothing is known of their size yet. */
const FIRST_READS_AT_ONCE = 5;
const OTHER_JOBS_READ = 3;

/** Finds the newest good snapshot of a repository and of each policy in it, and any attempt that came after. */
export class NewestSearch {
  /** With `--slm-policy`, the one policy whose snapshots count. */
  readonly onlyPolicy: PolicyRef | undefined;
  private readonly patterns: ReadonlyMap<string | undefined, readonly string[]>;

  constructor(
    readonly reader: SnapshotReader,
    readonly policies: readonly Policy[],
    private readonly cluster: ClusterFacts,
    private readonly context: GatherContext,
  ) {
    const { slmPolicy: name } = context.settings;
    // OpenSearch always starts a snapshot's name with its policy's.
    const naming = { prefix: cluster.product.family === 'opensearch' ? `${name}-` : '', afterDate: '' };
    this.onlyPolicy = name === undefined ? undefined : (policies[0] ?? { name, naming });
    this.patterns = new Map(everyPolicy(cluster).map((policy) => [policy.name, policy.indices]));
  }

  isInView({ policy }: Snapshot): boolean {
    return this.onlyPolicy === undefined || policy === this.onlyPolicy.name;
  }

  readonly isGood = (snapshot: Snapshot): boolean =>
    this.isInView(snapshot) && isGoodSnapshot(snapshot, this.patterns.get(snapshot.policy));

  /** Those read so far that are in view and are no tier snapshots, newest first. */
  snapshots(): Snapshot[] {
    const { reader } = this;
    return [...reader.read]
      .flatMap(([entry, snapshot]) => (reader.exclusionOf(entry) || !this.isInView(snapshot) ? [] : snapshot))
      .sort(newestFirst);
  }

  async run(): Promise<NewestFound> {
    const { reader, onlyPolicy } = this;
    await this.readLikeliest();
    const byPolicy = new Map<string, Newest>();
    for (const policy of this.policies) {
      const newest = await this.find(policy, (snapshot) => this.isOnSchedule(policy, snapshot));
      byPolicy.set(policy.name, {
        ...newest,
        holdsRecordedFailure: reader.named(policy.lastFailure?.snapshot) !== undefined,
      });
    }
    const newest = await this.find(onlyPolicy, (snapshot) => this.isYoungEnough(snapshot));
    await this.sampleOtherJobs();
    return { newest, byPolicy, undamaged: await this.findUndamaged(newest.good), emptyCount: await this.countEmpty() };
  }

  /** Those running, those that policies recorded, and the last two. */
  private async readLikeliest(): Promise<void> {
    const { reader } = this;
    const running = reader.entries.filter(({ state }) => state === 'IN_PROGRESS');
    const recorded = this.policies.flatMap(({ recordedSuccess }) => reader.named(recordedSuccess) ?? []);
    const recent = reader.entries
      .slice(0, this.onlyPolicy ? 0 : RECENT_READS)
      .filter((entry) => entry.state === 'SUCCESS' && this.looksRecent(entry));
    const wanted = [...new Set([...running, ...recorded, ...recent])];
    for (const batch of chunks(wanted, FIRST_READS_AT_ONCE)) await reader.readEach(batch);
  }

  private looksRecent({ rememberedStart, timeInName, isNamedLikeTier }: Entry): boolean {
    const { settings, now } = this.context;
    return !isNamedLikeTier && (rememberedStart ?? timeInName ?? 0) > now - plainLimits(settings).critAge;
  }

  /** The start of the oldest snapshot that is running, and that would not be stuck beside this good one. */
  private runningSince(good: Snapshot, policy?: string): number | undefined {
    const isProgressing = (snapshot: Snapshot): boolean =>
      snapshot.state === 'IN_PROGRESS' &&
      (policy ?? snapshot.policy) === snapshot.policy &&
      !isStuck(snapshot, good, this.context.now);
    return this.snapshots().findLast(isProgressing)?.startedAt;
  }

  /** No run has come due since. Edits do not count, because its indices may depend on the very newest. */
  private isOnSchedule(policy: Policy, snapshot: Snapshot): boolean {
    const { now } = this.context;
    return (
      !isScheduled(policy, now) ||
      isWithinSchedule(policy, snapshot, 1, this.runningSince(snapshot, policy.name) ?? now)
    );
  }

  private isYoungEnough(snapshot: Snapshot): boolean {
    const { settings, now } = this.context;
    const limits = ageLimits(snapshot, {
      policies: this.policies,
      settings,
      runningSince: this.runningSince(snapshot),
      now,
    });
    return gradeSnapshot(snapshot, limits, now) === 'OK';
  }

  /** For one policy, or without one for the whole repository. */
  private async find(policy: PolicyRef | undefined, isFreshEnough: (snapshot: Snapshot) => boolean): Promise<Newest> {
    const { reader, isGood: accepts } = this;
    const findGood = (isEnough: typeof isFreshEnough): Promise<Found> =>
      policy
        ? findNewestGoodOf(policy, reader, { accepts, isFreshEnough: isEnough })
        : findNewestGood(reader, { accepts, isFreshEnough: isEnough }, this.policies);
    const first = await findGood(isFreshEnough);
    const failures = failuresOf(reader).filter((entry) => !policy || mayBeOf(policy, entry, reader));
    const failure = await findFailureAfter(first.snapshot?.startedAt, reader, failures, policy?.name);
    // A failure is bad news only if no good snapshot followed it, and the first search may have stopped short of one.
    const second = failure && first.snapshot && (await findGood(({ startedAt }) => startedAt > failure.startedAt));
    const good = second?.snapshot ?? first.snapshot;
    const failed = failure && failure.startedAt > (good?.startedAt ?? -1) ? failure : undefined;
    const empty = this.snapshots().find(
      (snapshot) =>
        snapshot.state === 'SUCCESS' &&
        (policy?.name ?? snapshot.policy) === snapshot.policy &&
        snapshot.startedAt > ((failed ?? good)?.startedAt ?? 0) &&
        !isFutureDated(snapshot, this.context.now) &&
        !this.isGood(snapshot),
    );
    // One that holds only the cluster's state may be meant, and must not hide a failure.
    return { good, certainty: first.certainty, laterAttempt: empty?.policy === undefined ? (failed ?? empty) : empty };
  }

  /** Another job may be the one that saves the global state, or be a policy's while the policies cannot be read. */
  private async sampleOtherJobs(): Promise<void> {
    const { reader } = this;
    const read = this.snapshots().filter(({ state }) => state === 'SUCCESS');
    const lacksGlobalState =
      !this.context.settings.skip.includes('cluster-state') && !read.some((own) => own.includesGlobalState);
    const lacksPolicies = this.cluster.policies?.ok === false && read.every(({ policy }) => policy === undefined);
    if (read.length === 0 || !(lacksGlobalState || lacksPolicies)) return;
    const seen = new Set([...reader.read.keys()].map(({ pattern }) => pattern));
    const heads = successesOf(reader).filter(
      (entry) => (lacksPolicies || this.looksRecent(entry)) && !seen.has(entry.pattern) && seen.add(entry.pattern),
    );
    await reader.readEach(heads.slice(0, OTHER_JOBS_READ));
  }

  private async findUndamaged(good: Snapshot | undefined): Promise<Snapshot | undefined> {
    const { reader, context } = this;
    if (!good || !context.damaged.has(good.uuid)) return good;
    const pool = successesOf(reader).filter(({ uuid }) => !context.damaged.has(uuid));
    return (await findNewest(reader, { pool, accepts: this.isGood, isFreshEnough: () => true })).snapshot;
  }

  /** For `--min-snapshots`: goes through the catalogue until that many are known to hold data. */
  private async countEmpty(): Promise<number> {
    const { reader } = this;
    const { minSnapshots = 0 } = this.context.settings;
    if (minSnapshots === 0) return 0;
    await excludeTierSnapshots(reader);
    const systemIndices = new Set(this.snapshots().flatMap(({ featureIndices }) => featureIndices));
    let rest = successesOf(reader).filter((entry) => !reader.exclusionOf(entry));
    let [withData, empty] = [0, 0];
    while (withData < minSnapshots && rest.length > 0 && !reader.hasGivenUp) {
      const batch = asManyAsFit(rest, Math.min(minSnapshots - withData + empty, reader.snapshotsPerReply));
      const lists = await reader.listIndices(namesIn(batch));
      for (const entry of lists ? batch : []) {
        const snapshot = reader.read.get(entry);
        if ((snapshot && this.isGood(snapshot)) || lists?.get(entry.name)?.some((index) => !systemIndices.has(index)))
          withData++;
        else empty++;
      }
      rest = rest.slice(batch.length);
    }
    return empty;
  }
}
