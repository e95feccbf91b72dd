import { RECOVERED_PREFIX } from '../cluster/restore/runbook.js';
import { isMeantBy } from '../recovery-points/without-cluster.js';
import type { Finding } from '../report/finding.js';
import { storageFinding } from '../repository/finding-ids.js';
import {
  BLIND_SPOT_KINDS,
  blindSpotFinding,
  catalogueBehind,
  dated,
  evidence,
  KEPT_CHANGING,
  type PathNaming,
} from '../repository/findings.js';
import { describeMount } from '../repository/survey/mounts.js';
import { formatDuration, formatTime } from '../util/duration.js';
import { capitalized, count, listNames } from '../util/phrases.js';
import { didYouMean } from '../util/suggest.js';
import { type Arrangement, aliasesAcrossSnapshots, type Restore } from './arrange.js';
import { planFinding } from './finding-ids.js';
import type { PlanFacts } from './gather.js';
import type { Item } from './items.js';
import type { PlanSettings } from './options.js';
import type { Choice } from './sources.js';

const PUT_BACK =
  'If an earlier object version or a copy of the storage has the file, put it back and make the plan again.';

export function judgePlan(
  facts: PlanFacts,
  { restores, unfollowed }: Arrangement,
  settings: PlanSettings,
  naming: PathNaming,
): Finding[] {
  return [
    ...nothingFound(facts, settings, naming),
    ...facts.choices.flatMap((choice) => judgeChoice(choice, naming)),
    ...undatedLosses(facts, restores, naming),
    ...doubts(facts, restores, settings, naming),
    ...mountedElsewhere(unfollowed),
    ...renamed(restores),
    ...movedAliases(restores),
    ...noGlobalState(facts, settings),
    ...newerPartial(facts, restores),
    ...catalogueBehind(facts),
  ];
}

function describeItem({ kind, name }: Item): string {
  return kind === 'global state' ? 'the global state' : `${kind} ${name}`;
}

function nothingFound(
  { holdings, choices }: PlanFacts,
  { index: patterns, before }: PlanSettings,
  { location }: PathNaming,
): Finding[] {
  const when = before === undefined ? '' : ` that had ended by ${formatTime(before)}`;
  const nextStep = `Check the location${before === undefined ? '' : ' and --before'}. "es-snapshot-check audit" lists the snapshots.`;
  if (patterns.length === 0) {
    if (choices.some(({ item }) => !item.kind.endsWith('state'))) return [];
    const message = `${location} holds no good snapshot of an index${when}.`;
    return [
      storageFinding('no_restore_point', {
        message,
        nextStep: `${nextStep} --all also takes indices from partial snapshots and clones.`,
      }),
    ];
  }
  const isFound = (pattern: string): boolean => choices.some(({ item }) => isMeantBy(pattern, item.name));
  return patterns
    .filter((pattern) => !isFound(pattern))
    .map((pattern) => {
      const hint = holdings.indices.some((index) => isMeantBy(pattern, index))
        ? ' System indices come back only with their feature state, without --index.'
        : ` Aliases are not matched.${before === undefined ? didYouMean(pattern, holdings.indices) : ''}`;
      const message = `No snapshot in ${location}${when} holds an index or data stream of yours that matches ${pattern}.${hint}`;
      return storageFinding('index_not_in_snapshot', { subject: pattern, message, nextStep });
    });
}

function judgeChoice({ item, source, passedOver }: Choice, naming: PathNaming): Finding[] {
  const [first] = passedOver;
  const what = capitalized(describeItem(item));
  const others =
    passedOver.length > 1 ? ` ${count(passedOver.length - 1, 'other copy is', 'other copies are')} damaged too.` : '';
  const why = first
    ? `in ${first.snapshot.name}, ${evidence(first.problem, naming)}.${others}`
    : 'no snapshot has all of its shards.';
  if (!source) {
    const nextStep = first
      ? PUT_BACK
      : 'Restore it from a partial snapshot with "partial": true, which leaves the lost shards empty.';
    return [
      planFinding('cannot_be_restored', {
        subject: item.name,
        message: `${what} cannot be brought back${item.kind === 'data stream' ? ' as a stream, only its whole backing indices' : ''}: ${why}`,
        nextStep,
      }),
    ];
  }
  if (!first) return [];
  const lost = (first.snapshot.startedAt ?? Number.NaN) - (source.snapshot.startedAt ?? Number.NaN);
  const message = `${what} falls back to ${dated(source.snapshot)}${lost > 0 ? `, which is ${formatDuration(lost)} older` : ''}: ${why}`;
  return [planFinding('falls_back', { subject: item.name, message, nextStep: PUT_BACK })];
}

