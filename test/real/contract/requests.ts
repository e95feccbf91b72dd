const BRIEF = 'filter_path=snapshots.snapshot,snapshots.state,failures,next,total,remaining';

export function listings(expressions: string[]): string[] {
  return expressions.map((expression) => `/_snapshot/backups/${expression}`);
}

export const UNREGISTERED = [
  ...['/_snapshot', '/_snapshot/_all', '/_snapshot/*', '/_snapshot/backups', '/_snapshot/back*', '/_snapshot/_status'],
  ...listings(['_all', '_all?verbose=false', '_current', 'first', 'first/_status', `_all?${BRIEF}`]),
  'POST /_snapshot/backups/_verify',
];

export const MISSING_ROUTES = [
  ...['/_slm/policy', '/_slm/policy/nightly', '/_slm/status', '/_slm/policy?human=true'],
  ...['/_plugins/_sm/policies', '/_plugins/_sm/policies?from=0&size=100', '/_plugins/_sm/policies/*/_explain'],
  ...['/_security/api_key?id=x', '/_snapshot/backups/_verify', '/a/b/c/d/e', '/_features'],
];

export const EMPTY_REPOSITORY = [
  ...['/_snapshot', '/_snapshot/backups', 'POST /_snapshot/backups/_verify'],
  ...listings(['_all', '*', 'a*', 'a', 'a?ignore_unavailable=true', '_current', '_all?verbose=false', `_all?${BRIEF}`]),
];

/** For the snapshots `nightly-b` and `nightly-a` of policy `nightly`, `hourly:1` of `hourly` and `manual`, in that order. */
export function healthyListings(secondStart: number): string[] {
  return listings([
    ...['_all', '*', '_all?verbose=false', '_current', 'nightly-a', 'hourly%3A1', 'manual,nightly-b', 'nightly-*'],
    ...['nope', 'nope*', 'manual,nope', 'manual,nope*', 'manual,nope?ignore_unavailable=true', 'nope?verbose=false'],
    ...['nope*?ignore_unavailable=true', '*,-manual', 'manual,_current', 'nope*,_current', 'manual%2Cnightly-a'],
    ...['manual?index_details=true', 'manual?index_names=false', 'manual?index_details=true&index_names=false'],
    ...[
      'manual?include_repository=false',
      '_all?verbose=false&index_names=false',
      '_all?verbose=false&index_details=true',
    ],
    ...[
      'manual/_status',
      'manual,nightly-a/_status',
      'nope/_status',
      'nope/_status?ignore_unavailable=true',
      '_status',
    ],
    ...[
      '_all?filter_path=nothing',
      '_all?filter_path=**.shards.total,snap*.meta*',
      '_all?filter_path=snapshots.failures',
    ],
    ...['_all?filter_path=-snapshots.indices', 'nope?filter_path=snapshots'],
    '_all?filter_path=snapshots.snapshot,snapshots.indices,snapshots.data_streams,snapshots.feature_states',
    ...[
      ...['size=2', 'size=2&order=desc', 'size=1&offset=1', 'size=9', 'sort=name', 'sort=name&order=desc&size=3'],
      ...[`from_sort_value=${secondStart}`, `from_sort_value=${secondStart}&order=desc`, 'sort=name&from_sort_value=m'],
      ...['slm_policy_filter=nightly', 'slm_policy_filter=*', 'slm_policy_filter=_none', 'slm_policy_filter=*,-hourly'],
      ...['slm_policy_filter=nope', 'slm_policy_filter=hourly,_none', 'slm_policy_filter=nightly&from_sort_value=1'],
      ...[
        'slm_policy_filter=nightly&from_sort_value=a&sort=name',
        `size=1&after=${btoa(`${secondStart},backups,nightly-a`)}`,
      ],
    ].map((query) => `_all?${query}&${BRIEF}`),
    ...['nightly-a', '*nightly-a', 'manual,nightly-a', '*manual,*nightly-a', 'nightly-*'].flatMap((names) =>
      ['from_sort_value=9999999999999', `from_sort_value=${secondStart}`, 'slm_policy_filter=_none'].map(
        (filter) => `${names}?${filter}&${BRIEF}`,
      ),
    ),
  ]);
}

