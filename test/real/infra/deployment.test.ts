import { CloudWatchClient, GetDashboardCommand, ListMetricsCommand } from '@aws-sdk/client-cloudwatch';
import { CreateBucketCommand, PutObjectCommand, S3Client } from '@aws-sdk/client-s3';
import { CreateSecretCommand, SecretsManagerClient } from '@aws-sdk/client-secrets-manager';
import { SNSClient, SubscribeCommand } from '@aws-sdk/client-sns';
import { CreateQueueCommand, ReceiveMessageCommand, SQSClient } from '@aws-sdk/client-sqs';
import { expect, it, onTestFinished } from 'vitest';
import { recorded } from '../../audit/support/recorded.js';
import { LOST_FILE, startScratchCluster } from '../../drill/support/scratch-cluster.js';
import { ACCOUNT, REGION } from '../../infra/support/resolve.js';
import { appFor, functionOf, synthesize } from '../../infra/support/templates.js';
import { healthyCluster, startCluster } from '../../support/cluster/index.js';
import { invokeOnce } from '../../support/invoke.js';
import { startMoto } from '../support/moto.js';
import { deploy, deployedFunctions } from './deploy.js';
import { startRoleProxy } from './role-proxy.js';

const REPORTING = ['cloudwatch:PutMetricData', 'dynamodb:GetItem', 'dynamodb:PutItem', 'sns:Publish'];

/** A repository of OpenSearch 3, whose shards lie outside the base path, with one data file lost. */
async function uploadDamagedRepository(endpoint: string): Promise<string> {
  const { files, home, matching } = recorded('os-3.6');
  expect(home).not.toBe('');
  files.delete(matching(/\/__/)[0]);
  const s3 = new S3Client({ endpoint, forcePathStyle: true });
  await s3.send(new CreateBucketCommand({ Bucket: 'backups' }));
  for (const [Key, Body] of files) await s3.send(new PutObjectCommand({ Bucket: 'backups', Key, Body }));
  return home;
}

async function createSecrets(endpoint: string, ...names: string[]): Promise<Record<string, string>> {
  const client = new SecretsManagerClient({ endpoint });
  const SecretString = '{"username":"watchdog","password":"test"}';
  const secrets = await Promise.all(names.map((Name) => client.send(new CreateSecretCommand({ Name, SecretString }))));
  return Object.fromEntries(secrets.map(({ Name, ARN }) => [Name, ARN]));
}

/** Returns a function that takes the messages that have arrived. */
async function subscribeQueue(endpoint: string, TopicArn: string) {
  const sqs = new SQSClient({ endpoint });
  const { QueueUrl } = await sqs.send(new CreateQueueCommand({ QueueName: 'alerts' }));
  const Endpoint = `arn:aws:sqs:${REGION}:${ACCOUNT}:alerts`;
  await new SNSClient({ endpoint }).send(new SubscribeCommand({ TopicArn, Protocol: 'sqs', Endpoint }));
  return async () => {
    const { Messages = [] } = await sqs.send(new ReceiveMessageCommand({ QueueUrl, MaxNumberOfMessages: 10 }));
    return Messages.map(({ Body }) => JSON.parse(Body));
  };
}

it('deploys to moto, where each function reports a broken backup with no more than its role allows', async () => {
  const { url: endpoint, stop } = await startMoto();
  onTestFinished(stop);
  const [source, scratch] = [await startCluster(healthyCluster()), await startScratchCluster()];
  onTestFinished(source.stop);
  source.state.repositories[0].storage = 'unwritable';
  scratch.fates.orders = LOST_FILE;
  const secretArns = await createSecrets(endpoint, 'es/es-reader', 'es/scratch');
  const home = await uploadDamagedRepository(endpoint);
  const audit = { location: `s3://backups/${home}`, all: true };
  const drill = { target: scratch.url, secret: 'es/scratch', repo: 'backups' };
  const clusters = [{ name: 'Zürich prod', host: source.url, secret: 'es/es-reader', audit, drill }];
  const stack = synthesize(appFor({ email: 'ops@example.com', clusters }));

  const { statuses, outputs } = await deploy(endpoint, stack.folder, 'es-snapshot-check');
  expect(statuses).toEqual(['CREATE_COMPLETE', 'CREATE_COMPLETE']);
  const takeAlerts = await subscribeQueue(endpoint, outputs.AlertTopicArn);
  const functions = await deployedFunctions(endpoint);

  const expected = {
    check: [...REPORTING, 'secretsmanager:GetSecretValue'],
    audit: [
      ...REPORTING,
      's3:GetBucketObjectLockConfiguration',
      's3:GetBucketVersioning',
      's3:GetIntelligentTieringConfiguration',
      's3:GetLifecycleConfiguration',
      's3:GetObject',
      's3:ListBucket',
    ],
    drill: [...REPORTING, 'secretsmanager:GetSecretValue'],
  };
  for (const [job, actions] of Object.entries(expected)) {
    const { environment, statements } = functions.find(({ description }) => description.includes(`: ${job} of`));
    expect(Object.keys(environment)).toEqual(Object.keys(functionOf(stack, job).environment));
    const proxy = await startRoleProxy(endpoint, statements, secretArns);
    onTestFinished(proxy.stop);
    const invoke = () => invokeOnce({ job, environment: { ...environment, AWS_ENDPOINT_URL: proxy.url } });
    // The check pages on its second CRITICAL run.
    if (job === 'check') await invoke();
    const { report, error } = await invoke();
    expect(proxy.refused).toEqual([]);
    expect([job, error, report.label]).toEqual([job, undefined, 'CRITICAL']);
    expect([...new Set(proxy.allowed.map(({ action }) => action))].sort()).toEqual(actions.sort());
    expect(await takeAlerts()).toMatchObject([{ Subject: expect.stringContaining('CRITICAL') }]);
    if (job === 'audit')
      expect(proxy.allowed.filter(({ resource }) => /backups\/.[01]{14}\//.test(resource))).not.toEqual([]);
  }

  const cloudWatch = new CloudWatchClient({ endpoint });
  const { Metrics } = await cloudWatch.send(new ListMetricsCommand({ Namespace: 'ESSnapshotCheck' }));
  const alarmed = stack
    .ofType('CloudWatch::Alarm')
    .filter(({ Properties }) => Properties.Dimensions?.[0].Name === 'Cluster');
  expect(alarmed).toHaveLength(13);
  for (const { Namespace, MetricName, Dimensions } of alarmed.map(({ Properties }) => Properties)) {
    expect(Metrics).toContainEqual({ Namespace, MetricName, Dimensions });
  }
  const { DashboardBody } = await cloudWatch.send(
    new GetDashboardCommand({ DashboardName: outputs.DashboardUrl.split('/').at(-1) }),
  );
  expect(JSON.parse(DashboardBody).widgets).toHaveLength(14);
});
