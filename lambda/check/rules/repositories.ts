import { blindFinding, describeFailure } from '../../cluster/blind.js';
import type { Failure } from '../../cluster/connection/connection.js';
import { isUnsupported } from '../../cluster/storage-faults.js';
import type { UnreadableSnapshot } from '../../recovery-points/unreadable.js';
import type { Finding } from '../../report/finding.js';
import { listNames, namesIn } from '../../util/phrases.js';
import { didYouMean } from '../../util/suggest.js';
import { lostSnapshots, type RepositoryAssessment, sourceRepositories } from '../assess/assessment.js';
import type { CheckInput } from '../assess/input.js';
import { narrowedView, takesSnapshots } from '../assess/scope.js';
import { CORE_CHECKS, finding } from '../finding-ids.js';
import { hindered, notChecked, type Result } from './result.js';
import { severityOfTrouble } from './severity.js';
import { OWN_REPOSITORY, repositoryPath } from './wording.js';

const REGISTER = 'Register one with PUT /_snapshot/<name>, then create a policy that writes to it.';

/** Is there somewhere to keep backups, and can what it holds be read? */
export function checkRepositories(input: CheckInput): Result[] {
  const { facts, repositories } = input;
  const registration = facts.registered.ok ? checkRegistration(input) : withoutTheList(facts.registered.failure, input);
  return [
    ...registration,
    ...repositories.flatMap((repository) => checkContents(repository, input)),
    ...checkProvider(input),
  ];
}

/** Where the list is forbidden for good, the repositories that the user named are all that was asked about. */
function withoutTheList(failure: Failure, { settings }: CheckInput): Result[] {
  if (settings.repo.length > 0 && isUnsupported(failure)) {
    return [notChecked('repositories', describeFailure(failure), 'the list of repositories')];
  }
  return [
    blindFinding(failure, 'repositories'),
    ...CORE_CHECKS.map((check) => hindered(check, 'only the repositories known by name could be judged')),
  ];
}

function checkProvider({ facts, repositories, settings }: CheckInput): Finding[] {
  const sources = sourceRepositories(repositories);
  const [source] = sources;
  if (source?.repository.provider === 'amazon' && settings.repo.length === 0) {
    const message = `The only backups are Amazon's own, in ${source.name}, and they are lost with the domain.`;
    return [finding('provider_backups_only', { message, nextStep: OWN_REPOSITORY })];
  }
  // A repository that could not be read may hold a copy.
  const [copy, ...others] = sources.filter(
    ({ contents, failure, isLeftover }) => failure || (contents?.newest.good && !isLeftover),
  );
  if (copy?.repository.provider !== 'elastic-cloud' || others.length > 0 || narrowedView(facts, settings)) return [];
  return [
    finding('provider_backups_only', {
      message: `The only backups are Elastic Cloud's own, in ${copy.name}, which is neither mirrored nor versioned, and restores only within its organisation and region.`,
      nextStep: 'Register a repository in a bucket of your own, and add a policy that writes to it.',
    }),
  ];
}

/** Named by the user or by a policy, and not registered. */
export function missingRepositories({ facts, settings, policies }: CheckInput): string[] {
  if (!facts.registered.ok) return [];
  const registered = namesIn(facts.registered.value);
  const needed = [
    ...settings.repo,
    ...policies.filter(({ policy }) => takesSnapshots(policy)).map(({ policy }) => policy.repository),
  ];
  return [...new Set(needed)].filter((name) => !registered.includes(name)).sort();
}

