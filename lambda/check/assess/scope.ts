import type { Policy } from '../../cluster/policies/policy.js';
import type { ClusterFacts, Facts } from '../facts.js';
import type { CheckSettings } from '../options.js';

type Narrowing = Pick<CheckSettings, 'repo' | 'slmPolicy'>;

export function everyPolicy({ policies }: Pick<ClusterFacts, 'policies'>): readonly Policy[] {
  return policies?.ok ? policies.value.policies : [];
}

/** A policy that only deletes takes no snapshots, and so is no part of the backups. */
export function takesSnapshots(policy: Policy): boolean {
  return policy.schedule !== undefined;
}

export function policiesInScope(facts: Pick<ClusterFacts, 'policies'>, { repo, slmPolicy }: Narrowing): Policy[] {
  return everyPolicy(facts).filter(({ name, repository }) =>
    slmPolicy === undefined ? repo.length === 0 || repo.includes(repository) : name === slmPolicy,
  );
}

/** The repositories that the user's options point at. Empty means all. */
export function namedRepositories(facts: Pick<ClusterFacts, 'policies'>, settings: Narrowing): string[] {
  if (settings.repo.length > 0 || settings.slmPolicy === undefined) return [...new Set(settings.repo)];
  return policiesInScope(facts, settings).map(({ repository }) => repository);
}

/** Those in scope that take snapshots into the repository. */
export function policiesWritingTo(
  repository: string,
  facts: Pick<ClusterFacts, 'policies'>,
  settings: Narrowing,
): Policy[] {
  return policiesInScope(facts, settings).filter(
    (policy) => policy.repository === repository && takesSnapshots(policy),
  );
}

/** What was left out of the run may hold what the rest lacks. */
export function narrowedView(facts: Facts, { slmPolicy, optionName }: CheckSettings): string | undefined {
  if (!facts.registered.ok) return 'the repositories could not be listed, so other backups may be out of view';
  const hasOtherRepository = facts.registered.value.some(
    ({ name, readOnly, provider }) =>
      !readOnly &&
      !provider?.startsWith('amazon') &&
      !facts.repositories.some(({ repository }) => repository.name === name),
  );
  const hasOtherPolicy = slmPolicy !== undefined && everyPolicy(facts).length !== 1;
  if (!hasOtherRepository && !hasOtherPolicy) return undefined;
  return `${optionName('repo')} or ${optionName('slmPolicy')} leaves other backups out of view`;
}
