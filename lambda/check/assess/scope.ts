import type { Policy } from '../../cluster/policies/policy.js';
import type { CoreFacts } from '../facts.js';
import type { CheckSettings } from '../options.js';

type Narrowing = Pick<CheckSettings, 'repo' | 'slmPolicy'>;

export function everyPolicy({ policies }: Pick<CoreFacts, 'policies'>): readonly Policy[] {
  return policies?.ok ? policies.value.policies : [];
}

/** A policy that only deletes takes no snapshots, and so is no part of the backups. */
export function takesSnapshots(policy: Policy): boolean {
  return policy.schedule !== undefined;
}

export function policiesInScope(facts: Pick<CoreFacts, 'policies'>, { repo, slmPolicy }: Narrowing): Policy[] {
  return everyPolicy(facts).filter(({ name, repository }) =>
    slmPolicy === undefined ? repo.length === 0 || repo.includes(repository) : name === slmPolicy,
  );
}

/** The repositories that the user's options point at. Empty means all. */
export function namedRepositories(facts: Pick<CoreFacts, 'policies'>, settings: Narrowing): string[] {
  if (settings.repo.length > 0 || settings.slmPolicy === undefined) return [...new Set(settings.repo)];
  return policiesInScope(facts, settings).map(({ repository }) => repository);
}