export const BAD_PARAMETERS = [
  ...listings(
    [
      ...['size=0', 'size=x', 'sort=x', 'verbose=x', 'from_sort_value=x', 'state=SUCCESS', 'zzz=1&yyy=2'],
      ...['verbose=false&size=1&order=desc&sort=name', 'verbose=false&from_sort_value=1&slm_policy_filter=x'],
      ...['verbose=false&offset=1', 'master_timeout=5s', 'cluster_manager_timeout=5s', 'timeout=5s', 'local=true'],
    ].map((query) => `_all?${query}`),
  ),
  ...[
    'zzz=1',
    'timeout=5s',
    'master_timeout=5s',
    'cluster_manager_timeout=5s',
    'local=true',
    'ignore_unavailable=true',
  ].flatMap((query) =>
    [
      '/_snapshot?',
      'POST /_snapshot/backups/_verify?',
      '/_snapshot/backups/_status?',
      '/_cluster/health?filter_path=status&',
      '/_resolve/index/*?',
      '/*/_settings/index.hidden?',
    ].map((path) => path + query),
  ),
  // The longest request line that fits, and one byte more.
  ...[4096, 4097].map(
    (length) => `/_snapshot/backups/${'a'.repeat(length - 'GET /_snapshot/backups/ HTTP/1.1'.length)}`,
  ),
];

/** Shows which blobs the master reads: a listing fails exactly when it reads that of `nightly-a`, the damaged one. */
export function listingsAroundDamage(laterStart: number): string[] {
  const expressions = ['nightly-a?', 'manual?', 'manual,nightly-a?', 'nightly-*?', 'hourly*?', '_all?', '_current?'];
  const queries = ['verbose=false', 'size=1&order=desc', 'from_sort_value=1', `from_sort_value=${laterStart}`];
  const filters = ['slm_policy_filter=hourly', 'slm_policy_filter=nightly', 'slm_policy_filter=_none'];
  const all = [...expressions, ...[...queries, ...filters].map((query) => `_all?${query}&`)];
  return [
    ...listings(all.flatMap((start) => [start + BRIEF, `${start}ignore_unavailable=true&${BRIEF}`])),
    ...listings(['nightly-a/_status', 'nightly-a/_status?ignore_unavailable=true']),
    'POST /_snapshot/backups/_verify',
  ];
}

export const WHILE_RUNNING = [
  ...listings(['_current', '_current?verbose=false', '_all', '_all?verbose=false', 'slow', 'slow?index_details=true']),
  ...listings([`_all?from_sort_value=9999999999999&${BRIEF}`, `_all?slm_policy_filter=hourly&${BRIEF}`]),
  '/_snapshot/backups/slow/_status?filter_path=snapshots.state,snapshots.shards_stats.total',
  '/_snapshot/_status?filter_path=snapshots.snapshot,snapshots.state',
];

const SETTINGS = '/*/_settings/index.creation_date,index.hidden,index.verified_before_close,index.store.type';

export const INDICES = [
  ...['', '?expand_wildcards=all', '?expand_wildcards=open,hidden', '?expand_wildcards=closed'].flatMap((query) => [
    `/_resolve/index/*${query}`,
    SETTINGS + query,
  ]),
  `${SETTINGS}?expand_wildcards=all&flat_settings=true`,
  '/*/_settings/index.creation_date,index.blocks.*,index.store.snapshot.*?expand_wildcards=all&flat_settings=true',
  '/_resolve/index/*?expand_wildcards=open,closed',
  `${SETTINGS}?expand_wildcards=open,closed&filter_path=*.settings.index.creation_date`,
  ...['/_settings/index.creation*', '/_all/_settings/index.creation*', '/*/_settings/index.hidden', '/nope/_settings'],
  ...['/shut/_settings/index.creation_date', '/nope*/_settings', '/_resolve/index/ord*', '/_resolve/index/nope*'],
  '/_resolve/index/*?expand_wildcards=all&filter_path=indices.name,data_streams.name',
];

export const NEEDING_PRIVILEGES = [
  ...['/_snapshot', 'POST /_snapshot/backups/_verify', '/_cluster/health?filter_path=status', '/_features'],
  ...listings(['_all', 'manual/_status', '_all?zzz=1']),
  ...['/_resolve/index/*?expand_wildcards=all', `${SETTINGS}?expand_wildcards=all`],
];