/** Where the catalogue has no times, nothing tells whether a snapshot whose record is lost was the newest. */
function undatedLosses({ holdings }: PlanFacts, restores: readonly Restore[], naming: PathNaming): Finding[] {
  return holdings.snapshots.flatMap((snapshot) => {
    const { name, startedAt, obstacle } = snapshot;
    if (startedAt !== undefined || !obstacle) return [];
    const affected = restores.filter(
      ({ item, source }) => source.snapshot !== snapshot && item.candidates.includes(snapshot),
    );
    if (affected.length === 0) return [];
    const message = `Snapshot ${name} cannot be used, and may have had newer copies of ${listNames(affected.map(({ item }) => item.name))}: ${evidence(obstacle, naming)}.`;
    return planFinding('falls_back', { subject: name, message, nextStep: PUT_BACK });
  });
}

function movedAliases(restores: readonly Restore[]): Finding[] {
  const aliases = aliasesAcrossSnapshots(restores).map(([alias, indices]) => `${alias} (${listNames(indices)})`);
  if (aliases.length === 0) return [];
  return [
    planFinding('alias_may_have_moved', {
      message: `These aliases will point to indices from different snapshots, and storage cannot tell whether they had moved from the older ones: ${listNames(aliases, 10)}.`,
      nextStep:
        'If one had moved, remove it from the older index with POST /_aliases. Until then it finds both, and takes no writes.',
    }),
  ];
}

function doubts(facts: PlanFacts, restores: readonly Restore[], settings: PlanSettings, naming: PathNaming): Finding[] {
  const findings = BLIND_SPOT_KINDS.flatMap((kind) => {
    const affected = restores.filter(({ source }) => source.doubt?.kind === kind);
    const doubt = affected[0]?.source.doubt;
    if (!doubt) return [];
    const names = listNames(affected.map(({ item }) => item.name));
    const message = `The plan restores ${names} without having seen all the files: ${evidence(doubt, naming)}.`;
    return blindSpotFinding(kind, 'files', message, settings);
  });
  if (facts.sampleCutShort)
    findings.push(blindSpotFinding('late', 'files', 'Time ran out while reading the sample of data.', settings));
  if (facts.keptChanging) findings.push(KEPT_CHANGING);
  return findings;
}

function mountedElsewhere(unfollowed: Arrangement['unfollowed']): Finding[] {
  if (unfollowed.length === 0) return [];
  return [
    planFinding('mounted_elsewhere', {
      message: `This repository lacks the data of ${count(unfollowed.length, 'mounted index', 'mounted indices')}: ${listNames(unfollowed.map(describeMount), 10)}. The plan has no request for one that belongs to no data stream.`,
      nextStep: `If that is another repository, register it read-only under its old name first, and restore those indices from ${listNames(unfollowed.map(({ holder }) => holder.name))} too. If the snapshot was deleted, their data is lost.`,
    }),
  ];
}

function renamed(restores: readonly Restore[]): Finding[] {
  const names = restores.filter(({ isRenamed }) => isRenamed).map(({ item }) => item.name);
  if (names.length === 0) return [];
  return [
    planFinding('restored_under_another_name', {
      message: `These come back with ${RECOVERED_PREFIX} before their names, since a newer alias or index has the name or their data stream comes back without them: ${listNames(names, 20)}.`,
      nextStep: 'Reindex what you need from them, and delete them.',
    }),
  ];
}

function noGlobalState({ choices }: PlanFacts, { index }: PlanSettings): Finding[] {
  if (index.length > 0 || choices.length === 0 || choices.some(({ item }) => item.kind === 'global state')) return [];
  return [
    planFinding('no_global_state', {
      message:
        'No good snapshot holds the global state, so templates, pipelines, lifecycle policies and persistent settings cannot be brought back.',
      nextStep: 'Create them again before clients write. A data stream cannot roll over without its index template.',
    }),
  ];
}

function newerPartial({ holdings }: PlanFacts, restores: readonly Restore[]): Finding[] {
  const partial = holdings.snapshots.find(({ state }) => state === 'PARTIAL');
  const isNewerThere = ({ item, source }: Restore): boolean =>
    partial !== undefined &&
    item.candidates.includes(partial) &&
    (partial.startedAt ?? 0) > (source.snapshot.startedAt ?? 0);
  const names = restores.filter(isNewerThere).map(({ item }) => item.name);
  if (!partial || names.length === 0) return [];
  return [
    planFinding('newer_partial_snapshot', {
      message: `The partial snapshot ${dated(partial)} has later copies of ${listNames(names, 10)}.`,
      nextStep: 'To use them, audit that snapshot with --snapshot, and name it in their requests instead.',
    }),
  ];
}
