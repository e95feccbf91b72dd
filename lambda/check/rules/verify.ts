import { blindFinding } from '../../cluster/blind.js';
import type { Failure } from '../../cluster/connection/connection.js';
import { storageFaultOf } from '../../cluster/storage-faults.js';
import type { RepositoryAssessment } from '../assess/assessment.js';
import type { CheckInput } from '../assess/input.js';
import { finding } from '../finding-ids.js';
import { hindered, notChecked, type Result } from './result.js';
import { repositoryPath } from './wording.js';

/** Can every node still write to the storage? */
export function checkVerify({ repositories, settings }: CheckInput): Result[] {
  if (settings.skipVerify) return [notChecked('verify', 'turned off with --skip-verify')];
  return repositories.length === 0 ? [notChecked('verify', 'no repository to verify')] : repositories.flatMap(checkOne);
}

/** True or false where the cluster said so, undefined otherwise. */
export function isVerified({ verification }: RepositoryAssessment): boolean | undefined {
  if (verification.result === 'failed') return isBroken(verification.failure) ? false : undefined;
  return verification.result === 'passed' || undefined;
}

function isBroken(failure: Failure): boolean {
  return storageFaultOf(failure) !== undefined;
}

function checkOne({ name, verification }: RepositoryAssessment): Result[] {
  if (verification.result === 'passed') return [];
  if (verification.result === 'skipped') return [notChecked('verify', verification.reason, name)];
  const { failure, snapshotRunning } = verification;
  if (isBroken(failure)) {
    const nextStep = `Check the storage's permissions, credentials, free space and mounts on every node, then run POST ${repositoryPath(name, '_verify')}.`;
    return [
      finding('verify_failed', {
        subject: name,
        message: `The cluster cannot use the storage of ${name}: ${failure.cause}.`,
        nextStep,
      }),
    ];
  }
  if (failure.route === 'blocked' || failure.errors.some(({ reason }) => /operator privileges/i.test(reason))) {
    return [notChecked('verify', 'the provider forbids the call', name)];
  }
  if (snapshotRunning) return [hindered('verify', 'it timed out in the queue behind a running snapshot', name)];
  return [blindFinding(failure, 'verify', name)];
}
