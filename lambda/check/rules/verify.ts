import { blindFinding } from '../../cluster/blind.js';
import type { Failure } from '../../cluster/connection/connection.js';
import { isForOperators } from '../../cluster/server-errors.js';
import { isTimeOut, storageFaultOf } from '../../cluster/storage-faults.js';
import type { RepositoryAssessment } from '../assess/assessment.js';
import type { CheckInput } from '../assess/input.js';
import type { Facts } from '../facts.js';
import { finding } from '../finding-ids.js';
import { hindered, notChecked, type Result } from './result.js';
import { severityOfTrouble } from './severity.js';
import { repositoryPath } from './wording.js';

/** Can every node still write to the storage? */
export function checkVerify(input: CheckInput): Result[] {
  if (input.settings.skipVerify)
    return [notChecked('verify', `turned off with ${input.settings.optionName('skipVerify')}`)];
  if (input.repositories.length === 0) return [notChecked('verify', 'no repository to verify')];
  return input.repositories.flatMap((repository) => checkOne(repository, input));
}

/** True or false where the cluster said so, undefined otherwise. */
export function isVerified(repository: string, { verifications }: Facts): boolean | undefined {
  const verification = verifications?.get(repository);
  if (verification?.result === 'failed') return storageFaultOf(verification.failure) ? false : undefined;
  return verification?.result === 'passed' || undefined;
}

function checkOne(repository: RepositoryAssessment, input: CheckInput): Result[] {
  const { name } = repository;
  const verification = input.facts.verifications?.get(name);
  if (verification?.result === 'skipped') return [notChecked('verify', verification.reason, name)];
  if (verification?.result === 'queued') return [queued(name)];
  return verification?.result === 'failed' ? [judgeFailure(verification.failure, repository, input)] : [];
}

function judgeFailure(failure: Failure, repository: RepositoryAssessment, input: CheckInput): Result {
  const { name } = repository;
  const fault = storageFaultOf(failure);
  if (fault === 'unregistered' && repository.fault === fault)
    return hindered('verify', 'the cluster cannot open it', name);
  if (fault) {
    return finding('verify_failed', {
      severity: severityOfTrouble(repository, input),
      subject: name,
      message: `The cluster cannot use the storage of ${name}: ${failure.cause}.`,
      nextStep: `Check the storage's permissions, credentials, free space and mounts on every node, then run POST ${repositoryPath(name, '_verify')}.`,
    });
  }
  if (failure.route === 'blocked' || isForOperators(failure.errors)) {
    return notChecked('verify', 'the provider forbids the call', name);
  }
  // The run's deadline may have left no time to ask again what is running.
  if (isTimeOut(failure) && input.repositories.some(({ contents }) => contents?.running[0])) return queued(name);
  const blind = blindFinding(failure, 'verify', name);
  const isRefusedByProxy = failure.errors.length === 0 && (failure.httpStatus === 403 || failure.httpStatus === 405);
  const nextStep = `A proxy may refuse every POST. Let ${failure.request} through, or give ${input.settings.optionName('skipVerify')}.`;
  return isRefusedByProxy ? { ...blind, nextStep } : blind;
}

function queued(repository: string): Result {
  return hindered('verify', 'it timed out in the queue behind a running snapshot', repository);
}
