import type { AnalysisFailure, Answer, IntegrityCheck, StorageAnalysis } from '../cluster/analysis.js';
import { blindFinding } from '../cluster/blind.js';
import type { Finding } from '../report/finding.js';
import type { Judgement } from '../report/report.js';
import { formatDuration } from '../util/duration.js';
import { count, formatBytes, listNames } from '../util/phrases.js';
import { analysisFinding } from './finding-ids.js';
import type { AnalysisSettings } from './options.js';

export type Verdict = Pick<Judgement, 'findings' | 'allClear' | 'notChecked' | 'details'>;

export function checkOf({ integrity }: AnalysisSettings): string {
  return integrity ? 'integrity' : 'storage';
}

function problem(
  settings: AnalysisSettings,
  id: Parameters<typeof analysisFinding>[0],
  message: string,
  nextStep: string,
): Verdict {
  return verdictOf(analysisFinding(id, { check: checkOf(settings), subject: settings.repo, message, nextStep }));
}

function verdictOf(finding: Finding): Verdict {
  return { findings: [finding], allClear: `Nothing but a muted finding was reported for ${finding.subject}.` };
}

export function notConfirmed(settings: AnalysisSettings): Verdict {
  const message = `The analysis writes test files to ${settings.repo} and was not confirmed, so nothing was sent.`;
  return problem(settings, 'analysis_not_confirmed', message, 'Answer yes at a terminal, or give --yes.');
}

export function judgeStorage(answer: Answer<StorageAnalysis>, settings: AnalysisSettings): Verdict {
  if ('failed' in answer) return judgeFailure(answer.failed, settings);
  const { issues, blobsWritten, bytesWritten } = answer.value;
  const details = { analysis: answer.value };
  if (issues.length > 0) return { ...misbehaves(listNames(issues), settings), details };
  const work =
    blobsWritten === undefined || bytesWritten === undefined
      ? 'the test files were'
      : `${count(blobsWritten, 'test file')} (${formatBytes(bytesWritten)}) were`;
  return {
    findings: [],
    allClear: `The storage of ${settings.repo} showed no fault while ${work} written and read.`,
    details,
  };
}

function misbehaves(cause: string, settings: AnalysisSettings): Verdict {
  return problem(
    settings,
    'storage_misbehaves',
    `The storage of ${settings.repo} failed the analysis: ${cause}.`,
    'If the cause is a permission or a full disk, fix that. Otherwise move the backups to storage that passes. Delete any temp-analysis-* folder that is left.',
  );
}

export function judgeIntegrity(answer: Answer<IntegrityCheck>, settings: AnalysisSettings): Verdict {
  if ('failed' in answer) return judgeFailure(answer.failed, settings);
  const { anomalies, snapshotsVerified, blobsVerified } = answer.value;
  const integrity = {
    snapshotsVerified,
    blobsVerified,
    anomalyCount: anomalies.length,
    anomalies: anomalies.slice(0, 100),
  };
  const reason = "the data files' contents are read only with --read-contents";
  return {
    ...integrityVerdict(answer.value, settings),
    notChecked: settings.readContents ? [] : [{ check: 'integrity', subject: settings.repo, reason }],
    details: { integrity },
  };
}

function integrityVerdict(result: IntegrityCheck, settings: AnalysisSettings): Verdict {
  const { repo } = settings;
  const { anomalies, snapshotsVerified } = result;
  if (result.passed) {
    const scope = snapshotsVerified === undefined ? '' : ` in its ${count(snapshotsVerified, 'snapshot')}`;
    return { findings: [], allClear: `Repository ${repo} has no anomaly${scope}.` };
  }
  if (!result.disturbed && (anomalies.length > 0 || result.ending === 'fail')) {
    return damaged(
      `${describeAnomalies(result)}${result.finished ? '' : `, before the check ended early (${result.ending})`}`,
      settings,
    );
  }
  const why = result.disturbed ? 'the repository was written to meanwhile' : `the server ended with "${result.ending}"`;
  return problem(
    settings,
    'integrity_inconclusive',
    `The integrity of ${repo} is not settled: ${why}.${anomalies.length > 0 ? ` It reported ${describeAnomalies(result)}.` : ''}`,
    'Run it again while no snapshot is taken or deleted: POST /_slm/stop before it, and POST /_slm/start after.',
  );
}

function describeAnomalies({ anomalies }: IntegrityCheck): string {
  const part = (label: string, names: readonly (string | undefined)[]): string[] => {
    const known = names.filter((name) => name !== undefined);
    return known.length > 0 ? [`${label}${listNames(known)}`] : [];
  };
  const parts = [
    ...part(
      '',
      anomalies.map(({ description }) => description),
    ),
    ...part(
      'snapshots: ',
      anomalies.map(({ snapshot }) => snapshot),
    ),
    ...part(
      'indices: ',
      anomalies.map(({ index }) => index),
    ),
  ];
  return anomalies.length === 0
    ? 'anomalies'
    : `${count(anomalies.length, 'anomaly', 'anomalies')} (${parts.join('; ')})`;
}

function damaged(evidence: string, settings: AnalysisSettings): Verdict {
  return problem(
    settings,
    'repository_damaged',
    `Repository ${settings.repo} is damaged: ${evidence}.`,
    'Register a new repository and take a snapshot into it now, since later snapshots here reuse damaged files. Make this one read-only.',
  );
}

function judgeFailure({ kind, failure }: AnalysisFailure, settings: AnalysisSettings): Verdict {
  const { repo, integrity } = settings;
  switch (kind) {
    case 'storage_fault':
      return misbehaves(failure.cause, settings);
    case 'not_registered':
      return problem(
        settings,
        'repository_missing',
        `Repository ${repo} is not registered.`,
        'List those that are: GET /_snapshot',
      );
    case 'unsupported':
      return problem(
        settings,
        'analysis_unavailable',
        `This cluster does not offer ${integrity ? 'the integrity check (Elasticsearch 8.16' : 'storage analysis (Elasticsearch 7.12'} and later).`,
        'Run "es-snapshot-check audit", which reads the storage itself, or "es-snapshot-check drill".',
      );
    case 'for_operators':
      return problem(
        settings,
        'analysis_unavailable',
        "This cluster keeps the call for its provider's operators, as Elastic Cloud does before 8.15. No role can allow it.",
        'Upgrade the cluster, or run "es-snapshot-check audit" or "es-snapshot-check drill".',
      );
    case 'read_only':
      return problem(
        settings,
        'analysis_unavailable',
        `Repository ${repo} is read-only on this cluster, and the analysis must write.`,
        'Run it on the cluster that takes the snapshots, or give --integrity.',
      );
    case 'timed_out':
      return problem(
        settings,
        'analysis_timed_out',
        `The analysis of ${repo} did not end within its limit of ${formatDuration(settings.giveUpAfter)}: ${failure.cause}.`,
        `Raise --give-up-after.${integrity ? '' : ' Delete any temp-analysis-* folder that is left in the repository.'}`,
      );
    case 'other':
      return verdictOf(blindFinding(failure, checkOf(settings), repo));
  }
}
