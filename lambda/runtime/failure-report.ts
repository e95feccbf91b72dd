import type { BlindFindingId } from '../report/finding.js';
import { buildReport, type Judgement, type Report } from '../report/report.js';
import { SettingsError } from '../settings/resolve.js';
import { errorMessage, oneLine } from '../util/phrases.js';

/** A failure of the run itself whose finding and remedy are known. */
export class RunFailure extends Error {
  constructor(
    readonly id: BlindFindingId,
    message: string,
    readonly nextStep: string,
  ) {
    super(message);
  }
}

/** What to do about wrong settings and about a bug depends on where the job runs. */
export interface NextSteps {
  readonly forSettings: string;
  readonly forBug: string;
}

type RunIdentity = Pick<Judgement, 'job' | 'cluster' | 'at'>;

/** The UNKNOWN report of a run that threw. */
export function failureReport(run: RunIdentity, error: unknown, nextSteps: NextSteps): Report {
  const { id, message, nextStep } = asRunFailure(error, nextSteps);
  return blindReport(run, { id, message: oneLine(message).replace(/(?<![.?])$/, '.'), nextStep });
}

export function blindReport(
  run: RunIdentity,
  { id, message, nextStep }: Pick<RunFailure, 'id' | 'message' | 'nextStep'>,
): Report {
  const findings = [{ id, severity: 'UNKNOWN', check: 'run', message, nextStep } as const];
  return buildReport({ ...run, checks: ['run'], findings, allClear: '', blind: true });
}

function asRunFailure(error: unknown, { forSettings, forBug }: NextSteps): RunFailure {
  if (error instanceof RunFailure) return error;
  return error instanceof SettingsError
    ? new RunFailure('settings_invalid', error.message, forSettings)
    : new RunFailure('internal_error', `es-snapshot-check itself failed: ${errorMessage(error)}`, forBug);
}
