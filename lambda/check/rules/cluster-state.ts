import type { Policy } from '../../cluster/policies/policy.js';
import { type CurrentSnapshot, currentSnapshots, obstacleToWholeView } from '../assess/current.js';
import type { CheckInput } from '../assess/input.js';
import { narrowedView, takesSnapshots } from '../assess/scope.js';
import { finding } from '../finding-ids.js';
import { notChecked, type Result } from './result.js';

/** Would templates, pipelines, users and roles come back too? */
export function checkClusterState(input: CheckInput): Result[] {
  const obstacle = obstacleToWholeView(input) ?? narrowedView(input.facts, input.settings);
  if (obstacle) return [notChecked('cluster-state', obstacle)];
  const current = currentSnapshots(input);
  const policies = input.policies
    .map(({ policy }) => policy)
    .filter((policy) => takesSnapshots(policy) && policy.enabled);
  return [...checkGlobalState(current, policies), ...checkSecurity(current, policies, input)];
}

function checkGlobalState(current: readonly CurrentSnapshot[], policies: readonly Policy[]): Result[] {
  if (current.some(({ snapshot }) => snapshot.includesGlobalState)) return [];
  // The server includes it unless told not to, so only a policy that asks for it makes its absence a surprise.
  const severity = policies.some(({ includesGlobalState }) => includesGlobalState) ? 'WARNING' : 'NOTICE';
  const message =
    'No current snapshot holds the global state, so templates, ingest pipelines and persistent settings would be lost.';
  const nextStep = 'Set "include_global_state": true in a policy, or add one for it with "indices": "-*".';
  return [finding('global_state_not_covered', { severity, message, nextStep })];
}

function asksForSecurity({ featureStates, includesGlobalState }: Policy): boolean {
  return featureStates?.includes('security') ?? includesGlobalState;
}

/** A policy that asks for it gets it whenever there is anything to get. */
function mayLackSecurity(current: readonly CurrentSnapshot[]): boolean {
  return !current.some(
    ({ snapshot, policy }) =>
      snapshot.featureStates.includes('security') ||
      snapshot.indices.some((index) => /^\.security-\d/.test(index)) ||
      (policy !== undefined &&
        asksForSecurity(policy) &&
        snapshot.includesGlobalState &&
        snapshot.startedAt > policy.editedAt),
  );
}

function checkSecurity(
  current: readonly CurrentSnapshot[],
  policies: readonly Policy[],
  { facts }: CheckInput,
): Result[] {
  if (facts.product.family === 'opensearch')
    return [notChecked('cluster-state', 'OpenSearch has no feature states', 'security')];
  if (!mayLackSecurity(current)) return [];
  if (!facts.security?.ok)
    return [notChecked('cluster-state', 'security is off, or the cluster does not say', 'security')];
  // With the global state comes security's, unless its index did not exist yet or the job said "none".
  const indexExistsSince = facts.apiKey?.ok ? (facts.apiKey.value?.createdAt ?? 0) : 0;
  const { hasIndex } = facts.security.value;
  const hadNothingToSave = current.some(
    ({ snapshot, policy }) =>
      snapshot.includesGlobalState &&
      (!policy || asksForSecurity(policy)) &&
      (!hasIndex || snapshot.startedAt < indexExistsSince),
  );
  if (hadNothingToSave) return [];
  // Only an explicit list of features leaves it out, so a policy that asks for it is what makes this a surprise.
  const severity = policies.some(asksForSecurity) ? 'WARNING' : 'NOTICE';
  const message = 'No current snapshot holds the security feature state, so users, roles and API keys would be lost.';
  const nextStep =
    'Add "feature_states": ["security"] to a policy, or set "include_global_state": true and name no feature states.';
  return [finding('security_state_not_covered', { severity, message, nextStep })];
}
