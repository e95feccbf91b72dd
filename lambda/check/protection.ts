import type { Status } from '../report/finding.js';
import { type Judgement, measured, type Table } from '../report/report.js';
import { toIsoTime, toSeconds } from '../util/duration.js';
import { byName } from '../util/order.js';
import { count } from '../util/phrases.js';
import type { IndexAssessment } from './assess/assessment.js';
import type { CheckInput } from './assess/input.js';
import { narrowedView } from './assess/scope.js';
import { checkGauges as gauges } from './gauges.js';
import { namesOf } from './rules/gaps.js';
import { failsRequirement } from './rules/required.js';
import { ago, reportedName } from './rules/wording.js';

type Protection = Pick<Judgement, 'protection'> & Required<Pick<Judgement, 'measurements' | 'tables' | 'details'>>;

const MAX_NAMES_IN_JSON = 100;

/** What would be lost if the cluster were lost now: for people, as JSON and as metrics. */
export function summarizeProtection({ indices, facts, settings, now }: CheckInput): Protection {
  const isNarrowed = narrowedView(facts, settings) !== undefined;
  if (!indices || (indices.length === 0 && isNarrowed)) return { measurements: [], tables: [], details: {} };
  const having = (state: IndexAssessment['state']): IndexAssessment[] =>
    indices.filter((own) => own.state === state && !own.choice);
  const [safe, late, pending, unknown] = [having('protected'), having('late'), having('pending'), having('unknown')];
  const unsaved = [...having('unsaved'), ...having('overdue'), ...having('lost')];
  const leftOut = indices.filter(({ choice }) => choice);
  const oldest = [...safe, ...late]
    .filter(({ index }) => !index.isFinished)
    .sort((a, b) => startOf(a) - startOf(b) || byName(a.index, b.index))[0];

  const clause = (label: string, own: readonly IndexAssessment[]): string | false =>
    own.length > 0 && `${label}: ${namesOf(own)}.`;
  const protection = [
    `${safe.length} of ${count(indices.length, isNarrowed ? 'required index' : 'index', isNarrowed ? 'required indices' : 'indices')} protected.`,
    oldest && `Oldest recovery point: ${ago(startOf(oldest), now)} (${reportedName(oldest.index)}).`,
    clause('Late', late),
    clause('In no snapshot', unsaved),
    pending.length > 0 && `Not yet due: ${pending.length}.`,
    leftOut.length > 0 && `Left out: ${leftOut.length}.`,
    unknown.length > 0 && `Not known: ${unknown.length}.`,
  ];
  const oldestAge = oldest && toSeconds(now - startOf(oldest));
  const noAge = unsaved.some(({ index }) => !index.isFinished) ? -1 : undefined;
  const measurements = [
    ...measured(gauges.unprotectedIndices, late.length + unsaved.length),
    ...measured(gauges.oldestRecoveryPointAge, oldestAge ?? noAge),
  ];
  const sorted = settings.listIndices ? indices.toSorted((a, b) => byName(a.index, b.index)) : undefined;
  return {
    protection: protection.filter(Boolean).join(' '),
    // A count of some of the indices would pass for a count of all.
    measurements: isNarrowed || unknown.length > 0 ? [] : measurements,
    tables: sorted ? [indexTable(sorted, now)] : [],
    details: {
      recoveryPoints: {
        indices: indices.length,
        protected: safe.length,
        unprotected: late.length + unsaved.length,
        pending: pending.length,
        leftOut: leftOut.length,
        unknown: unknown.length,
        oldest: oldest && { ...toJson(oldest), ageSeconds: oldestAge },
        late: plainNames(late),
        unsaved: plainNames(unsaved),
        list: sorted?.map(toJson),
      },
    },
  };
}

function startOf({ point }: IndexAssessment): number {
  return point?.startedAt ?? Infinity;
}

function plainNames(indices: readonly IndexAssessment[]): string[] {
  return [...new Set(indices.map(({ index }) => index.dataStream ?? index.name))].sort().slice(0, MAX_NAMES_IN_JSON);
}

function toJson({ index, state, choice, point }: IndexAssessment): Record<string, unknown> {
  const source = index.mountedFrom ?? point;
  return {
    index: index.name,
    dataStream: index.dataStream,
    active: !index.isFinished,
    state: choice ?? state,
    repository: source?.repository,
    snapshot: source?.snapshot,
    startedAt: toIsoTime(point?.startedAt),
  };
}

function indexTable(indices: readonly IndexAssessment[], now: number): Table {
  return {
    columns: ['Index', 'State', 'Snapshot', 'Saved'],
    rows: indices.map((own) => {
      const { index, state, choice, point } = own;
      const source = index.mountedFrom ?? point;
      const saved = point?.startedAt === undefined ? '' : ago(point.startedAt, now);
      const snapshot = source ? `${source.repository}/${source.snapshot}` : '';
      return {
        status: statusOf(own),
        cells: [index.name, choice ?? state, snapshot, index.mountedFrom ? 'mounted' : saved],
      };
    }),
  };
}

function statusOf(own: IndexAssessment): Status | undefined {
  if (own.choice || own.state === 'pending') return undefined;
  if (own.state === 'unknown') return 'UNKNOWN';
  if (own.state === 'lost' || failsRequirement(own)) return 'CRITICAL';
  return own.state === 'protected' ? 'OK' : 'WARNING';
}
