// What people read, whole: each finding with its next step, and each note on what was not checked.
import { it } from 'vitest';
import { keepDamagedSnapshots } from '../../lambda/audit/memory.js';
import { State } from '../../lambda/state/state.js';
import { apiError, check, durableStore, forbidden, NOW, serve } from '../support/check.js';
import {
  addIndex,
  addPolicy,
  addRepository,
  addSnapshot,
  DAY,
  emptyCluster,
  HOUR,
  MINUTE,
} from '../support/cluster/index.js';
import { expectedIn } from '../support/expected.js';
import { MISLEADING_NAMES, TIER_SNAPSHOTS } from '../support/namings.js';
import { addJob, cronCluster, mountFrom } from './jobs.js';

const expectWording = expectedIn('test/check/wording.yaml');
const OOPS = apiError(500, ['exception', 'oops']);
const OPENSEARCH = { product: 'opensearch', version: '2.19.6' };
const KEY = {
  accounts: [{ username: 'watchdog', apiKey: { id: 'some-id', key: 'some-key', expiresAt: NOW + 3 * DAY } }],
};
const WARM = { 'index.routing.allocation.require.box_type': 'warm' };
const ONLY_CORE = ['size', 'credentials', 'cluster-state'];
const becomes = Object.assign;
const refusing = (path: RegExp, reply = OOPS) => ({ intercept: ({ url }) => path.test(url) && reply });

function onAmazon(state, lastRunAgo: number) {
  becomes(state, { ...OPENSEARCH, hosting: 'amazon' });
  addJob(state, { repository: addRepository(state, { name: 'cs-automated' }).name, lastRunAgo });
}

async function afterSizes(state, last: object, sizes = { orders: 6000, users: 4000 }) {
  const store = durableStore();
  addPolicy(state, { runs: 0, schedule: '0 0 0 1 1 ? 2099' });
  for (const [nth, own] of [sizes, sizes, sizes, last].entries()) {
    addSnapshot(state, { policy: 'nightly', ago: (4 - nth) * HOUR, indices: Object.keys(own), sizes: own });
    if (nth < 3) await check(state, { store });
  }
  return { store, skip: [] };
}

