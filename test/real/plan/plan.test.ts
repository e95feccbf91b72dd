import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { verdicts } from '../../audit/support/run.js';
import { addDocuments, takeSnapshot } from '../audit/scenario.js';
import { inCiOnly, type RealServer, startServer } from '../support/servers.js';
import { dataFilesOf, loseDataFile } from './damage.js';
import { contentsOf, followPlan } from './follow.js';

const ONE_COPY = { number_of_replicas: 0 };
// biome-ignore lint/suspicious/noTemplateCurlyInString: the console would fill this in.
const AWKWARD = 'prix${x}+été';
const OLD_NODE = { 'node.attr.zone': 'a', 'node.attr.rack': 'old' };

async function start(id: string, options): Promise<RealServer> {
  const server = await startServer(id, options);
  onTestFinished(server.stop);
  return server;
}

const pick = (all: object, ...keys: string[]) => Object.fromEntries(keys.map((key) => [key, all[key]]));

describe.each(inCiOnly('os-2.19').filter(({ id }) => id !== 'own'))(
  'the plan for what $id wrote',
  ({ id, product }) => {
    const hasDataStreams = product === 'opensearch' || id === 'es-8.19';
    const policy = (name: string) => ({ metadata: { [product === 'opensearch' ? 'sm_policy' : 'policy']: name } });

    it('brings everything back into an empty server that has none of the old nodes', async () => {
      const source = await start(id, { settings: OLD_NODE });
      const base = product === 'opensearch' ? { base_path: 'prod/search', shard_path_type: 'HASHED_PREFIX' } : {};
      const root = await source.createRepository('backups', base);
      const home = join(root, base.base_path ?? '');
      const create = async (index: string, body = {}, settings = {}) => {
        await source.must('PUT', `/${encodeURIComponent(index)}`, { ...body, settings: { ...ONE_COPY, ...settings } });
        await addDocuments(source, encodeURIComponent(index), 5);
      };
      await source.must('PUT', '/_template/shop', { index_patterns: ['shop-*'], settings: ONE_COPY });
      const stream = hasDataStreams ? { data_stream: {} } : {};
      await source.must('PUT', '/_index_template/events', {
        index_patterns: ['events'],
        ...stream,
        template: { settings: ONE_COPY },
      });
      await source.must('PUT', '/_cluster/settings', {
        persistent: { 'cluster.routing.allocation.awareness.attributes': 'zone' },
      });
      await create(
        'orders',
        { aliases: { paid: { filter: { term: { n: 1 } } } } },
        { 'index.routing.allocation.require.rack': 'old' },
      );
      await create('audit-000001', { aliases: { audit: { is_write_index: true } } });
      await create('users-v1', { aliases: { users: {} } });
      await create('products');
      for (const index of ['archive', AWKWARD, '.own']) await create(index);
      await addDocuments(source, 'events', 5);
      await takeSnapshot(source, 'cron', { indices: 'archive', include_global_state: false });
      const block = (value) => source.must('PUT', '/audit-000001/_settings', { 'index.blocks.read_only': value });
      await block(true);
      await takeSnapshot(source, 'nightly-1', { indices: '*,-archive', ...policy('nightly') });
      await block(null);
      const [early, earlyFiles] = [await contentsOf(source), dataFilesOf(root, 'audit-000001')];
      const mistakeAt = new Date().toISOString();

      // A day's changes: a rollover, an alias that moves, and an index that gives its name to an alias.
      await new Promise((resolve) => setTimeout(resolve, 500));
      await addDocuments(source, 'audit', 5);
      await source.must('POST', '/audit/_rollover', { settings: ONE_COPY });
      await source.must('DELETE', '/users-v1,products');
      await create('users-v2', { aliases: { users: {} } });
      await create('products-v2', { aliases: { products: {} } });
      if (hasDataStreams) await source.must('POST', '/events/_rollover');
      for (const index of ['events', 'audit']) await addDocuments(source, index, 5);
      const blockCluster = (value) =>
        source.must('PUT', '/_cluster/settings', { persistent: { 'cluster.blocks.read_only': value } });
      await blockCluster(true);
      await takeSnapshot(source, 'nightly-2', { indices: '*,-archive', ...policy('nightly') });
      await blockCluster(null);
      await addDocuments(source, 'orders', 5);
      await takeSnapshot(source, 'hourly-1', { indices: 'orders', include_global_state: false, ...policy('hourly') });
      const late = await contentsOf(source);
      loseDataFile(root, 'audit-000001', earlyFiles);

      const target = await start(id, { repositoryRoot: source.repositoryRoot });
      const plan = await followPlan(target, home, '--repo', 'rescue');

      expect(verdicts(plan)).toEqual(['WARNING falls_back:audit-000001', 'NOTICE restored_under_another_name']);
      expect(plan.code).toBe(1);
      expect(await contentsOf(target)).toEqual({
        ...late,
        documents: {
          ...late.documents,
          ...pick(early.documents, 'audit-000001', 'users-v1'),
          'recovered-products': early.documents.products,
        },
      });
      expect(Object.keys(late.dataStreams)).toEqual(hasDataStreams ? ['events'] : []);
      expect(await target.must('GET', '/_cluster/health')).toMatchObject({ status: 'green' });
      expect((await target.request('POST', '/audit-000001/_doc', {})).status).toBe(403);

      await target.must('DELETE', '/orders');
      await followPlan(target, home, '--index', 'orders', '--before', mistakeAt);
      expect((await contentsOf(target)).documents.orders).toEqual(early.documents.orders);
    });

    if (id !== 'os-2.19') return;

    it('brings back a mounted index, and the later part of a data stream that falls back', async () => {
      const settings = { 'node.roles': ['cluster_manager', 'data', 'search'], 'node.search.cache.size': '50mb' };
      const source = await start(id, { settings });
      const root = await source.createRepository('backups');
      await source.must('PUT', '/_index_template/all', {
        index_patterns: ['events'],
        data_stream: {},
        template: { settings: ONE_COPY },
      });
      for (const index of ['events', 'old']) await addDocuments(source, index, 5);
      await takeSnapshot(source, 'first');
      const [early, earlyFiles] = [await contentsOf(source), dataFilesOf(root, '.ds-events-000001')];
      const mount = {
        indices: 'old',
        storage_type: 'remote_snapshot',
        rename_pattern: '.+',
        rename_replacement: 'cold',
      };
      await source.must('POST', '/_snapshot/backups/first/_restore?wait_for_completion=true', mount);
      await addDocuments(source, 'events', 5);
      await source.must('POST', '/events/_rollover');
      await addDocuments(source, 'events', 5);
      await takeSnapshot(source, 'second');
      const late = await contentsOf(source);
      loseDataFile(root, '.ds-events-000001', earlyFiles);

      const target = await start(id, { settings, repositoryRoot: source.repositoryRoot });
      const plan = await followPlan(target, root, '--repo', 'rescue');

      expect(verdicts(plan)).toEqual(['WARNING falls_back:events', 'NOTICE restored_under_another_name']);
      expect(await contentsOf(target)).toEqual({
        ...early,
        documents: {
          ...early.documents,
          cold: late.documents.cold,
          'recovered-.ds-events-000002': late.documents['.ds-events-000002'],
        },
      });
      await target.must('POST', '/events/_rollover');
    });
  },
);