function checkRegistration(input: CheckInput): Finding[] {
  const { facts, repositories, policies } = input;
  const registered = facts.registered.ok ? namesIn(facts.registered.value) : [];
  const missing = missingRepositories(input).map((name) => {
    const writers = policies.filter(({ policy }) => policy.repository === name).map(({ policy }) => policy.name);
    const usedBy = writers.length > 0 ? `, so policy ${listNames(writers)} cannot run` : '';
    const known = registered.length > 0 ? ` Registered: ${listNames(registered)}.${didYouMean(name, registered)}` : '';
    return notRegistered(name, `${usedBy}.${known}`, input);
  });
  if (registered.length === 0) {
    const message = 'No snapshot repository is registered, so this cluster has no backups.';
    return [finding('no_repositories', { message, nextStep: REGISTER }), ...missing];
  }
  if (repositories.length === 0 || repositories.some(({ setAside }) => !setAside)) return missing;
  const why = listNames(repositories.map(({ name, setAside }) => `${name} (${setAside})`));
  const nextStep = `${REGISTER} If one of these does hold this cluster's backups, name it with ${input.settings.optionName('repo')}.`;
  return [
    finding('no_backup_repository', { message: `No repository takes this cluster's backups: ${why}.`, nextStep }),
    ...missing,
  ];
}

function notRegistered(name: string, rest: string, { settings }: CheckInput): Finding {
  const isPattern = /\*|^_?all$/.test(name);
  const nextStep = isPattern
    ? `${settings.optionName('repo')} takes exact names. Leave it out to judge every repository.`
    : `Register it with PUT ${repositoryPath(name)}, or correct the name.`;
  return finding('repository_missing', {
    severity: 'CRITICAL',
    subject: name,
    message: `Repository ${name} is not registered${rest}`,
    nextStep,
  });
}

function checkContents(assessment: RepositoryAssessment, input: CheckInput): Finding[] {
  const { name, fault, failure, contents } = assessment;
  const severity = severityOfTrouble(assessment, input);
  if (fault === 'unregistered' && !input.facts.registered.ok) return [notRegistered(name, '.', input)];
  if (fault === 'unregistered') {
    const message = `Repository ${name} is registered, but the cluster says that it is missing, so it could not start it.`;
    const nextStep = `Check that every node has the plugin for the type ${assessment.repository.type}, and for a folder that path.repo allows it. The master's log has the cause.`;
    return [finding('repository_missing', { severity, subject: name, message, nextStep })];
  }
  if (fault === 'disabled') {
    const message = `The cluster has disabled repository ${name}, because something else changed its contents: ${failure?.cause}.`;
    const nextStep = `Stop the other writer (another cluster, or a clean-up job), then register the repository again: GET, DELETE and PUT ${repositoryPath(name)}.`;
    return [finding('repository_disabled', { severity, subject: name, message, nextStep })];
  }
  if (fault === 'broken') {
    const nextStep = `Check that the bucket or folder exists and that the nodes may read it; GET ${repositoryPath(name)} shows where it is.`;
    return [
      finding('repository_unreadable', {
        severity,
        subject: name,
        message: `The snapshots in ${name} cannot be listed: ${failure?.cause}.`,
        nextStep,
      }),
    ];
  }
  return unreadableSnapshots(
    name,
    severity === 'CRITICAL' ? lostSnapshots(assessment) : [],
    contents?.unreadable ?? [],
  );
}

function unreadableSnapshots(
  repository: string,
  lost: readonly UnreadableSnapshot[],
  unreadable: readonly UnreadableSnapshot[],
): Finding[] {
  const [first] = lost.length > 0 ? lost : unreadable;
  if (!first) return [];
  const others = unreadable.filter((other) => other !== first).map(({ name }) => name);
  const message =
    `Snapshot ${first.name} is in the catalogue of ${repository}, but its files are gone or damaged: ${first.cause}.` +
    (others.length > 0 ? ` So are those of ${listNames(others, 3)}.` : '');
  const nextStep =
    'Find what deletes or changes files in the storage (often a bucket lifecycle rule), and take a snapshot into a new repository. "es-snapshot-check audit" shows what can still be restored.';
  return [
    finding('snapshot_unreadable', {
      severity: lost.length > 0 ? 'CRITICAL' : 'WARNING',
      subject: repository,
      message,
      nextStep,
    }),
  ];
}
