import type { Finding } from '../../report/finding.js';
import type { StoredSnapshot } from '../../repository/facts.js';
import {
  BLIND_SPOT_KINDS,
  blindSpotFinding,
  evidence,
  KEPT_CHANGING,
  type PathNaming,
} from '../../repository/findings.js';
import { isDamage, type Problem } from '../../repository/problem.js';
import { compareText } from '../../util/order.js';
import { count, formatBytes, listNames } from '../../util/phrases.js';
import { auditFinding } from '../finding-ids.js';
import type { Survey } from '../gather/survey.js';
import type { AuditSettings } from '../options.js';
import { auditedSnapshots, nameSnapshots } from './damage.js';

/** What the audit was asked to look at and could not. */
export function judgeBlindSpots(survey: Survey, settings: AuditSettings, naming: PathNaming): Finding[] {
  const findings = BLIND_SPOT_KINDS.flatMap((kind): Finding[] => {
    const issueOf = ({ uuid }: StoredSnapshot): Problem | undefined => survey.inspections.get(uuid)?.issues.get(kind);
    const affected = auditedSnapshots(survey).filter(issueOf);
    const problem = affected.map(issueOf)[0] ?? survey.bookkeeping.find((loss) => loss.kind === kind);
    if (!problem) return [];
    const which = affected.length > 0 ? nameSnapshots(affected) : 'the repository';
    const why = kind === 'late' ? `time ran out after ${covered(survey)}` : evidence(problem, naming);
    return [blindSpotFinding(kind, 'files', `The audit of ${which} is incomplete: ${why}.`, settings)];
  });
  if (survey.keptChanging) findings.push(KEPT_CHANGING);
  return findings;
}

function covered({ coverage: { indices, indicesWanted, shards, files } }: Survey): string {
  return `${indices} of ${count(indicesWanted, 'index', 'indices')} (${count(shards, 'shard')}, ${count(files, 'file')})`;
}

export function judgeSample({ sampleCutShort, coverage }: Survey, settings: AuditSettings): Finding[] {
  if (!sampleCutShort) return [];
  const read = `${count(coverage.filesRead, 'file')} (${formatBytes(coverage.bytesRead)}) of ${coverage.files} (${formatBytes(coverage.bytes)})`;
  const message = `Time ran out while reading the sample of data, after ${read}.`;
  return [blindSpotFinding('late', 'data', message, settings)];
}

/** Losses that block no restore. */
export function judgeBookkeeping({ bookkeeping, unreferencedBytes }: Survey, naming: PathNaming): Finding[] {
  const losses = bookkeeping.filter(({ kind }) => isDamage(kind)).sort((a, b) => compareText(a.path, b.path));
  const findings: Finding[] = [];
  if (losses[0]) {
    const others = losses.length > 1 ? ` (one of ${losses.length} such files)` : '';
    const indices = listNames(losses.flatMap(({ shard }) => shard?.index ?? []));
    const risk = indices && ` The next snapshot or deletion may fail for ${indices}.`;
    findings.push(
      auditFinding('bookkeeping_damaged', {
        message: `${evidence(losses[0], naming)}${others}, which blocks no restore yet.${risk}`,
        nextStep:
          'Find out what changes files in this repository before it reaches data, and put the file back from an earlier version or a copy.',
      }),
    );
  }
  if (unreferencedBytes) {
    findings.push(
      auditFinding('unreferenced_files', {
        message: `No snapshot refers to ${formatBytes(unreferencedBytes)} of files: leftovers, or a snapshot that is running.`,
        nextStep: 'Delete nothing by hand. POST /_snapshot/<repository>/_cleanup removes what it safely can.',
      }),
    );
  }
  return findings;
}
