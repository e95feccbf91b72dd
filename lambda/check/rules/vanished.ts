import type { Finding } from '../../report/finding.js';
import { formatTime } from '../../util/duration.js';
import { count } from '../../util/phrases.js';
import type { RepositoryAssessment } from '../assess/assessment.js';
import type { CheckInput } from '../assess/input.js';
import type { Vanished } from '../facts.js';
import { finding } from '../finding-ids.js';
import { notChecked, type Result } from './result.js';
import { ago } from './wording.js';

/** Did restore points go that should have stayed? */
export function checkHistory({ name, policies }: RepositoryAssessment, { facts, settings, now }: CheckInput): Result[] {
  const { vanished = [], isTooLarge } = facts.history?.get(name) ?? {};
  const isInScope = ({ policy }: Vanished): boolean =>
    settings.slmPolicy === undefined || policies.some((inScope) => inScope.name === policy);
  return [
    ...vanished.filter(isInScope).map((loss) => vanishedFinding(loss, name, now)),
    ...(isTooLarge
      ? [notChecked('retention', 'there are too many snapshots to remember which of them vanish', name)]
      : []),
  ];
}

function vanishedFinding(
  { policy, count: lost, before, seenAt, oldestLeft }: Vanished,
  repository: string,
  now: number,
): Finding {
  const points = count(lost, 'restore point');
  const loss =
    policy === undefined
      ? `Repository ${repository} has lost ${points} at once, of ${before}`
      : `Policy ${policy} has lost ${points} that its retention would have kept, of ${before} in ${repository}`;
  const reach = oldestLeft
    ? `The oldest one left is ${oldestLeft.name}, started ${formatTime(oldestLeft.startedAt)} (${ago(oldestLeft.startedAt, now)}).`
    : 'None was found left.';
  return finding('restore_points_vanished', {
    subject: policy ?? repository,
    message: `${loss}; this was first seen at ${formatTime(seenAt)}. ${reach}`,
    brief: `${points} vanished`,
    nextStep:
      'Find what deleted them, such as a script, Curator or another cluster: the master logs each deletion. ' +
      "Check that the repository's location has not changed. If it was meant, this warning ends after a day.",
  });
}
