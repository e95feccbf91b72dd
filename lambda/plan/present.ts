import { dataStreamOf } from '../cluster/indices.js';
import { RECOVERED_PREFIX, SECURITY_INDEX } from '../cluster/restore/runbook.js';
import { describeTargets } from '../cluster/restore/versions.js';
import type { Judgement, Script } from '../report/report.js';
import type { PathNaming } from '../repository/findings.js';
import { formatDuration, formatTime, toIsoTime, toSeconds } from '../util/duration.js';
import { groupBy } from '../util/group-by.js';
import { count, formatBytes, listNames, namesIn } from '../util/phrases.js';
import { type Arrangement, bytesOf, metadataOf, type Restore } from './arrange.js';
import type { PlanFacts } from './gather.js';
import type { PlanSettings } from './options.js';
import { describeKinds, type NewRepository, stepsFor } from './steps.js';

const NAMES_SHOWN = 20;

type Presentation = Pick<Judgement, 'allClear' | 'script' | 'details' | 'notChecked'>;

export function presentPlan(
  facts: PlanFacts,
  { restores }: Arrangement,
  settings: PlanSettings,
  place: NewRepository & PathNaming,
  now: number,
): Presentation {
  const steps = stepsFor(restores, facts, place);
  const leftOut = indicesLeftOut(facts, restores, settings);
  const versions = targetsOf(restores);
  const moment = settings.before === undefined ? '' : `, as of ${formatTime(settings.before)}`;
  const summary = `These requests bring ${describeKinds(restores) || 'nothing'} back from ${place.location} into an empty cluster${moment}.`;
  const notes: Script['notes'] = [
    ...ages(restores, now),
    ...omissions(leftOut, facts, restores, settings),
    `To move: ${formatBytes(bytesOf(restores))}, before replicas. With replicas that is ${count(shardsOf(restores), 'shard')}, which cluster.max_shards_per_node (by default 1,000 for each data node) must allow. Nothing has been sent.`,
    `Versions: ${versions}`,
    ...prerequisites(facts, restores, place, settings).map((need) => `First: ${need}`),
  ];
  return {
    allClear: summary,
    script: { notes: steps.length > 0 ? notes : [], steps },
    notChecked:
      settings.readData < 100 && steps.length > 0
        ? [{ check: 'files', subject: 'contents', reason: 'Only --read-data 100 finds a changed byte in a data file.' }]
        : [],
    details: {
      requests: steps.flatMap(({ requests }) => requests),
      parts: restores.map((restore) => describePart(restore, now)),
      leftOut,
      bytes: bytesOf(restores),
      versions,
      notes,
    },
  };
}

function describePart(restore: Restore, now: number): object {
  const { kind, name } = restore.item;
  const { name: snapshot, startedAt } = restore.source.snapshot;
  return {
    kind,
    name,
    ...(restore.isRenamed && { restoredAs: RECOVERED_PREFIX + name }),
    snapshot,
    startedAt: toIsoTime(startedAt) ?? null,
    ageSeconds: startedAt === undefined ? null : toSeconds(now - startedAt),
    bytes: bytesOf([restore]),
  };
}

function shardsOf(restores: readonly Restore[]): number {
  return restores
    .flatMap(metadataOf)
    .reduce((sum, { shards, settings }) => sum + shards * (1 + Number(settings['index.number_of_replicas'] ?? 0)), 0);
}

function ages(restores: readonly Restore[], now: number): string[] {
  return [...groupBy(restores, ({ source }) => source.snapshot)].map(([{ name, startedAt }, group]) => {
    const age =
      startedAt === undefined ? 'of unknown age' : `${formatDuration(now - startedAt)} old (${formatTime(startedAt)})`;
    const names = listNames(
      group.flatMap(({ item }) => (item.kind === 'global state' ? [] : item.name)),
      NAMES_SHOWN,
    );
    return `From ${name}, ${age}, ${formatBytes(bytesOf(group))}: ${describeKinds(group)}${names && ` (${names})`}.`;
  });
}

/** Those that are neither brought back nor reported as lost. With --index, the rest was simply not asked for. */
function indicesLeftOut(
  { holdings, choices }: PlanFacts,
  restores: readonly Restore[],
  { index }: PlanSettings,
): string[] {
  const accountedFor = new Set([
    ...restores.flatMap(({ source }) => [...source.parts.keys()]),
    ...choices.flatMap(({ item, source }) => (source ? [] : item.name)),
  ]);
  return index.length > 0 ? [] : holdings.indices.filter((name) => !accountedFor.has(name));
}

function omissions(
  leftOut: readonly string[],
  { holdings }: PlanFacts,
  restores: readonly Restore[],
  { index, all }: PlanSettings,
): string[] {
  const current = new Set(holdings.currentIndices);
  const reasonFor = (name: string): string => {
    if (name === SECURITY_INDEX) return 'which no request may restore; load the users and roles with securityadmin.sh';
    if (all)
      return 'being copies of a drill, or no longer part of a feature, or mounted from a snapshot that is not here';
    if (current.has(name) && dataStreamOf(name) !== undefined)
      return 'being no longer part of their data stream; --index or --all brings them in';
    return holdings.holdersOf(name)[0]?.good
      ? 'being no longer in the current backups; --index or --all brings them in'
      : 'being only in partial snapshots, clones or tier snapshots; --index or --all brings in those that are complete';
  };
  const deleted = restores.filter(({ seemsDeleted }) => seemsDeleted).map(({ item }) => item.name);
  return [
    ...[...groupBy(leftOut, reasonFor)].map(
      ([reason, names]) => `Left out: ${listNames(names, NAMES_SHOWN)}, ${reason}.`,
    ),
    index.length > 0 && 'Left out: all that --index does not match, and the global state with its templates.',
    deleted.length > 0 &&
      `Perhaps deleted on purpose, since a later snapshot of the same job lacks them: ${listNames(deleted, NAMES_SHOWN)}.`,
  ].filter((note) => note !== false);
}

function targetsOf(restores: readonly Restore[]): string {
  const createdBy = restores.flatMap(metadataOf).map(({ settings }) => Number(settings['index.version.created']));
  return describeTargets(
    restores.flatMap(({ source }) => source.contents.versionId ?? []),
    createdBy.filter((id) => id > 0),
  );
}

function prerequisites(
  { placement }: PlanFacts,
  restores: readonly Restore[],
  { registration }: NewRepository,
  { s3Endpoint, gcsEndpoint }: PlanSettings,
): string[] {
  const indices = restores.flatMap(metadataOf);
  const named = (some: typeof indices): string => listNames(namesIn(some));
  const mounted = named(indices.filter((index) => index.mounted));
  const sourceOnly = named(indices.filter(({ settings }) => settings['index.source_only'] === 'true'));
  return [
    registration.type === 'fs'
      ? "give every node the old cluster's plugins and analysis files, and the folder of step 1, listed in path.repo."
      : `give every node the old cluster's plugins and analysis files, and ${(s3Endpoint ?? gcsEndpoint) ? "the storage's endpoint and " : ''}credentials that can read the storage.`,
    placement.prefix !== '' &&
      `set cluster.snapshot.shard.path.prefix to ${JSON.stringify(placement.prefix)} on every node.`,
    mounted !== '' &&
      `mounted indices (${mounted}) need their tier and licence on Elasticsearch, or a search or warm node on OpenSearch.`,
    sourceOnly !== '' &&
      `make room to reindex ${sourceOnly}, since a source-only copy is read-only and cannot be searched by field.`,
  ].filter((need) => need !== false);
}
