// The verdict as the manual defines it, by brute force: it sees every snapshot, and shares with the check only
// the rule for which names are one job's.
import { readNames } from '../../lambda/recovery-points/names.js';
import { DAY, HOUR, MINUTE } from '../support/cluster/index.js';

const SLACK = 5 * MINUTE;
const newestOf = (snapshots) => snapshots.toSorted((a, b) => b.startedAt - a.startedAt)[0];
const startOf = (snapshot) => snapshot?.startedAt ?? 0;
const ownerOf = ({ metadata }) => metadata?.policy ?? metadata?.sm_policy;

function slotsBetween({ aSlot, every }, after: number, until: number): number {
  return Math.max(0, Math.floor((until - SLACK - aSlot) / every) - Math.floor((after - aSlot) / every));
}

export function oracle(state, { ages, required }) {
  const { now, policies } = state;
  const [warn, crit] = [(ages.warnAge ?? 25) * HOUR, (ages.critAge ?? 49) * HOUR];
  const hasGivenAges = ages.warnAge !== undefined;
  const all = state.repositories.flatMap(({ name: repository, snapshots }) => {
    const hints = readNames(
      snapshots.map(({ name }) => name),
      now,
    );
    return snapshots.map((snapshot, nth) => ({ ...snapshot, repository, pattern: hints[nth].pattern }));
  });
  const counted = all.filter(({ isTier, isClone, startedAt }) => !isTier && !isClone && startedAt <= now);
  const good = counted.filter((snapshot) => snapshot.state === 'SUCCESS' && snapshot.indices.length > 0);
  const failed = counted.filter((snapshot) => snapshot.state === 'PARTIAL');
  const running = counted.filter((snapshot) => snapshot.state === 'IN_PROGRESS');
  const progressing = running.filter(({ startedAt }) => now - startedAt <= 4 * HOUR);
  const inRepository = (snapshots, name) => snapshots.filter(({ repository }) => repository === name);
  const ofPolicy = (snapshots, { name }) => snapshots.filter((snapshot) => ownerOf(snapshot) === name);
  const holding = (snapshots, index) =>
    snapshots.filter(({ indices, startedAt }) => indices.includes(index.name) && startedAt > index.createdAt);
  const missedSince = (policy, snapshot, until = now) => slotsBetween(policy, snapshot.startedAt + MINUTE, until);
  const onSchedule = (own, grace) =>
    own.flatMap((policy) => {
      const newest = newestOf(ofPolicy(good, policy));
      return newest && missedSince(policy, newest) < grace ? [newest] : [];
    });
  const verdicts = [];

  const onTime = new Set();
  for (const policy of policies) {
    const newest = newestOf(ofPolicy(good, policy));
    const until = ofPolicy(progressing, policy)[0]?.startedAt ?? now;
    const missed = slotsBetween(policy, newest ? newest.startedAt + MINUTE : policy.modifiedAt, until);
    if (missed === 0) onTime.add(policy);
    if (missed >= 2) verdicts.push(`CRITICAL policy_stalled ${policy.name}`);
    else if (startOf(newestOf(ofPolicy(failed, policy))) > startOf(newest))
      verdicts.push(`WARNING policy_last_run_failed ${policy.name}`);
    else if (missed > 0) verdicts.push(`WARNING policy_run_missed ${policy.name}`);
  }

  const hasDeadPattern = policies.some(({ takes }) =>
    takes.some((group) => !state.indices.some((index) => index.group === group)),
  );
  const leavesOut = (own, { group }) => own.length > 0 && !own.some(({ takes }) => takes.includes(group));
  const indices = state.indices.map((index) => {
    const isFinished = index.closed || index.finishedAt !== undefined;
    const isRequired = index.group === required;
    const isLeftOut = leavesOut(policies, index);
    const isChosen = isLeftOut && !isRequired && !hasDeadPattern;
    const point = newestOf(holding(good, index));
    const attempt = newestOf(holding(failed, index));
    const mindsFailures = !index.closed && !(isFinished && point) && !(isChosen && !point);
    const failure = mindsFailures && startOf(attempt) > startOf(point) ? attempt : undefined;
    const isOlder = (age) => point.startedAt < (isFinished ? (index.finishedAt ?? 0) : now) - age;
    const isExcused =
      holding(onSchedule(policies, 1), index).length > 0 || (holding(progressing, index).length > 0 && !failure);
    const takers = policies.filter(({ takes }) => takes.includes(index.group));
    const turns = takers.length > 0 ? takers.flatMap((policy) => ofPolicy(good, policy)) : good;
    const isDue = !point && now - (index.dayEnd ?? index.createdAt) > warn;
    const isUnsaved = isDue && startOf(newestOf(turns)) > index.createdAt;
    const isLate = point !== undefined && isOlder(warn) && !isExcused;
    const runsOfJob =
      point &&
      inRepository(good, point.repository).filter(
        (other) => other.indices.includes(index.name) && other.pattern === point.pattern,
      );
    const isSinceEdits = (time) => policies.every(({ modifiedAt }) => modifiedAt < time);
    const savedOfSeries = state.indices.filter(
      (other) => other.group === index.group && isSinceEdits(other.createdAt) && holding(good, other).length > 0,
    );
    const hadJob = (runsOfJob?.length >= 3 && isSinceEdits(point.startedAt)) || savedOfSeries.length >= 3;
    const notice =
      isRequired || !(isLate || isUnsaved)
        ? undefined
        : index.closed
          ? 'closed_index_not_covered'
          : isChosen && !hadJob
            ? 'index_left_out'
            : undefined;
    const failsRequirement = isRequired && (isUnsaved || (isLate && isOlder(crit)));
    return {
      ...index,
      isFinished,
      isLeftOut,
      point,
      failure,
      takers,
      isDue,
      isUnsaved,
      isLate,
      notice,
      failsRequirement,
    };
  });

  const backups = state.repositories.filter(
    ({ name, snapshots }) =>
      policies.some(({ repository }) => repository === name) || !snapshots.every(({ isTier }) => isTier),
  );
  const graded = backups.map(({ name }) => {
    const own = policies.filter(({ repository }) => repository === name);
    const newest = newestOf(inRepository(good, name));
    const age = now - startOf(newest);
    const runningSince = Math.min(now, ...inRepository(progressing, name).map(startOf));
    let [isOld, isTooOld] = [age > warn, age > crit];
    if (newest && !hasGivenAges && own.length > 0 && own.every(({ every }) => every > DAY)) {
      isOld = own.some((policy) => missedSince(policy, newest) >= 1);
      isTooOld = own.some((policy) => missedSince(policy, newest, runningSince) >= 2);
    }
    if (!hasGivenAges && runningSince < now) isOld = false;
    if (!isOld && !isTooOld) onTime.add(name);

    const isRecent = (snapshot) => now - startOf(snapshot) <= crit;
    const active = indices.filter((index) => !index.isFinished || now - index.finishedAt < crit);
    const here = active.filter(
      (index) =>
        holding(inRepository(good, name), index).length > 0 &&
        !(leavesOut(own, index) && isRecent(index.point) && index.point.repository !== name),
    );
    const data = newestOf(here.flatMap((index) => holding(inRepository(good, name), index)));
    const holders = inRepository(all, name).filter(
      (snapshot) => snapshot.state === 'SUCCESS' && here.some((index) => snapshot.indices.includes(index.name)),
    );
    const isExcused =
      active.some((index) => holding(onSchedule(own, hasGivenAges ? 1 : 2), index).length > 0) ||
      here.some((index) => !index.failure && holding(inRepository(progressing, name), index).length > 0);
    const hasStaleData =
      !isTooOld &&
      holders.length >= 3 &&
      !active.some((index) => holding(inRepository(good, name), index).some(isRecent)) &&
      !isExcused;
    const grade = isTooOld || hasStaleData ? 'CRITICAL' : isOld ? 'WARNING' : 'OK';

    const time = startOf(hasStaleData ? data : newest);
    const isReplaced =
      indices.some(({ point }) => point && point.repository !== name && point.startedAt > time) &&
      !indices.some((index) => !index.isFinished && !index.isLeftOut && index.point?.repository === name);
    return { name, newest, grade, isLeftover: grade !== 'OK' && own.length === 0 && isReplaced };
  });

  for (const { name, newest, grade, isLeftover } of graded) {
    if (isLeftover) verdicts.push(`WARNING repository_leftover ${name}`);
    else if (grade !== 'OK') verdicts.push(`${grade} ${newest ? 'snapshot_too_old' : 'no_good_snapshot'} ${name}`);
    const hasFailure =
      startOf(newestOf(inRepository(failed, name))) > startOf(newest) ||
      indices.some(({ failure }) => failure?.repository === name);
    if (newest && !isLeftover && hasFailure) verdicts.push(`WARNING snapshot_incomplete ${name}`);
    if (inRepository(running, name).length > inRepository(progressing, name).length)
      verdicts.push(`WARNING snapshot_stuck ${name}`);
  }

  const isSaidByAge = ({ point }) =>
    graded.some(
      ({ name, grade, isLeftover, newest }) =>
        name === point.repository && !isLeftover && (grade === 'CRITICAL' || (grade === 'WARNING' && newest === point)),
    );
  if (
    indices.some(
      (index) => !index.notice && !index.failsRequirement && (index.isUnsaved || (index.isLate && !isSaidByAge(index))),
    )
  ) {
    verdicts.push(`${indices.some(({ point }) => point) ? 'WARNING' : 'CRITICAL'} index_not_covered`);
  }
  const matching = indices.filter(({ group }) => group === required);
  if (required && (matching.length === 0 || matching.some((index) => index.failsRequirement))) {
    verdicts.push(`CRITICAL required_index_not_covered ${required}`);
  }
  for (const notice of new Set(indices.flatMap((index) => index.notice ?? []))) verdicts.push(`NOTICE ${notice}`);

  const isOverdue = ({ isDue, takers }) =>
    isDue && !(takers.length > 0 ? takers : backups.map(({ name }) => name)).some((taker) => onTime.has(taker));
  const names = (is) =>
    [
      ...new Set(indices.filter((index) => is(index) && !index.notice).map((index) => index.dataStream ?? index.name)),
    ].sort();
  return {
    verdicts: verdicts.sort(),
    late: names(({ isLate }) => isLate),
    unsaved: names((index) => index.isUnsaved || isOverdue(index)),
  };
}