/** Each changes a cluster with one index and one empty repository, and may give the check's options and an `intercept`. */
const SITUATIONS = {
  'all is well': (s) => addPolicy(s) && { skip: [] },
  'all is well on OpenSearch': (s) => addPolicy(becomes(s, OPENSEARCH)) && { skip: [] },
  'all that can be skipped is': (s) =>
    addPolicy(s) && {
      skipVerify: true,
      skipSlm: true,
      skip: ['coverage', 'size', 'retention', 'setup', 'credentials', 'cluster-state'],
    },
  'no repository': (s) => becomes(s, emptyCluster({ now: NOW })) && { skip: [], store: durableStore() },
  'no repository that takes backups': (s) => {
    becomes(s.repositories[0], { type: 'url' });
    addSnapshot(s, { repository: addRepository(s, { name: 'frozen' }).name, ...TIER_SNAPSHOTS.ilm('logs', NOW - DAY) });
    addRepository(s, { name: 'cs-ultrawarm' });
    addRepository(s, { name: 'segments' });
    s.indices[0].settings = { 'index.remote_store.segment.repository': 'segments' };
  },
  'repositories that are not registered': (s) => {
    addPolicy(s, { repository: 'gone', runs: 0 });
    addPolicy(s, { name: 'other' });
    return { repo: ['gone', 'bakups', 'all', '_all', 'b*', 'all-x', 'x-all', 'backups'] };
  },
  'a named repository, and none registered': (s) => becomes(s, { repositories: [] }) && { repo: 'backups' },
  'the list of repositories fails': (s) => addPolicy(s) && { ...refusing(/^\/_snapshot$/), skip: [] },
  'the list is forbidden, and the named one is missing': (s) =>
    addPolicy(s) && { repo: 'other', ...refusing(/^\/_snapshot$/, forbidden('cluster:admin/repository/get')) },
  'a repository that cannot start': (s) =>
    addPolicy(s) && refusing(/^\/_snapshot\//, apiError(404, ['repository_missing_exception', 'missing'])),
  'unlistable storage': (s) => addPolicy(s) && becomes(s.repositories[0], { storage: 'unlistable' }) && { skip: [] },
  'a disabled repository': (s) => addPolicy(s) && becomes(s.repositories[0], { storage: 'disabled' }) && {},
  'emptied storage': (s) => addPolicy(s) && becomes(s.repositories[0], { storage: 'emptied' }) && {},
  'the only snapshot is lost': (s) => addJob(s, { runs: 1, blob: 'missing' }),
  'a listing that fails': (s) => addPolicy(s) && { ...refusing(/backups\/_all/), requireIndex: 'orders', skip: [] },
  'a listing that fails after the age is known': (s) => {
    addIndex(s, { name: 'notes' });
    addJob(s);
    return refusing(/cron.*verbose=false/);
  },
  'a proxy refuses POST': (s) => addPolicy(s) && refusing(/_verify/, { status: 405, body: 'No' }),
  'the role may not verify': (s) => addPolicy(s) && refusing(/_verify/, forbidden('cluster:admin/repository/verify')),
  'a gateway fails on verify': (s) => addPolicy(s) && refusing(/_verify/, { status: 500, body: 'No' }),
  'verify is forbidden': (s) =>
    addPolicy(s) &&
    refusing(/_verify/, apiError(403, ['security_exception', 'Operator privileges are required'], ['x', 'y'])),
  'verify times out while a snapshot runs': (s) => {
    addPolicy(s);
    addSnapshot(s, { policy: 'nightly', state: 'IN_PROGRESS', ago: 10 * MINUTE });
    return refusing(/_verify|_current/, { status: 504, body: 'Late' });
  },
  'no scheduler': (s) => addJob(becomes(s, { policyPlugin: 'absent' })),
  'a policy that does not exist': (s) => addPolicy(s) && { slmPolicy: 'nigthly' },
  'a policy that does not exist, and no other': (s) => addJob(s) ?? { slmPolicy: 'nightly' },
  'SLM is stopped, and its policy old': (s) =>
    addPolicy(becomes(s, { slmMode: 'STOPPED' }), { lastRunAgo: 26 * HOUR }) && {},
  'a policy that has missed very many runs': (s) =>
    addPolicy(s, { every: HOUR, lastRunAgo: 100.5 * HOUR }) && { slmPolicy: 'nightly', skip: [] },
  'a weekly policy has missed two': (s) => addPolicy(s, { every: 7 * DAY, lastRunAgo: 15 * DAY }) && {},
  'a weekly policy is past a given age': (s) =>
    addPolicy(s, { every: 7 * DAY, lastRunAgo: 3 * DAY }) && { critAge: 49 },
  'policies in every other state': (s) => {
    addPolicy(s);
    const fresh = { runs: 0, modifiedAt: NOW - MINUTE };
    addPolicy(s, { ...fresh, name: 'new' });
    addPolicy(s, { ...fresh, name: 'odd', schedule: 'full moon' });
    addPolicy(s, { ...fresh, name: 'never', schedule: '0 5 9 15W * ?', nextRunAt: -1 });
    const lastFailure = { snapshot: 'x', startedAt: NOW - HOUR, endedAt: NOW - HOUR, details: 'disk full' };
    addPolicy(s, { ...fresh, name: 'parked', schedule: '0 0 0 1 1 ? 2099', lastFailure });
  },
  'OpenSearch policies in every other state': (s) => {
    addPolicy(becomes(s, { ...OPENSEARCH, version: '3.6.0' }), { lastRunAgo: 26 * HOUR, nextRunAt: NOW - 2 * HOUR });
    addPolicy(s, { name: 'just-due', lastRunAgo: 24 * HOUR + 8 * MINUTE, nextRunAt: NOW - 8 * MINUTE });
    addPolicy(s, {
      name: 'on-time',
      lastRunAgo: 24 * HOUR,
      nextRunAt: NOW - HOUR,
      modifiedAt: NOW - 90 * DAY,
      retention: { max_count: 1 },
    });
    addPolicy(s, { name: 'off', enabled: false });
    addPolicy(s, { name: 'sweeper', schedule: undefined, runs: 0 });
  },
  'the policies cannot be read': (s) =>
    addPolicy(s, { every: 7 * DAY, lastRunAgo: 3 * DAY }) && { ...refusing(/_slm/), skip: [] },
  'the policies cannot be read, and the snapshots are empty': (s) =>
    addPolicy(s, { config: { indices: '-*' } }) && refusing(/_slm/),
  "the policies' state cannot be read": (s) => addPolicy(s) && refusing(/_slm\/status/),
  'a partial run': (s) => addPolicy(s) && addSnapshot(s, { policy: 'nightly', ago: HOUR, state: 'PARTIAL' }) && {},
  'a failed run, long ago': (s) =>
    addJob(s, { lastRunAgo: 4 * DAY }) ?? (addSnapshot(s, { name: 'x', ago: 3 * DAY, state: 'FAILED' }) && {}),
  'an empty run': (s) =>
    addPolicy(s, { config: { indices: 'a*,orders' } }) &&
    addSnapshot(s, { policy: 'nightly', ago: HOUR, indices: [] }) &&
    {},
  'a snapshot of system indices': (s) => {
    addJob(s);
    addSnapshot(s, { name: 'x', ago: HOUR, indices: ['.security-7'], featureStates: { security: ['.security-7'] } });
  },
  'failed attempts at two indices': (s) => {
    for (const name of ['notes', 'users']) addIndex(s, { name });
    addJob(s, { indices: ['orders', 'notes', 'users'], lastRunAgo: 9 * HOUR });
    for (const [index, hours] of Object.entries({ users: 5, notes: 4 }))
      addSnapshot(s, { name: index, indices: [index], ago: hours * HOUR, state: 'PARTIAL' });
    addJob(s, { prefix: 'orders' });
  },
  'the first snapshot is running': (s) =>
    addSnapshot(s, { name: 'first', ago: 10 * MINUTE, state: 'IN_PROGRESS' }) && {},
  'two are stuck': (s) => {
    addJob(s);
    for (const hours of [5, 6]) addSnapshot(s, { name: `slow-${hours}`, ago: hours * HOUR, state: 'IN_PROGRESS' });
  },
  'a snapshot from the future': (s) => addJob(s) ?? (addSnapshot(s, { name: 'x', ago: -61 * MINUTE }) && {}),
  'a clock that is a little ahead': (s) => addSnapshot(s, { name: 'x', ago: -59 * MINUTE }) && {},
  'the audit found the newest damaged': async (s) => {
    addJob(s);
    const store = durableStore();
    await keepDamagedSnapshots(new State(store), 'test', {
      damaged: [s.repositories[0].snapshots.at(-1).uuid],
      whole: [],
    });
    return { store };
  },
  'the job for the data has stopped': (s) =>
    addJob(s, { lastRunAgo: 9 * DAY }) ?? addJob(s, { prefix: 'kibana', indices: ['.kibana_1'] }),
  'the policy for the data has stopped': (s) =>
    addPolicy(s, { lastRunAgo: 9 * DAY }) && addJob(s, { indices: ['.kibana_1'] }),
  leftovers: (s) => {
    addJob(s);
    addIndex(s, { name: 'ledger', closed: true });
    for (const name of ['empty', 'old', 'only-copy', 'tiers']) addRepository(s, { name });
    for (const [repository, index] of Object.entries({ old: 'orders', 'only-copy': 'ledger', tiers: 'orders' }))
      addJob(s, { repository, indices: [index], lastRunAgo: 90 * DAY });
    mountFrom(s, 'tiers', 'logs');
  },
  "only Amazon's snapshots": (s) => {
    onAmazon(s, HOUR);
    s.repositories[0].name = 'cs-automated-enc';
    addIndex(s, { name: 'warm', settings: WARM });
    addIndex(s, { name: 'missed' });
  },
  "only Amazon's snapshots, which have stopped": (s) => onAmazon(becomes(s, { repositories: [] }), 3 * DAY),
  "Amazon's snapshots have stopped beside our own": (s) => addJob(s) ?? onAmazon(s, 3 * DAY),
  "Amazon's snapshots are asked about": (s) => onAmazon(s, HOUR) ?? { repo: 'cs-automated' },
  'late and unsaved indices': (s) => {
    addJob(s);
    for (const [days, ...indices] of [
      [5, 'e'],
      [9, 'a', 'b'],
      [6, 'd'],
      [7, 'c'],
    ]) {
      for (const name of indices) addIndex(s, { name });
      addJob(s, { prefix: indices[0], indices, lastRunAgo: days * DAY, runs: 1 });
    }
    addIndex(s, { name: '.ds-logs-000001', dataStream: 'logs' });
    addIndex(s, { name: 'shut', closed: true });
  },
  "another cluster's snapshots": (s) => addJob(s, { indices: ['theirs'] }),
  'a dead pattern': (s) =>
    addIndex(s, { name: 'notes' }) && addPolicy(s, { config: { indices: 'orders,ntoes' } }) && {},
  'a dead pattern that leaves nothing out': (s) =>
    addPolicy(s, { config: { indices: 'orders*,gone' } }) && addIndex(s, { name: 'orders-2' }) && {},
  'an index is left out': (s) =>
    addIndex(s, { name: 'cache' }) && addPolicy(s, { config: { indices: 'orders' } }) && {},
  'required indices': (s) => {
    addJob(s);
    for (const index of [
      { name: 'a-open' },
      { name: 'a-shut', closed: true },
      { name: 'b' },
      { name: 'new', createdAt: NOW },
    ])
      addIndex(s, index);
    return { requireIndex: ['a-*', 'b', 'new', 'gone', 'orders'] };
  },
  'the indices may not be listed': (s) => addJob(s) ?? refusing(/_resolve/, forbidden('indices:admin/resolve/index')),
  'listing the indices fails': (s) => addJob(s) ?? refusing(/_resolve/),
  'no index is visible': (s) => addJob(becomes(s, { indices: [] })),
  'other backups are out of view': (s) =>
    addPolicy(s) && addRepository(s, { name: 'other' }) && { repo: 'backups', skip: [] },
  'mounted snapshots are lost': (s) => {
    addJob(s);
    addRepository(s, { name: 'frozen' });
    for (const index of ['b', 'c', 'a']) mountFrom(s, 'frozen', index);
    mountFrom(s, 'backups', 'd');
    s.repositories[0].snapshots.pop();
    s.repositories.pop();
  },
  'a mounted snapshot cannot be asked about': (s) =>
    addJob(s) ?? (mountFrom(s, 'backups', 'logs') && refusing(/-logs-/)),
  'too many snapshots to go through': (s) => {
    addPolicy(becomes(s, OPENSEARCH), { runs: 520, every: HOUR, lastRunAgo: 5 * DAY, config: { date_format: "'x'" } });
    addJob(s, { repository: addRepository(s, { name: 'dated' }).name, runs: 520, every: HOUR, lastRunAgo: 5 * DAY });
    return { repo: ['backups', 'dated'], skip: [...ONLY_CORE, 'coverage'] };
  },
  'too many snapshots of two indices': (s) => {
    addJob(becomes(s, OPENSEARCH), { lastRunAgo: HOUR });
    const late = { runs: 520, every: HOUR, lastRunAgo: 5 * DAY };
    for (const name of ['dated', 'random']) addIndex(s, { name });
    addJob(s, { ...late, prefix: 'dated', indices: ['dated'] });
    addJob(s, { repository: addRepository(s, { name: 'other' }).name });
    addJob(s, { ...late, repository: 'other', naming: MISLEADING_NAMES.random, indices: ['random'] });
  },
  'no global state and no security state': (s) => {
    addIndex(becomes(s, KEY), { name: '.security-7', feature: 'security' });
    addPolicy(s, { config: { include_global_state: false } });
    return { apiKey: 'some-id:some-key', skip: [] };
  },
  'a key whose expiry is not told': (s) =>
    addPolicy(becomes(s, KEY), { config: { feature_states: ['none'] } }) && {
      apiKey: 'some-id:some-key',
      skip: [],
      ...refusing(/_security/),
    },
  'a snapshot has shrunk': (s) => afterSizes(s, { orders: 6000 }),
  'a snapshot has grown': (s) => afterSizes(s, { orders: 60_000, users: 4000 }),
  'a size history that has just begun': (s) => addPolicy(s) && { store: durableStore(), skip: [] },
  'sizes may not be read': (s) =>
    addPolicy(s) && {
      store: durableStore(),
      skip: [],
      ...refusing(/index_details/, forbidden('cluster:admin/snapshot/get')),
    },
  'reading sizes fails': (s) => addPolicy(s) && { store: durableStore(), skip: [], ...refusing(/index_details/) },
  'retention is behind': (s) => {
    addPolicy(s, { runs: 20, retention: { expire_after: '10d' } });
    addPolicy(s, { name: 'counted', runs: 20, retention: { max_count: 5 } });
    for (const name of ['one', 'two']) addPolicy(s, { name, nameTemplate: '<same-{now/d}>' });
    return { minSnapshots: 100 };
  },
  'no retention': (s) =>
    addPolicy(s, { runs: 2001, every: HOUR, retention: undefined }) &&
    addPolicy(s, { name: 'small', retention: undefined }) &&
    {},
  'two writers, and an archive class': (s) => {
    addJob(s);
    s.repositories[0].settings.storage_class = 'GLACIER';
    addJob(s, {
      repository: addRepository(s, {
        name: 'twin',
        settings: { location: '/mnt/snapshots/backups', access_tier: 'Archive' },
      }).name,
    });
  },
};

it.each(Object.keys(SITUATIONS))('the wording when %s', async (name) => {
  const state = cronCluster();
  const { intercept, ...input } = (await SITUATIONS[name](state)) ?? {};
  const report = await check(await serve(state, { intercept }), { skip: ONLY_CORE, ...input });
  const about = (check: string, subject?: string) => (subject === undefined ? check : `${check} [${subject}]`);
  const findings = report.findings.filter(({ id }) => id !== 'no_policies' || /scheduler|storage|first/.test(name));
  const notes = report.notChecked.filter(({ reason }) => reason !== 'turned off with --skip');
  expectWording(name, [
    ...findings.map(
      (own) => `${own.severity} ${own.id}, ${about(own.check, own.subject)}. ${own.message} NEXT ${own.nextStep}`,
    ),
    ...notes.map(
      (note) => `${note.hindered ? 'Hindered' : 'Not checked'}, ${about(note.check, note.subject)}. ${note.reason}`,
    ),
  ]);
});
